"""A seeded user who does anything that the window offers, without waiting for it."""

import random
import sys
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

from desk import LEFT, NO_KEYS, RIGHT, SHIFT, Desk
from parts import named
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QTabBar,
)
from random_edits import edit_a_train

from trainpath.engine.model import InputError, validate
from trainpath.gui.app import open_window
from trainpath.gui.jobs.source import Source
from trainpath.gui.shell.window import MainWindow

SAMPLES = "mixed", "single", "single", "utrecht", "metro"
TEXTS = "", "0", "5", "12", "-3", "1e9", "09:00", "08:00-09:00", "Marlpit", "Utr", "7111", "<b>&"
# These hand over to the system, or end the run.
NOT_TRIED = "quit", "print"


class Patience:
    """What a desk needs of pytest-qt."""

    @staticmethod
    def waitUntil(until, timeout=5000):
        deadline = time.monotonic() + timeout / 1000
        while not until():
            assert time.monotonic() < deadline, "The window did not come to rest."
            pause(10)


def pause(duration_ms):
    """Unlike QTest.qWait, this lets go of the GIL and of objects that are due to be deleted."""
    deadline = time.monotonic() + duration_ms / 1000
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if time.monotonic() >= deadline:
            return
        time.sleep(0.002)


class Monkey:
    def __init__(self, seed, settings, folder):
        self.chance, self._settings, self._folder = random.Random(seed), settings, folder
        self.faults, self.done = [], Counter()
        self.last = ""
        self._saved = []

    @contextmanager
    def at_work(self):
        """With a window open, file dialogs answered, and every unexpected error noted."""

        def fault(_, error, trace):
            sys.__excepthook__(type(error), error, trace)
            self.faults.append(f"After {self.last}: {error!r}")

        def complain(window, text):
            if "went wrong inside" in text or "ended unexpectedly" in text:
                self.faults.append(f"After {self.last}: {text}")
            shown(window, text)

        shown = MainWindow.complain
        with ExitStack() as stack:
            for owner, name, value in (
                (sys, "excepthook", fault),
                (MainWindow, "complain", complain),
                (QFileDialog, "getSaveFileName", self._target),
                (QFileDialog, "getOpenFileName", self._source),
                (QFileDialog, "getExistingDirectory", lambda *_: ""),
            ):
                stack.enter_context(patch.object(owner, name, value))
            self._open_window()
            try:
                yield self
            finally:
                self.close_window()

    def act(self):
        weighted = (
            (self.choose_from_a_menu, 22),
            (self.use_the_mouse, 22),
            (self.use_a_panel, 16),
            (self.edit, 8),
            (self.search, 8),
            (self.apply, 4),
            (self.cancel, 9),
            (self.undo, 9),
            (self.open_another, 2),
        )
        (deed,) = self.chance.choices(*zip(*weighted, strict=True))
        self.last = deed.__name__
        deed()
        self.done[deed.__name__] += 1
        pause(self.chance.choice([0, 0, 10, 30, 150]))
        self._answer_questions()
        validate(self.window.document.timetable)

    def choose_from_a_menu(self):
        actions = self.window.menus.actions
        name = self.chance.choice(
            [n for n, a in actions.items() if a.isEnabled() and n not in NOT_TRIED]
        )
        self.last = f"the action {name}"
        actions[name].trigger()

    def use_the_mouse(self):
        if self.window.view.frame() is None:
            return
        desk, start, end, luck = self.desk, self._point(), self._point(), self.chance.random()
        self.last = f"the mouse with the tool {self.window.tool_name}"
        if luck < 0.1:
            desk.wheel(start, self.chance.choice([-2, 2]))
        elif luck < 0.25:
            desk.press(start, RIGHT)
            desk.release(start, RIGHT)
        elif luck < 0.45:
            desk.click(start)
        else:
            keys = self.chance.choice([NO_KEYS, NO_KEYS, SHIFT])
            desk.press(start)
            for point in (start + end) / 2, end:
                desk.move(point, keys)
                pause(self.chance.choice([0, 20]))
            if luck > 0.92:
                self.window.go_back()
            desk.release(end, LEFT, keys)

    def use_a_panel(self, within=None):
        kinds = QAbstractButton, QLineEdit, QComboBox, QAbstractItemView, QTabBar
        holder = within or self.window
        bars = () if within else (self.window.menus.button("open").parent(), self.window.menuBar())
        widgets = [
            widget
            for kind in kinds
            for widget in holder.findChildren(kind)
            if widget.isVisible() and widget.isEnabled() and widget.parent() not in bars
        ]
        if not widgets:
            return
        widget = self.chance.choice(widgets)
        self.last = f"{type(widget).__name__} in {type(widget.parent()).__name__}"
        if isinstance(widget, QAbstractButton):
            widget.click()
        elif isinstance(widget, QLineEdit):
            widget.selectAll()
            QTest.keyClick(widget, Qt.Key.Key_Delete)
            QTest.keyClicks(widget, self.chance.choice(TEXTS))
            QTest.keyClick(widget, Qt.Key.Key_Return)
        elif isinstance(widget, QComboBox):
            QTest.keyClick(widget, self.chance.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        else:
            sheet = widget if isinstance(widget, QTabBar) else widget.viewport()
            at = QPoint(*(self.chance.randrange(n + 1) for n in (sheet.width(), sheet.height())))
            QTest.mouseClick(sheet, LEFT, NO_KEYS, at)

    def edit(self):
        document = self.window.document
        if len(document.timetable.network.stations) > 1:
            try:
                edited = edit_a_train(self.chance, document.timetable)
            except InputError:
                return
            document.edit("Edit", edited[0] if isinstance(edited, tuple) else edited)

    def search(self):
        if self.window.state.corridor is not None:
            self.window.use_tool("path")
            self.window.side.request.submit()

    def apply(self):
        window = self.window
        deadline = time.monotonic() + 3
        while (
            window.planner.searching or window.dispatcher.searching
        ) and time.monotonic() < deadline:
            pause(20)
        window.menus.actions["apply"].trigger()

    def cancel(self):
        self.window.go_back()

    def undo(self):
        self.window.menus.actions[self.chance.choice(["undo", "undo", "redo"])].trigger()

    def open_another(self):
        self.window.files.open(Source(f"sample:{self.chance.choice(SAMPLES)}"))

    def close_during_a_search(self):
        self.last = "closing during a search"
        self.search()
        pause(self.chance.choice([0, 50, 300]))
        self.close_window()
        self._open_window()
        self.done["close_during_a_search"] += 1

    def rest(self):
        """Stop whatever runs, and wait until the workers have nothing left to do."""
        window = self.window
        for lane in window.pool.lanes:
            for job in (*lane.queue, lane.running) if lane is window.pool.studies else ():
                if job is not None:
                    lane.cancel(job)
        window.use_tool("select")
        window.planner.stop()
        Patience.waitUntil(lambda: all(lane.idle for lane in window.pool.lanes), 600_000)

    def close_window(self):
        window = self.window
        while window.isVisible():
            window.close()
            pause(20)
            for dialog in self._dialogs():
                buttons = (b for b in dialog.findChildren(QAbstractButton) if _discards(b.text()))
                next((button.click for button in buttons), dialog.reject)()
        window.deleteLater()
        pause(20)

    def _open_window(self):
        self.window = named(open_window(Source("sample:single"), self._settings))
        self.desk = Desk(Patience, self.window)
        self._answer_questions()

    def _answer_questions(self):
        """Try things in a dialog or a pop-up menu for a while, and then dismiss it."""
        for turn in range(12):
            if (popup := QApplication.activePopupWidget()) is not None:
                entries = [
                    a for a in popup.actions() if a.isEnabled() and a.text() and not a.menu()
                ]
                popup.close()
                if entries:
                    self.chance.choice(entries).trigger()
            elif not (dialogs := self._dialogs()):
                return
            elif turn < 5:
                self.use_a_panel(dialogs[-1])
            else:
                dialogs[-1].reject()
            pause(5)

    def _dialogs(self):
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def _point(self):
        """Mostly on a train, since that is where things happen."""
        frame = self.window.view.frame()
        if len(lines := frame.all_lines.xy) and self.chance.random() < 0.7:
            return QPoint(*map(round, lines[self.chance.randrange(len(lines)), :2].tolist()))
        box = frame.viewport.box
        x, y = self.chance.uniform(box.left, box.right), self.chance.uniform(box.top, box.bottom)
        return QPoint(round(x), round(y))

    def _target(self, _parent, _title, start, _filters):
        path = self._folder / Path(start).name[-60:]
        self._saved.append(path)
        return str(path), ""

    def _source(self, *_):
        return str(self.chance.choice(self._saved)) if self._saved else "", ""


def _discards(text):
    return any(word in text for word in ("Discard", "without Saving", "Don't Save"))
