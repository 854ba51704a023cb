"""What a table is: its rows and columns, and the timetable that an edit to it gives."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol, TypeVar

from PySide6.QtWidgets import QWidget

from trainpath.engine.model import InputError, Timetable
from trainpath.gui.document.document import Document
from trainpath.gui.widgets.tables.columns import Changes, ColumnSpec
from trainpath.gui.widgets.theme import Themed

Item = TypeVar("Item")
Rows = Mapping[Any, Any]  # items by a key that outlasts an edit of the item
Cell = tuple[Hashable, int]  # the row's key, and the column


class Spot(NamedTuple):
    """Where a row is on the diagram."""

    stations: tuple[str, ...]
    times_s: tuple[int, int] | None = None  # None: all day


class Form(NamedTuple):
    """What is asked before a row is added. An answer is read as a cell of its column would be."""

    about: str
    prompts: Sequence[ColumnSpec]
    add: Callable[..., Timetable]  # given the timetable, and the answers by field
    texts: Mapping[str, str] = {}  # to begin with, by heading
    hints: Mapping[str, str] = {}  # for an empty field, in place of its column's `blank`

    def answered(self, timetable: Timetable, *texts: str) -> Timetable:
        fields: Changes = {}
        for column, text in zip(self.prompts, texts, strict=True):
            fields |= column.read(timetable, text) if column.read else {}
        return self.add(timetable, **fields)


class Edited(Themed, Protocol):
    """The document that a table edits, and the theme to show it in."""

    document: Document


class Setting(NamedTuple):
    """Where a command runs."""

    parent: QWidget
    state: Edited
    tell: Callable[[str], None]


class Command(NamedTuple):
    """A button of one table's own. The first also answers a double click on a fixed cell."""

    text: str
    keys: str
    tip: str
    run: Callable[[Setting, Sequence[Any]], None]  # given the selected items
    needs_rows: bool = True


class Refused(InputError):
    def __init__(self, message: str, cell: Cell, typed: str) -> None:
        super().__init__(message)
        self.cell, self.typed = cell, typed


@dataclass(frozen=True, kw_only=True)
class SheetSpec:
    title: str
    noun: str  # for one row
    about: str
    columns: tuple[ColumnSpec, ...]
    rows: Callable[[Timetable], Rows]
    name: Callable[[Timetable, Any], str]  # of an item, in a complaint
    put: Callable[[Timetable, Rows], Timetable]  # given only the rows that change
    build: Callable[[Timetable, Any, Changes], Any] = lambda _, item, new: replace(item, **new)
    add: Callable[[Timetable, Any], Form] | None = None  # given the current item, if any
    add_text: str = "Add…"
    remove: Callable[[Timetable, Rows], Timetable] | None = None
    spot: Callable[[Timetable, Any], Spot | None] = lambda *_: None
    confirm: Callable[[Any, Sequence[str]], Any] | None = None  # takes marks off an item's fields
    commands: tuple[Command, ...] = ()
    filtered_columns: int | None = None  # the filter reads only so many, in a very long table
    naming_columns: int = 1  # so many name a row, and stay in sight when it scrolls sideways
    # For a list of single figures, where each row has its own kind of value.
    column_of: Callable[[Any, int], ColumnSpec] | None = None

    def column(self, item: Any, k: int) -> ColumnSpec:
        return self.column_of(item, k) if self.column_of else self.columns[k]

    def headed(self, *headings: str) -> list[ColumnSpec]:
        """Some of its columns, for a form."""
        return [next(c for c in self.columns if c.heading == heading) for heading in headings]

    def text(self, timetable: Timetable, item: Any, k: int) -> str:
        column = self.column(item, k)
        return column.show(timetable, item) if column.applies(item) else ""

    def inferred(self, item: Any, k: int) -> bool:
        return self.confirm is not None and self.columns[k].field in item.inferred

    def edited(self, timetable: Timetable, texts: Mapping[Cell, str]) -> Timetable:
        """With all of the texts, or the same object if they change nothing. Raises Refused."""
        rows = self.rows(timetable)
        by_row: dict[Hashable, dict[int, str]] = {}
        for (key, k), text in texts.items():
            # A figure that is shown rounded stays exact unless another is typed.
            if text.strip() != self.text(timetable, rows[key], k).strip():
                by_row.setdefault(key, {})[k] = text.strip()
        built = {key: self._built(timetable, key, rows[key], new) for key, new in by_row.items()}
        changed = {key: item for key, item in built.items() if item != rows[key]}
        try:
            return self.put(timetable, changed) if changed else timetable
        except InputError as error:
            key = next(iter(changed))
            k, text = next(iter(by_row[key].items()))
            raise Refused(str(error), (key, k), text) from None

    def confirmed(self, timetable: Timetable, cells: Sequence[Cell]) -> Timetable:
        rows = self.rows(timetable)
        changed: dict[Hashable, Any] = {}
        for key, k in cells:
            if self.confirm and self.inferred(rows[key], k):
                changed[key] = self.confirm(changed.get(key, rows[key]), [self.columns[k].field])
        return self.put(timetable, changed) if changed else timetable

    def _built(self, timetable: Timetable, key: Hashable, item: Any, texts: dict[int, str]) -> Any:
        """A row's cells are taken together, since one may only make sense with another."""
        changes: Changes = {}
        k = next(iter(texts))
        try:
            for k, text in texts.items():
                column = self.column(item, k)
                if column.read is None:
                    raise InputError(f"“{column.heading}” cannot be changed here.")
                changes |= column.read(timetable, text)
            return self.build(timetable, item, changes)
        except InputError as error:
            message = f"{self.name(timetable, item)}: {_cause(error)}"
            raise Refused(message, (key, k), texts[k]) from None


def _cause(error: InputError) -> str:
    """The model's complaints begin with what they are about, but call it by its ids."""
    owner, _, cause = str(error).rpartition(": the ")
    return f"the {cause}" if owner else str(error)


def numbered(items: Sequence[Any]) -> Rows:
    """Key the rows of a list by their positions."""
    return dict(enumerate(items))


def swapped(items: Sequence[Item], rows: Rows) -> tuple[Item, ...]:
    """Put edited rows back into the list that they were `numbered` from."""
    return tuple(rows.get(k, item) for k, item in enumerate(items))


def without(items: Sequence[Item], rows: Rows) -> tuple[Item, ...]:
    """Take removed rows out of the list that they were `numbered` from."""
    return tuple(item for k, item in enumerate(items) if k not in rows)


def appending(field: str, make: Callable[..., object]) -> Callable[..., Timetable]:
    """For a form whose answers make one more item of a list of the timetable."""

    def add(timetable: Timetable, **answers: Any) -> Timetable:
        changes: Changes = {field: (*getattr(timetable, field), make(**answers))}
        return replace(timetable, **changes)

    return add
