"""A window, and the hands that work it."""

import os
import sys
import time

from parts import named
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from trainpath.engine.model import InputError, parse_time
from trainpath.gui.features.dispatching import tasks
from trainpath.gui.features.files.import_dialog import ImportDialog
from trainpath.gui.jobs import files

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
RIGHT, SHIFT = Qt.MouseButton.RightButton, Qt.KeyboardModifier.ShiftModifier
# Long enough for the first search to compile its kernels on a slow machine.
PATIENCE_MS = 600_000


class Desk:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, named(window)
        self.document, self.state, self.side = window.document, window.state, window.side
        window.resize(1280, 720)
        window.show()
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def show(self, timetable, hours="7:30-10:00"):
        self.document.open(timetable)
        self.settle()
        self.window.view.show_hours(tuple(map(parse_time, hours.split("-"))))

    def settle(self):
        """Wait for the files' worker and for any search."""
        window = self.window
        pool = window.pool
        planner = window.planner
        self.wait(
            lambda: (
                pool.files.idle
                and pool.checks.idle
                and pool.drafts.idle
                and pool.analyses.idle
                and not (window.files.opening or planner.searching or planner.comparing)
                and not any(d.reading.busy for d in window.findChildren(ImportDialog))
                and window.dispatcher.forecaster.settled
                and not window.dispatcher.searching
                and planner.scrutiny.settled
                and window.dispatcher.scrutiny.settled
            )
        )
        QApplication.processEvents()

    def wait(self, until):
        self.qtbot.waitUntil(lambda: bool(until()), timeout=PATIENCE_MS)

    def clear(self):
        self.window.view.cancel_drag()
        self.window.use_tool("select")
        self.window.planner.discard()
        self.settle()
        self.wait(lambda: self.window.pool.autosaves.idle)
        self.window.autosave.close()
        self.window.recovery.release()
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    @property
    def frame(self):
        return self.window.view.frame()

    @property
    def dialog(self):
        (dialog,) = (d for d in self.window.findChildren(QDialog) if d.isVisible())
        return dialog

    def at(self, place):
        """The pixel of "B 8:10", or of "B-C 8:15" halfway between two stations."""
        stations, clock = place.rsplit(" ", 1)
        axis = self.frame.scene.axis
        names = [station.name for station in axis.stations]
        places = [axis.places[names.index(name)] for name in stations.split("-")]
        x, y = self.frame.viewport.to_px(parse_time(clock), sum(places) / len(places))
        return QPoint(round(x), round(y))

    def ready(self):
        """Wait for the kernels, so that a drag is solved live."""
        self.wait(lambda: self.window.pool.live.worker.ready)

    def in_hand(self):
        """What shows once the last move has been answered."""
        self.wait(lambda: self.window.magnet.settled and self.window.pool.drafts.idle)
        return self.state.draft

    def forecast(self):
        """The late trains by id, once the last move or edit has been answered."""
        dispatcher = self.window.dispatcher
        self.wait(lambda: dispatcher.forecaster.settled)
        return {train.id: train for train in dispatcher.forecast.trains}

    def on_show(self):
        return {train.id: train for train in self.state.proposal.trains}

    def menu(self, place, *entries):
        """Right-click, and go through the entries that begin so."""
        self.press(place, RIGHT)
        self.release(place, RIGHT)
        menu = QApplication.activePopupWidget()
        for entry in entries:
            (action,) = (a for a in menu.actions() if a.text().startswith(entry))
            menu.setActiveAction(action)
            QTest.keyClick(menu, Qt.Key.Key_Return)
            menu = action.menu()
        QApplication.processEvents()

    def click_row(self, rows, number, from_right_px=200):
        index = rows.model().index(number, 0)
        self.wait(lambda: rows.visualRect(index).isValid())
        rows.scrollTo(index)
        at = QPoint(rows.viewport().width() - from_right_px, rows.visualRect(index).center().y())
        QTest.mouseClick(rows.viewport(), LEFT, NO_KEYS, at)
        QApplication.processEvents()

    def click_cell(self, table, row, column):
        at = table.visualRect(table.model().index(row, column)).center()
        QTest.mouseClick(table.viewport(), LEFT, NO_KEYS, at)
        QApplication.processEvents()

    def move(self, place, keys=NO_KEYS):
        sheet, at = self.window.view.viewport(), QPointF(self._point(place))
        none = Qt.MouseButton.NoButton
        held = LEFT if self.window.view.dragging else none
        QApplication.sendEvent(sheet, QMouseEvent(QEvent.Type.MouseMove, at, at, none, held, keys))
        QApplication.processEvents()

    def press(self, place, button=LEFT):
        QTest.mousePress(self.window.view.viewport(), button, NO_KEYS, self._point(place))

    def release(self, place, button=LEFT, keys=NO_KEYS):
        QTest.mouseRelease(self.window.view.viewport(), button, keys, self._point(place))
        QApplication.processEvents()

    def click(self, place):
        self.press(place)
        self.release(place)

    def drag(self, start, end, button=LEFT):
        start, end = self._point(start), self._point(end)
        self.press(start, button)
        self.move((start + end) / 2)
        self.move(end)
        self.release(end, button)

    def wheel(self, place, notches, keys=NO_KEYS):
        at, turn = QPointF(self._point(place)), QPoint(0, 120 * notches)
        none, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, none, keys, phase, False)
        QApplication.sendEvent(self.window.view.viewport(), event)

    def key(self, keys):
        self.activate()
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))
        QApplication.processEvents()

    def type(self, field, text):
        assert field.isVisible()
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        if field.completer():
            field.completer().popup().hide()

    def push(self, button):
        assert button.isVisible()
        QTest.mouseClick(button, LEFT, NO_KEYS, QPoint(8, button.height() // 2))
        QApplication.processEvents()

    def answer(self, text):
        """Push that button of the question on show."""
        (button,) = (b for b in self.dialog.buttons() if b.text() == text)
        self.push(button)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.settle()

    def pick(self, field, text):
        """Choose the entry of a drop-down that holds the text."""
        QTest.mouseClick(field, LEFT)
        entries = field.view()
        row = field.findText(text, Qt.MatchFlag.MatchContains)
        assert row >= 0
        entries.setCurrentIndex(entries.model().index(row, 0))
        QTest.keyClick(entries, Qt.Key.Key_Return)
        self.settle()

    def turn(self, tabs, number):
        bar = tabs.tabBar()
        QTest.mouseClick(bar, LEFT, NO_KEYS, bar.tabRect(number).center())
        QApplication.processEvents()

    def colour_at(self, place):
        return self.window.view.grab().toImage().pixelColor(self._point(place))

    def _point(self, place):
        return self.at(place) if isinstance(place, str) else place


def texts(row_list):
    return [" ".join(filter(None, (r.title, r.value, r.badge, r.text))) for r in row_list.rows]


def alive(process_id):
    if not process_id or sys.platform == "win32":
        return False
    try:
        os.kill(process_id, 0)
    except ProcessLookupError:
        return False
    return True


# Tasks for workers.


def echo(_, value):
    print("stray output")
    return value


def held(context):
    return context.timetable


def identity_of(context, train_id):
    return id(context.timetable.train(train_id))


def count_until_stopped(context):
    count = 0
    while not context.stopped():
        count += 1
        context.report(count)
        time.sleep(0.01)
    return count


def respond_until_stopped(context, *arguments):
    tasks.respond(context, *arguments)
    while not context.stopped():
        time.sleep(0.01)


def hang(context):
    context.report("hanging")
    time.sleep(3600)


def refuse(_):
    raise InputError("That will not do.")


def divide_by_zero(_):
    return 1 / 0


def save_on_a_full_disk(context, *arguments):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        return files.save(context, *arguments)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def save_and_die_half_way(context, *arguments):
    os.fsync = crash
    return files.save(context, *arguments)


def crash(_):
    os._exit(3)
