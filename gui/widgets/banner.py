"""A message that floats over the diagram, so that showing it moves nothing."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QWidget

from trainpath.gui.widgets.basics import button, label, side_by_side

_WIDEST_PX = 620


class Banner(QFrame):
    def __init__(
        self,
        over: QWidget,
        kind: Literal["error", "notice", "busy"],
        cancel: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(over)
        self._over, self._top_px = over, 130 if kind == "busy" else 40
        self.setObjectName("banner")
        self.setProperty("kind", kind)
        self.message = label()
        self.button = button("Cancel" if cancel else "Dismiss", cancel or self.hide)
        side_by_side(self, (14, 9, 9, 9), (self.message, 1), (self.button, 0))
        over.installEventFilter(self)
        self.hide()

    def tell(self, text: str) -> None:
        self.message.setText(text)
        self.setVisible(bool(text))
        self._place()
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        width = min(_WIDEST_PX, self._over.width() - 40)
        height = max(self.heightForWidth(width), self.minimumSizeHint().height())
        self.setGeometry((self._over.width() - width) // 2, self._top_px, width, height)
