"""What a desktop application owes its user: a start view, dropped files, panels and help."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from trainpath.gui.docks import Dock
from trainpath.gui.feature import Action, Entry, Feature, Place, has_line
from trainpath.gui.jobs.tasks import Source
from trainpath.gui.panels.help import show_about, show_keys
from trainpath.gui.panels.start import StartView

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


class Desktop(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._asked_for = self.starting = False
        self._were_open: list[Dock[QWidget]] = []

    @cached_property
    def start(self) -> StartView:
        return StartView(self.window)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {
            Place.START: (
                Action(
                    "start",
                    "Start &view",
                    lambda _: self._ask_for_start(not self._asked_for),
                    ("Alt+Home",),
                    "ph.house",
                    has_line,
                    lambda _: self.starting,
                ),
            ),
            Place.WINDOW: (
                Action(
                    "next_panel", "Go to the ne&xt panel", lambda _: self._next_panel(), ("F6",)
                ),
                Action(
                    "close_panels",
                    "Close all &panels",
                    lambda _: self._close_panels(),
                    ("Shift+Esc",),
                ),
            ),
            Place.HELP: (
                Action("keys", "&Keys and mouse", show_keys, ("F1",)),
                Action("about", "&About trainpath", show_about),
            ),
        }

    def connect(self) -> None:
        window = self.window
        window.setAcceptDrops(True)
        window.installEventFilter(_Drops(window))
        window.restoreState(window.settings.docks)
        # They come back with the first line, since they have nothing to show before it.
        self._were_open = [dock for dock in window.findChildren(Dock) if dock.is_open]
        self._close_panels()
        window.document.changed.connect(self._changed)
        window.state.corridor_changed.connect(self._changed)
        window.files.busy.connect(self._follow)
        window.files.samples_listed.connect(self._refill)
        QTimer.singleShot(0, window, self._follow)

    def follow_tool(self, name: str) -> None:
        if self._asked_for:
            self._ask_for_start(False)

    def go_back(self) -> bool:
        asked_for = self._asked_for
        self._ask_for_start(False)
        return asked_for

    def _changed(self) -> None:
        self._ask_for_start(False)
        if has_line(self.window):
            while self._were_open:
                self._were_open.pop().show()

    def _ask_for_start(self, wanted: bool) -> None:
        self._asked_for = wanted
        if wanted:
            self.window.state.select(None)
        self._follow()

    def _follow(self) -> None:
        window = self.window
        wanted = self._asked_for or not (has_line(window) or window.files.opening)
        if wanted != self.starting:
            self.starting = wanted
            self.start.setVisible(wanted)
            for part in window.legend, window.hint:
                part.setVisible(not wanted)
            window.view.setFocus()
            self._refill()
            window.refresh_actions()

    def _refill(self) -> None:
        if self.starting:
            self.start.fill()
            self.start.setFocus()

    def _next_panel(self) -> None:
        window, focus = self.window, QApplication.focusWidget()
        docks = [dock for dock in window.findChildren(Dock) if dock.is_open]
        others = (window.side.page, window.several, window.console.bar)
        panels: list[QWidget] = [self.start if self.starting else window.view]
        panels += [panel for panel in others if panel and panel.isVisible()]
        panels += [dock.content for dock in docks]
        panels = [panel for panel in panels if _first_field(panel)]
        now = next((k for k, p in enumerate(panels) if focus and p.isAncestorOf(focus)), -1)
        panel = panels[(now + 1) % len(panels)]
        if isinstance(holder := panel.parentWidget(), Dock):
            holder.raise_()
        panel.activateWindow()
        (_first_field(panel) or panel).setFocus()

    def _close_panels(self) -> None:
        for dock in self.window.findChildren(Dock):
            dock.close()
        self.window.side.put_away()


def _first_field(panel: QWidget) -> QWidget | None:
    def takes_keys(widget: QWidget) -> bool:
        by_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        return bool(by_tab) and widget.isEnabled() and widget.isVisibleTo(panel)

    if panel.focusProxy() or takes_keys(panel):
        return panel
    fields = list(filter(takes_keys, panel.findChildren(QWidget)))
    return min(fields, key=lambda field: isinstance(field, QAbstractButton), default=None)


class _Drops(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            # Never a move, after which a file manager would delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            if event.type() == QEvent.Type.Drop:
                # Later, so that the file manager does not wait for a question to be answered.
                QTimer.singleShot(0, self, lambda: self._open(paths))
        return bool(paths)

    def _open(self, paths: list[str]) -> None:
        if len(paths) == 1:
            self._window.files.open(Source(str(Path(paths[0]))))
        else:
            self._window.complain(
                f"{len(paths)} files were dropped. Drop one file, or one GTFS folder."
            )
