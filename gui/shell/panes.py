"""Where the parts of the main window go, and how the keyboard gets from one to the next."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QMainWindow,
    QSplitter,
    QToolBar,
    QWidget,
)

from trainpath.gui.diagram.bars import LegendBar
from trainpath.gui.diagram.tab_bar import CorridorTabs
from trainpath.gui.shell.docks import Dock
from trainpath.gui.shell.entries import has_line
from trainpath.gui.shell.interface import Shell
from trainpath.gui.shell.side import WIDTH_PX
from trainpath.gui.widgets.basics import label, stack
from trainpath.gui.widgets.theme import RESOURCES

_PANE_PX = 210


class Panes:
    def __init__(self, window: QMainWindow, shell: Shell) -> None:
        self._window, self._shell = window, shell
        self.added: list[QWidget] = []  # by the features
        self.hint = label(role="muted", wrap=False)
        self.tabs, self.legend = CorridorTabs(shell.state), LegendBar(shell.state)
        self._cover: QWidget | None = None
        self._were_open: list[Dock[QWidget]] = []

    def lay_out(self) -> None:
        window, shell, sheet = self._window, self._shell, QWidget()
        stack(sheet, self.tabs, shell.view, self.legend, grows=shell.view).setSpacing(0)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        rows = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        rows.addWidget(sheet)
        for pane in self.added:
            if isinstance(pane, QToolBar):
                window.addToolBarBreak()
                window.addToolBar(pane)
            else:
                rows.addWidget(pane)
        rows.setStretchFactor(0, 1)
        rows.setSizes([1000, _PANE_PX])
        splitter.addWidget(rows)
        splitter.addWidget(shell.side.holder)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1000, WIDTH_PX])
        # At once, so that what is brought into view next is not hidden by the panel.
        shell.side.changed.connect(splitter.refresh)
        window.setCentralWidget(splitter)
        window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.hint.setContentsMargins(10, 0, 0, 0)
        self.hint.setMinimumWidth(1)
        window.statusBar().addWidget(self.hint, 1)
        window.statusBar().setSizeGripEnabled(False)
        window.setWindowIcon(QIcon(str(RESOURCES / "icons" / "trainpath.svg")))
        if not window.restoreGeometry(shell.settings.layout("geometry")):
            room = window.screen().availableSize()
            width, height = round(0.94 * room.width()), round(0.9 * room.height())
            window.resize(min(1560, width), min(940, height))

    def restore_docks(self) -> None:
        """They come back with the first line, since they have nothing to show before it."""
        self._window.restoreState(self._shell.settings.layout("docks/places"))
        self._were_open = self._open_docks()
        self.close_all()
        self._shell.document.changed.connect(self._reopen)
        self._shell.state.corridor_changed.connect(self._reopen)

    def cover(self, widget: QWidget, covers: bool) -> None:
        self._cover = widget if covers else None
        widget.setVisible(covers)
        for part in self.legend, self.hint:
            part.setVisible(not covers)

    def focus_next(self) -> None:
        shell, focus = self._shell, QApplication.focusWidget()
        panels: list[QWidget] = [self._cover or shell.view]
        panels += [pane for pane in (shell.side.page, *self.added) if pane and pane.isVisible()]
        panels += [dock.content for dock in self._open_docks()]
        panels = [panel for panel in panels if _first_field(panel)]
        now = next((k for k, p in enumerate(panels) if focus and p.isAncestorOf(focus)), -1)
        panel = panels[(now + 1) % len(panels)]
        if isinstance(holder := panel.parentWidget(), Dock):
            holder.raise_()
        panel.activateWindow()
        (_first_field(panel) or panel).setFocus()

    def close_all(self) -> None:
        for dock in self._window.findChildren(Dock):
            dock.close()
        self._shell.side.put_away()

    def _open_docks(self) -> list[Dock[QWidget]]:
        return [dock for dock in self._window.findChildren(Dock) if dock.is_open]

    def _reopen(self) -> None:
        while self._were_open and has_line(self._shell):
            self._were_open.pop().show()


def _first_field(panel: QWidget) -> QWidget | None:
    def takes_keys(widget: QWidget) -> bool:
        by_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        return bool(by_tab) and widget.isEnabled() and widget.isVisibleTo(panel)

    if panel.focusProxy() or takes_keys(panel):
        return panel
    fields = list(filter(takes_keys, panel.findChildren(QWidget)))
    return min(fields, key=lambda field: isinstance(field, QAbstractButton), default=None)
