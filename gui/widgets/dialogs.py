"""The window's few questions."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from trainpath.engine.model import InputError, Network
from trainpath.gui.widgets.basics import button, form, label, row, show_text
from trainpath.gui.widgets.fields import StationField

TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"
RUNNING_FILES = "railtoolkit or TTOBench (*.yaml *.yml *.json);;All files (*)"


class Question(QDialog):
    """It stays open, with the reason, if `answered` raises InputError."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        action: str,
        answered: Callable[[], None],
        *parts: QWidget,
    ) -> None:
        super().__init__(parent)
        self._answered = answered
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self.error = label(role="error")
        self.go_button = button(action, self.accept, primary=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        for part in (*parts, self.error, row(button("Cancel", self.reject), self.go_button)):
            layout.addWidget(part)
        self.go_button.setDefault(True)

    def accept(self) -> None:
        try:
            self._answered()
        except InputError as error:
            show_text(self.error, str(error))
        else:
            super().accept()


def lay_out_with_preview(
    dialog: QDialog, fields: QWidget, preview: QWidget, foot: Sequence[QWidget], status: QWidget
) -> None:
    """Put fields beside a preview, over a foot in which `status` grows. Enter pushes its last."""
    frame = QFrame()
    frame.setObjectName("foot")
    line = QHBoxLayout(frame)
    line.setContentsMargins(14, 10, 14, 10)
    for part in foot:
        line.addWidget(part, part is status)
        if isinstance(part, QPushButton):
            part.setAutoDefault(False)
            part.setDefault(part is foot[-1])
    grid = QGridLayout(dialog)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(0)
    grid.addWidget(fields, 0, 0)
    grid.addWidget(preview, 0, 1)
    grid.addWidget(frame, 1, 0, 1, 2)
    grid.setRowStretch(0, 1)


def ask_corridor(parent: QWidget, network: Network, chosen: Callable[[str, str], None]) -> None:
    """Ask for the two ends of a corridor."""
    one, other = StationField(network), StationField(network)
    Question(
        parent,
        "Corridor between two stations",
        "Show",
        lambda: chosen(one.station(), other.station()),
        label("The diagram shows the quickest line between them.", "muted"),
        form(("From", one), ("To", other)),
    ).open()


def ask_to_save(
    parent: QWidget, title: str, save: Callable[[], None], discard: Callable[[], None]
) -> None:
    """Ask whether to save or discard changes. Cancel does neither."""
    buttons = QMessageBox.StandardButton
    box = _box(parent, "Unsaved changes", f"Save the changes to {title}?")
    box.setStandardButtons(buttons.Save | buttons.Discard | buttons.Cancel)
    box.setDefaultButton(buttons.Save)
    answers = {buttons.Save: save, buttons.Discard: discard}

    def finished() -> None:
        if answer := answers.get(box.standardButton(box.clickedButton())):
            answer()

    box.finished.connect(finished)
    box.open()


def ask(
    parent: QWidget,
    title: str,
    text: str,
    answers: Mapping[str, Callable[[], object] | None],
    escape: str = "Cancel",
) -> None:
    """Ask with a button for each answer. Enter gives the first, which should lose nothing."""
    box = _box(parent, title, text)
    buttons = {name: box.addButton(name, QMessageBox.ButtonRole.ActionRole) for name in answers}
    first = next(iter(buttons.values()))
    first.setProperty("role", "primary")
    first.style().polish(first)
    box.setDefaultButton(first)
    box.setEscapeButton(buttons[escape])

    def finished() -> None:
        name = next((name for name in answers if buttons[name] is box.clickedButton()), escape)
        if answer := answers[name]:
            answer()

    box.finished.connect(finished)
    box.open()


def _box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def ask_folder(parent: QWidget, title: str, start: Path) -> str:
    """Ask for a folder to read. Empty if cancelled."""
    return QFileDialog.getExistingDirectory(parent, title, str(start))


def ask_file(parent: QWidget, title: str, start: Path, filters: str) -> str:
    """Ask for a file to read. Empty if cancelled."""
    return QFileDialog.getOpenFileName(parent, title, str(start), filters)[0]


def ask_target(parent: QWidget, title: str, stem: Path, kinds: dict[str, str]) -> Path | None:
    """Ask for a file to write, with one of the extensions that `kinds` gives a name."""
    filters = {f"{name} (*{extension})": extension for extension, name in kinds.items()}
    first = next(iter(kinds))
    suggestion = f"{stem}{first}"
    while True:
        name, kind = QFileDialog.getSaveFileName(parent, title, suggestion, ";;".join(filters))
        if not name or Path(name).suffix.lower() in kinds:
            return Path(name) if name else None
        suggestion = name + filters.get(kind, first)
        # The dialog has not asked about overwriting a file of the completed name.
        if not Path(suggestion).exists():
            return Path(suggestion)
