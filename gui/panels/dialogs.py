"""The window's few questions."""

import datetime
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import (
    QCalendarWidget,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from trainpath.engine.model import InputError, Network, Timetable, Train, find_train
from trainpath.gui.jobs.tasks import Calendar
from trainpath.gui.panels.fields import NameField, StationField
from trainpath.gui.panels.widgets import button, form, label, row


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
            self.error.setText(str(error))
        else:
            super().accept()


def ask_date(parent: QWidget, calendar: Calendar, chosen: Callable[[datetime.date], None]) -> None:
    first, last = calendar.dates[0], calendar.dates[-1]
    field, month = QLineEdit(str(calendar.usual)), QCalendarWidget()
    month.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    month.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
    for day in Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday:
        month.setWeekdayTextFormat(day, QTextCharFormat())
    month.setDateRange(_qt_date(first), _qt_date(last))
    month.setSelectedDate(_qt_date(calendar.usual))
    month.selectionChanged.connect(lambda: field.setText(str(month.selectedDate().toPython())))
    field.textEdited.connect(lambda text: month.setSelectedDate(_shown_date(text, month)))

    def answered() -> None:
        try:
            date = datetime.date.fromisoformat(field.text().strip())
        except ValueError:
            raise InputError(f"Write the date as YYYY-MM-DD, such as {calendar.usual}.") from None
        if date not in calendar.dates:
            nearest = min(calendar.dates, key=lambda other: abs(other - date))
            raise InputError(f"No trains run on {date}. The nearest day with trains is {nearest}.")
        chosen(date)

    about = label(f"This feed has trains from {first} to {last}. Which day is to be opened?")
    dialog = Question(parent, "Choose a day", "Open", answered, about, form(("Date", field)), month)
    month.activated.connect(dialog.accept)
    field.selectAll()
    dialog.open()


def ask_corridor(parent: QWidget, network: Network, chosen: Callable[[str, str], None]) -> None:
    one, other = StationField(network), StationField(network)
    Question(
        parent,
        "Corridor between two stations",
        "Show",
        lambda: chosen(one.station(), other.station()),
        label("The diagram shows the quickest line between them.", "muted"),
        form(("From", one), ("To", other)),
    ).open()


def ask_train(parent: QWidget, timetable: Timetable, chosen: Callable[[Train], None]) -> None:
    field = NameField("Number or name")
    field.offer([train.name for train in timetable.trains if train.day == 0])
    Question(
        parent,
        "Find train",
        "Find",
        lambda: chosen(find_train(timetable, field.text())),
        form(("Train", field)),
    ).open()


def ask_to_save(
    parent: QWidget, title: str, save: Callable[[], None], discard: Callable[[], None]
) -> None:
    buttons = QMessageBox.StandardButton
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("Unsaved changes")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Save the changes to {title}?")
    box.setStandardButtons(buttons.Save | buttons.Discard | buttons.Cancel)
    box.setDefaultButton(buttons.Save)
    answers = {buttons.Save: save, buttons.Discard: discard}

    def finished() -> None:
        if answer := answers.get(box.standardButton(box.clickedButton())):
            answer()

    box.finished.connect(finished)
    box.open()


def ask_source(parent: QWidget, start: Path, *, folder: bool) -> str:
    if folder:
        return QFileDialog.getExistingDirectory(parent, "Open a GTFS folder", str(start))
    kinds = "Timetables (*.trainpath *.csv *.zip);;All files (*)"
    return QFileDialog.getOpenFileName(parent, "Open", str(start), kinds)[0]


def ask_requests(parent: QWidget, start: Path) -> str:
    kinds = "Tables (*.csv *.tsv *.txt);;All files (*)"
    return QFileDialog.getOpenFileName(parent, "Open requests", str(start), kinds)[0]


def ask_target(parent: QWidget, title: str, stem: Path, kinds: dict[str, str]) -> Path | None:
    """A file to write, with one of the extensions in `kinds`."""
    filters = {f"{name} (*{extension})": extension for name, extension in kinds.items()}
    first = next(iter(kinds.values()))
    suggestion = f"{stem}{first}"
    while True:
        name, kind = QFileDialog.getSaveFileName(parent, title, suggestion, ";;".join(filters))
        if not name or Path(name).suffix.lower() in kinds.values():
            return Path(name) if name else None
        suggestion = name + filters.get(kind, first)
        # The dialog has not asked about overwriting a file of the completed name.
        if not Path(suggestion).exists():
            return Path(suggestion)


def _qt_date(date: datetime.date) -> QDate:
    return QDate(date.year, date.month, date.day)


def _shown_date(text: str, month: QCalendarWidget) -> QDate:
    date = QDate.fromString(text, "yyyy-MM-dd")
    return date if month.minimumDate() <= date <= month.maximumDate() else month.selectedDate()
