"""Fields for names, numbers and lists of stations."""

import math
import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QWidget

from trainpath.engine.insertion import METHODS
from trainpath.engine.model import InputError, Network, find_station
from trainpath.engine.solving import Options
from trainpath.gui.widgets.basics import column, keeps_letter, link, row


class Choice(QComboBox):
    """A drop-down that a long entry does not widen."""

    def __init__(self, items: Sequence[str] = ()) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)
        self.addItems(list(items))

    def set_entries(self, entries: Mapping[str, object]) -> None:
        """Each text with its value. The value that was chosen stays so, if it is still there."""
        if list(entries.items()) != [
            (self.itemText(k), self.itemData(k)) for k in range(self.count())
        ]:
            values, chosen = list(entries.values()), self.currentData()
            self.clear()
            for text, value in entries.items():
                self.addItem(text, value)
            self.setCurrentIndex(values.index(chosen) if chosen in values else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a form must not change the fields that pass under the pointer.
        event.ignore()

    def event(self, event: QEvent) -> bool:
        # A letter picks an entry here, rather than one of the window's tools.
        return keeps_letter(event) or super().event(event)


def number_in(field: QLineEdit, what: str) -> float | None:
    """Read the number in a field, as `parse_number` does."""
    return parse_number(field.text(), what)


def parse_number(text: str, what: str) -> float | None:
    """Read a number with a decimal point or comma; None if empty. A complaint calls it `what`."""
    text = text.strip()
    if not text:
        return None
    # Only km are usually written to three places.
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) and not re.search(r"\bkm\b(?!/)", what):
        whole, fraction = text.replace(",", ""), f"{float(text.replace(',', '.')):g}"
        raise InputError(f"{what} could be {whole} or {fraction}. Type one of those, not '{text}'.")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not abs(number) < 1e12:
        raise InputError(f"{what} must be a number, not '{text}'.")
    return number


def whole_number(field: QLineEdit, what: str) -> int:
    """Read a whole number from a field that may not be empty."""
    number = number_in(field, what)
    if number is None or not number.is_integer():
        raise InputError(f"{what} must be a whole number, not '{field.text()}'.")
    return int(number)


def number_text(number: float | None) -> str:
    """A number as a field shows it."""
    return "" if number is None else f"{number:g}"


class NameField(QLineEdit):
    """Completes names as they are typed."""

    def __init__(self, placeholder: str) -> None:
        super().__init__()
        self.setPlaceholderText(placeholder)
        self._names = QStringListModel(self)
        self._chosen: tuple[str, str] | None = None
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)

    def offer(self, names: Sequence[str]) -> None:
        self._names.setStringList(sorted(set(names)))

    def choose(self, name: str, item_id: str) -> None:
        self._chosen = name, item_id
        self.setText(name)
        self.setCursorPosition(0)

    @property
    def chosen_id(self) -> str | None:
        """Until the text is changed, since two items can share a name."""
        return self._chosen[1] if self._chosen and self._chosen[0] == self.text() else None


class StationField(NameField):
    def __init__(self, network: Network) -> None:
        super().__init__("Station")
        self.set_network(network)

    def set_network(self, network: Network) -> None:
        self._network = network
        self.offer([station.name for station in network.stations])
        self.set_station("")

    def follow(self, network: Network) -> None:
        """After an edit: the station stays chosen, under its new name if it has one."""
        if network is not self._network:
            self._network, chosen = network, self.chosen_id
            self.offer([station.name for station in network.stations])
            if chosen is not None:
                self.set_station(chosen if chosen in network.station_by_id else "")

    def set_station(self, id_or_name: str) -> None:
        if station := self._network.station_by_id.get(id_or_name):
            self.choose(station.name, station.id)
        else:
            self._chosen = None
            self.setText(id_or_name)

    def station(self) -> str:
        return self.chosen_id or find_station(self._network, self.text()).id


class StationList(QWidget):
    """Any number of stations in order, with or without a value at each."""

    submitted = Signal()
    edited = Signal()

    def __init__(self, add_text: str, value: str = "") -> None:
        """`value` shows in the empty field beside each station."""
        super().__init__()
        self.network, self._value = Network(), value
        self.entries: list[tuple[QWidget, StationField, QLineEdit]] = []
        self.add_button = link(add_text, lambda: self._add("", "").setFocus())
        self._layout = column(self)
        self._layout.addWidget(self.add_button)

    def follow(self, network: Network) -> None:
        self.network = network
        for _, field, _ in self.entries:
            field.follow(network)

    def set_values(self, values: Sequence[tuple[str, str]]) -> None:
        shown = [(field.chosen_id, value.text()) for _, field, value in self.entries]
        if shown != list(values):
            while self.entries:
                self._remove(self.entries[0][0])
            for station, text in values:
                self._add(station, text)

    def values(self) -> list[tuple[str, QLineEdit]]:
        """Each station's id, and the field beside it."""
        return [
            (field.station(), value) for _, field, value in self.entries if field.text().strip()
        ]

    def _add(self, station: str, text: str) -> StationField:
        field, value = StationField(self.network), QLineEdit(text)
        field.set_station(station)
        value.setPlaceholderText(self._value)
        value.setAccessibleName(self._value)
        value.setFixedWidth(74)
        remove = link("✕", lambda: self._remove(line))
        remove.setAccessibleName("Remove")
        line = row(field, value, remove)
        value.setVisible(bool(self._value))
        before = self.add_button.previousInFocusChain()
        self._layout.insertWidget(len(self.entries), line)
        for widget in field, value, remove:
            QWidget.setTabOrder(before or self, widget)
            before = widget
        for each in field, value:
            each.returnPressed.connect(self.submitted)
            each.textChanged.connect(self.edited)
        self.entries.append((line, field, value))
        return field

    def _remove(self, line: QWidget) -> None:
        self.entries = [entry for entry in self.entries if entry[0] is not line]
        self._layout.removeWidget(line)
        line.hide()
        line.deleteLater()
        self.edited.emit()


class SearchFields:
    """How to search for a path."""

    def __init__(self) -> None:
        self.may_yield = QCheckBox("Other trains may be made to wait")
        self.may_yield.setChecked(True)
        self.method = Choice(METHODS)

    def options(self) -> Options:
        return Options(method=self.method.currentText(), allow_yield=self.may_yield.isChecked())
