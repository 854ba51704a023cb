"""The frame of a dialog that reads a file again at each choice, and shows what comes of it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QProgressBar, QWidget

from trainpath.gui.widgets.basics import button, label, scrolling, show_text, stack
from trainpath.gui.widgets.dialogs import lay_out_with_preview

_FIELDS_PX = 330


class ReadingDialog(QDialog):
    def lay_out(
        self,
        fields: tuple[QWidget, ...],
        preview: QWidget,
        verb: str,
        stop: Callable[[], None],
        again: Callable[[], None],
    ) -> None:
        self.error, self.status = label(role="error"), label()
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.stop_button, self.again_button = button("Stop", stop), button("Read again", again)
        self.cancel_button = button("Cancel", self.reject)
        self.go_button = button(verb, self.accept, primary=True)
        side, shown = scrolling(*fields, top_px=12), QFrame()
        side.setFixedWidth(_FIELDS_PX)
        shown.setObjectName("preview")
        stack(shown, self.error, preview, grows=preview).setSpacing(0)
        self.error.setContentsMargins(14, 12, 14, 12)
        self.error.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._bar.setFixedWidth(120)
        buttons = self.stop_button, self.again_button, self.cancel_button, self.go_button
        lay_out_with_preview(self, side, shown, (self._bar, self.status, *buttons), self.status)

    def open_over(self, window: QWidget, most_px: int, share: float) -> None:
        """Nearly as large as the window: up to that height, or that share of the window's."""
        room = window.size().boundedTo(self.screen().availableSize())
        height = min(most_px, round(share * room.height()))
        self.resize(min(1400, round(0.92 * room.width())), height)
        self.open()

    def show_progress(self, error: str, *, busy: bool, read: bool) -> None:
        show_text(self.error, error)
        self._bar.setVisible(busy)
        self.stop_button.setVisible(busy)
        self.again_button.setVisible(not busy and not read)
        self.go_button.setEnabled(read)
