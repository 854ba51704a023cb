"""The frame of a dialog that reads a file again at each choice, and shows what comes of it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QHBoxLayout, QProgressBar, QWidget

from trainpath.gui.widgets.basics import button, column, label, scrolling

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
        side, shown, foot = scrolling(*fields, top_px=12), QFrame(), QFrame()
        side.setFixedWidth(_FIELDS_PX)
        shown.setObjectName("preview")
        layout = column(shown)
        layout.setSpacing(0)
        self.error.setContentsMargins(14, 12, 14, 12)
        self.error.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout.addWidget(self.error)
        layout.addWidget(preview, 1)
        foot.setObjectName("foot")
        line = QHBoxLayout(foot)
        line.setContentsMargins(14, 10, 14, 10)
        self._bar.setFixedWidth(120)
        line.addWidget(self._bar)
        line.addWidget(self.status, 1)
        for each in self.stop_button, self.again_button, self.cancel_button, self.go_button:
            each.setAutoDefault(False)
            line.addWidget(each)
        self.go_button.setDefault(True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(side, 0, 0)
        grid.addWidget(shown, 0, 1)
        grid.addWidget(foot, 1, 0, 1, 2)
        grid.setRowStretch(0, 1)

    def open_over(self, window: QWidget, most_px: int, share: float) -> None:
        """Nearly as large as the window: up to that height, or that share of the window's."""
        room = window.size().boundedTo(self.screen().availableSize())
        height = min(most_px, round(share * room.height()))
        self.resize(min(1400, round(0.92 * room.width())), height)
        self.open()

    def show_progress(self, error: str, *, busy: bool, read: bool) -> None:
        self.error.setText(error)
        self.error.setVisible(bool(error))
        self._bar.setVisible(busy)
        self.stop_button.setVisible(busy)
        self.again_button.setVisible(not busy and not read)
        self.go_button.setEnabled(read)
