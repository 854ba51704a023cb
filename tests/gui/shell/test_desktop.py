"""Menus, keys, docks, dropped files and the start view."""

import re
from collections import Counter

from desk import LEFT, NO_KEYS, Desk, texts
from PySide6.QtCore import QMimeData, QPointF, QSize, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QPushButton
from railway import line, train

from trainpath.engine import formats
from trainpath.gui.app import make_window
from trainpath.gui.features.files.feature import Files
from trainpath.gui.features.finding.feature import Finding
from trainpath.gui.shell.docks import RIGHT, Dock
from trainpath.gui.widgets.rows import RowList

LINE = line([3, 3, 3], train("1", "A 8:00, B 8:10-8:12, C 8:22"))


def twice(values):
    return [value for value, count in Counter(values).items() if count > 1]


def mnemonics(menu):
    return [k.lower() for a in menu.actions() for k in re.findall("&([^&])", a.text())]


def test_no_two_actions_share_a_key(desk):
    menus, bar = desk.window.menus, desk.window.menuBar()
    keys = [key.toString() for action in menus.actions.values() for key in action.shortcuts()]
    assert "" not in keys
    assert twice([*keys, *(f"Alt+{letter.upper()}" for letter in mnemonics(bar))]) == []
    clashes = {name: twice(mnemonics(menu)) for name, menu in {"": bar, **menus.menus}.items()}
    assert {name: letters for name, letters in clashes.items() if letters} == {}
    desk.key("F1")
    assert "Find train Ctrl+F" in texts(desk.dialog.findChild(RowList))


def test_every_dock_fits_a_small_screen_and_f6_goes_round(desk):
    desk.show(LINE)
    desk.state.select("1")
    for dock in desk.window.findChildren(Dock):
        dock.open()
        desk.settle()
        least = desk.window.minimumSizeHint()
        assert least.boundedTo(QSize(1366, 690)) == least, dock.objectName()
        dock.close()
    desk.key("Ctrl+L")
    desk.key("F6")
    assert desk.window.view.hasFocus()
    desk.key("F6")
    assert desk.side.isAncestorOf(desk.window.focusWidget())
    desk.key("F6")
    assert desk.window.feature(Finding).dock.content.search.hasFocus()


def test_a_dock_comes_back_where_it_was(qtbot, pool, shared_pool, settings):
    first = Desk(qtbot, make_window(settings, pool))
    dock = first.window.feature(Finding).dock
    first.window.addDockWidget(RIGHT, dock)
    dock.open()
    first.window.close()
    first.clear()
    second = Desk(qtbot, make_window(settings, shared_pool))
    dock = second.window.feature(Finding).dock
    assert not dock.is_open
    second.show(LINE)
    assert dock.content.isVisible()
    assert second.window.dockWidgetArea(dock) == RIGHT
    second.clear()


def drop(desk, *paths):
    data, actions = QMimeData(), Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    QApplication.sendEvent(
        desk.window, QDragEnterEvent(QPointF(400, 300), actions, data, LEFT, NO_KEYS)
    )
    event = QDropEvent(QPointF(400, 300), actions, data, LEFT, NO_KEYS)
    QApplication.sendEvent(desk.window, event)
    assert event.dropAction() == Qt.DropAction.CopyAction
    QApplication.processEvents()
    desk.settle()


def test_a_dropped_file_opens_and_is_then_on_the_start_view(desk, tmp_path):
    formats.save(LINE, path := tmp_path / "東京 & Zürich.trainpath")
    start = desk.window.feature(Files).start
    desk.wait(start.isVisible)
    drop(desk, path, path)
    assert "Drop one file" in desk.window.errors.message.text()
    drop(desk, path)
    assert (desk.document.path, start.isVisible()) == (path, False)
    desk.window.files.list_samples()
    desk.settle()
    desk.key("Alt+Home")
    entries = {entry.text(): entry for entry in start.widget().findChildren(QPushButton)}
    assert {"New line…", "Open or import…", "東京 && Zürich.trainpath"} <= entries.keys()
    desk.key("Esc")
    assert not start.isVisible()
    desk.key("Alt+Home")
    desk.key("Tab")
    while "Single" not in desk.window.focusWidget().text():
        desk.key("Tab")
    desk.key("Return")
    desk.settle()
    assert (desk.document.source, start.isVisible()) == ("sample:single", False)
