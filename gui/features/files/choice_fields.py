"""A field for each choice that a reader offers, whatever the format."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from trainpath.engine.formats import Choice
from trainpath.engine.formats.options import SEPARATOR
from trainpath.engine.model import fold
from trainpath.gui.widgets import dialogs, fields
from trainpath.gui.widgets.basics import captioned, column, label, link, literal_tip, row, stack
from trainpath.gui.widgets.file_kinds import ALL_FILES

Answer = Callable[[str | None], None]

_ROWS_ON_SHOW = 7
_TICKS = {False: Qt.CheckState.Unchecked, True: Qt.CheckState.Checked}


class OneField(fields.Choice):
    def __init__(self, choice: Choice, answer: Answer) -> None:
        super().__init__([text or value for value, text in choice.values.items()])
        self._values = list(choice.values)
        self.parts: tuple[QWidget, ...] = (self,)
        self.setPlaceholderText("Choose…")
        self.activated.connect(lambda index: answer(self._values[index]))

    def show_chosen(self, chosen: tuple[str, ...]) -> None:
        known = chosen and chosen[0] in self._values
        self.setCurrentIndex(self._values.index(chosen[0]) if known else -1)


class _Ticks(QListWidget):
    """A click anywhere on a row ticks it, and so does the space bar."""

    def __init__(self, toggled: Callable[[], None]) -> None:
        super().__init__()
        self._toggled = toggled
        self.setObjectName("ticks")
        self.setUniformItemSizes(True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clicked.connect(self._toggle)

    def keyboardSearch(self, search: str) -> None:
        if search == " ":
            self._toggle(self.currentIndex())
        else:
            super().keyboardSearch(search)

    def _toggle(self, index: QModelIndex) -> None:
        if index.isValid():
            item = self.item(index.row())
            item.setCheckState(_TICKS[item.checkState() != _TICKS[True]])
            self._toggled()


class ManyField(QWidget):
    def __init__(self, choice: Choice, answer: Answer) -> None:
        super().__init__()
        self._answer = answer
        self.list = _Ticks(self._tell)
        self._items: dict[str, QListWidgetItem] = {}
        for value, text in choice.values.items():
            item = self._items[value] = QListWidgetItem(text or value, self.list)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setToolTip(literal_tip(item.text()))
            item.setCheckState(_TICKS[False])
        rows = min(_ROWS_ON_SHOW, len(self._items))
        self.list.setFixedHeight(rows * self.list.sizeHintForRow(0) + 8)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.textChanged.connect(self._narrow)
        self.count = label(role="muted")
        self.all_button = link("All", partial(self._tick_shown, True))
        self.none_button = link("None", partial(self._tick_shown, False))
        self.parts = self.filter, self.list, self.all_button, self.none_button
        tally = row(self.count, self.all_button, self.none_button)
        stack(self, self.filter, self.list, tally).setSpacing(4)
        tally.setVisible(len(self._items) > 2)
        self.filter.setVisible(len(self._items) > _ROWS_ON_SHOW)

    def show_chosen(self, chosen: tuple[str, ...]) -> None:
        ticked = set(chosen)
        for value, item in self._items.items():
            item.setCheckState(_TICKS[value in ticked])
        self.count.setText(f"{len(ticked):,} of {len(self._items):,}")

    def _narrow(self, text: str) -> None:
        wanted = fold(text)
        for item in self._items.values():
            item.setHidden(wanted not in fold(item.text()))

    def _tick_shown(self, ticked: bool) -> None:
        for item in self._items.values():
            if not item.isHidden():
                item.setCheckState(_TICKS[ticked])
        self._tell()

    def _tell(self) -> None:
        chosen = tuple(v for v, item in self._items.items() if item.checkState() == _TICKS[True])
        self.show_chosen(chosen)
        self._answer(SEPARATOR.join(chosen))


class FileField(QWidget):
    def __init__(self, choice: Choice, answer: Answer, folder: Path) -> None:
        super().__init__()
        self._answer, self._title, self._folder = answer, choice.label, folder
        self.name = QLineEdit(readOnly=True, placeholderText="None")
        self.choose_button = link("Choose…", self._choose)
        self.remove_button = link("Remove", partial(self._take, None))
        self.parts = self.name, self.choose_button, self.remove_button
        column(self).addWidget(row(self.name, self.choose_button, self.remove_button))

    def show_chosen(self, chosen: tuple[str, ...]) -> None:
        self.name.setText(Path(chosen[0]).name if chosen else "")
        self.name.setCursorPosition(0)
        self.remove_button.setVisible(bool(chosen))

    def _choose(self) -> None:
        if path := dialogs.ask_file(self, self._title, self._folder, ALL_FILES):
            self._take(path)

    def _take(self, path: str | None) -> None:
        self.show_chosen((path,) if path else ())
        self._answer(path)


Field = OneField | ManyField | FileField
_asked = attrgetter("kind", "label", "values")


class ChoiceFields(QWidget):
    """A field outlasts a new reading, with its focus and filter, unless its values change."""

    def __init__(self, answer: Callable[[str, str | None], None]) -> None:
        super().__init__()
        self._answer = answer
        self.folder = Path()  # where to look for a second file
        self.fields: dict[str, Field] = {}
        self._shown: dict[str, tuple[Choice, QWidget]] = {}
        self._order: list[str] = []
        self._layout = column(self)

    def show_choices(self, choices: Mapping[str, Choice]) -> None:
        for key, (old, part) in list(self._shown.items()):
            new = choices.get(key)
            if new is None or _asked(new) != _asked(old):
                del self._shown[key], self.fields[key]
                self._layout.removeWidget(part)
                part.hide()
                part.deleteLater()
        for place, (key, choice) in enumerate(choices.items()):
            if key in self._shown:
                old, part = self._shown[key]
                # Any other is left from the last reading, and may have been answered since.
                if old is not choice:
                    self.fields[key].show_chosen(choice.chosen)
            else:
                field = self.fields[key] = self._field(choice)
                part = captioned(choice.label, field)
                part.setToolTip(literal_tip(f"Reports and --read call this '{key}'."))
                field.show_chosen(choice.chosen)
            self._shown[key] = choice, part
            if self._layout.indexOf(part) != place:
                self._layout.insertWidget(place, part)
        self._order = list(choices)
        self.setVisible(bool(choices))

    def in_order(self) -> list[QWidget]:
        """All that takes the keyboard's focus, from the top down."""
        return [part for key in self._order for part in self.fields[key].parts]

    def _field(self, choice: Choice) -> Field:
        answer = partial(self._answer, choice.key)
        if choice.kind == "file":
            return FileField(choice, answer, self.folder)
        return ManyField(choice, answer) if choice.kind == "many" else OneField(choice, answer)
