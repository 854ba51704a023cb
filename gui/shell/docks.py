"""Panels around the diagram. Each is built when first shown, and remembers its place."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from trainpath.gui.shell.entries import Action, has_line
from trainpath.gui.shell.interface import Shell
from trainpath.gui.widgets.basics import MARGIN_PX, cross, label, side_by_side

Content = TypeVar("Content", bound=QWidget)

LEFT = Qt.DockWidgetArea.LeftDockWidgetArea
RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
BOTTOM = Qt.DockWidgetArea.BottomDockWidgetArea


class Dock(QDockWidget, Generic[Content]):
    """Docks that open on the same side share it as tabs, so that the diagram keeps its room."""

    def __init__(
        self,
        shell: Shell,
        name: str,
        title: str,
        build: Callable[[], Content],
        area: Qt.DockWidgetArea = BOTTOM,
        size_px: int = 260,
    ) -> None:
        """`size_px` is its first height at the bottom, or its first width at a side."""
        super().__init__(title, shell.widget)
        self._shell, self._build, self._size_px = shell, build, size_px
        self.setObjectName(name)
        self.setTitleBarWidget(self._title_bar(title))
        self._window.addDockWidget(area, self)
        self.hide()

    @property
    def _window(self) -> QMainWindow:
        return cast(QMainWindow, self._shell.widget)

    @cached_property
    def content(self) -> Content:
        content = self._build()
        self.setWidget(content)
        return content

    @property
    def is_open(self) -> bool:
        """Also while it is behind another's tab."""
        return not self.isHidden()

    def open(self) -> None:
        window, content = self._window, self.content
        if not self.is_open:
            area = window.dockWidgetArea(self)
            beside = [
                dock
                for dock in window.findChildren(Dock)
                if dock.is_open and not dock.isFloating() and window.dockWidgetArea(dock) == area
            ]
            if beside and not self.isFloating():
                window.tabifyDockWidget(beside[0], self)
            self.show()
            if not beside and not self._shell.settings.has_placed(self.objectName()):
                way = (
                    Qt.Orientation.Horizontal if area in (LEFT, RIGHT) else Qt.Orientation.Vertical
                )
                window.resizeDocks([self], [self._size_px], way)
            self._shell.settings.note_placed(self.objectName())
        self.raise_()
        content.setFocus()

    def toggle(self) -> None:
        if self.is_open and not self.visibleRegion().isEmpty():
            self.close()
        else:
            self.open()

    def follow_openness(self, switch: Callable[[Content, bool], None]) -> None:
        """What a panel draws stays while it is behind another's tab, and goes when it closes."""

        def follow() -> None:
            if self.widget() is not None:
                switch(self.content, self.is_open)

        self.visibilityChanged.connect(follow)

    def action(self, text: str, *keys: str, icon: str = "") -> Action:
        """The menu entry that opens and closes it."""
        name = self.objectName()
        return Action(
            name, text, lambda _: self.toggle(), keys, icon, has_line, lambda _: self.is_open
        )

    def showEvent(self, event: QShowEvent) -> None:
        self.content.show()
        self._shell.refresh_actions()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self.is_open and self.widget() is not None:
            self._shell.view.setFocus()
            self._shell.refresh_actions()

    def _title_bar(self, title: str) -> QWidget:
        bar, caption = QWidget(), label(title, "dock", wrap=False)
        self.windowTitleChanged.connect(caption.setText)
        caption.setMinimumWidth(1)
        close = cross("Close panel", self.close)
        side_by_side(bar, (MARGIN_PX, 2, 6, 0), (caption, 1), (close, 0))
        return bar
