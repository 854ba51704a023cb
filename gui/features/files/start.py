"""The start view: a new line, a file, a sample, or a recent file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QScrollArea, QWidget

from trainpath.gui.jobs.source import Source
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.basics import button, label, literal, literal_tip, stack

_COLUMN_PX = 320
_SAMPLES = {
    "mixed": "Mixed traffic on double track",
    "single": "Single track with loops",
    "metro": "Four metro lines that meet",
    "utrecht": "Utrecht – Den Bosch",
}
_BEGIN = (("new", "New line…"), ("open", "Open or import…"), ("paste", "Paste a timetable"))


class StartView(QScrollArea):
    """It lies over the diagram, so that putting it away leaves everything as it was."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.view, widgetResizable=True)
        self._shell = shell
        self.setObjectName("start")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        shell.view.installEventFilter(self)
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and watched is self.parent():
            self.setGeometry(self._shell.view.rect())
        return super().eventFilter(watched, event)

    def fill(self) -> None:
        shell = self._shell
        begin = [self._entry(text, shell.action(name).trigger) for name, text in _BEGIN]
        samples = [
            self._entry(
                _SAMPLES.get(name, name), partial(shell.files.open, Source(f"sample:{name}"))
            )
            for name in shell.files.samples
        ]
        recent: list[QWidget] = []
        for path in shell.settings.recent:
            recent.append(self._entry(Path(path).name, partial(shell.files.open, Source(path))))
            recent[-1].setToolTip(literal_tip(path))
        content = QWidget()
        grid = QGridLayout(content)
        grid.setHorizontalSpacing(36)
        grid.addWidget(label("trainpath", "figure"), 1, 1, 1, 2)
        about = (
            "Make a line, or drop a timetable on this window: GTFS, railML, a spreadsheet and more."
        )
        grid.addWidget(label(about, "muted"), 2, 1, 1, 2)
        left = label("Start", "heading"), *begin, label("Samples", "heading"), *samples
        right = label("Recent files", "heading"), *(recent or [label("None yet", "muted")])
        for k, parts in enumerate((left, right), 1):
            holder = QWidget()
            holder.setMaximumWidth(_COLUMN_PX)
            stack(holder, *parts).addStretch()
            grid.addWidget(holder, 3, k)
            grid.setColumnStretch(k, 100)
        for edge, stretch in (0, 2), (4, 3):
            grid.setRowStretch(edge, stretch)
        for edge in 0, 3:
            grid.setColumnStretch(edge, 1)
        if old := self.takeWidget():
            old.deleteLater()  # one of its buttons may be in the middle of a click
        self.setWidget(content)
        self.setFocusProxy(begin[0])
        self.setGeometry(shell.view.rect())

    def _entry(self, text: str, run: Callable[[], object]) -> QPushButton:
        short = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _COLUMN_PX - 40)
        entry = button(literal(short), run)
        entry.setAutoDefault(True)  # so that Enter pushes it
        return entry
