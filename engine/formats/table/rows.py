"""Finding a table's header, and reading its rows by column name."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from trainpath.engine.formats.table.cells import BadCell, Value
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.words import Vocabulary, key
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

_MOST_TITLE_ROWS = 50
_MOST_COLUMNS = 500


class NoHeader(InputError):
    """The sheet is not this kind of table, though it may be another."""


class TableKind:
    """The columns of one kind of table."""

    def __init__(
        self,
        synonyms: Mapping[str, str],
        needed: tuple[tuple[str, ...], ...],
        advice: str = "",
        stand_ins: Mapping[str, tuple[str, ...]] | None = None,
    ) -> None:
        self.vocabulary = Vocabulary(synonyms)
        self.needed = needed  # at least one column of each group
        self.advice = advice
        self._stand_ins = stand_ins or {}  # columns that serve as another if that is missing

    def columns(self, header: Sequence[str]) -> dict[str, int]:
        found = sorted(
            (meaning[1], index, meaning[0])
            for index, cell in enumerate(header[:_MOST_COLUMNS])
            if cell and (meaning := self.vocabulary.lookup(cell))
        )
        columns: dict[str, int] = {}
        for _, index, column in found:
            columns.setdefault(column, index)
        for column, others in self._stand_ins.items():
            for other in others:
                if column not in columns and other in columns:
                    columns[column] = columns.pop(other)
        return columns

    def missing(self, columns: Mapping[str, int]) -> list[str]:
        return [" or ".join(group[:2]) for group in self.needed if columns.keys().isdisjoint(group)]


class TableRow(NamedTuple):
    sheet: Sheet
    number: int  # in the sheet, from 0
    cells: dict[str, str]

    @property
    def place(self) -> str:
        return self.sheet.row_place(self.number)

    def get(self, column: str, parse: Callable[[str], Value]) -> Value:
        text = self.cells.get(column, "")
        try:
            return parse(text)
        except BadCell as error:
            raise self.fault(column, f"{quoted(text)} is not {error}.") from None

    def need(self, column: str, parse: Callable[[str], Value | None]) -> Value:
        if (value := self.get(column, parse)) is None:
            raise self.fault(column, "It is empty.")
        return value

    def fault(self, column: str, cause: str) -> InputError:
        return InputError(f"{self.place}, column {column}: {cause}")


class Table:
    def __init__(self, sheet: Sheet, layout: TableKind) -> None:
        self.sheet = sheet
        self.header_row, self.header = _find_header(sheet, layout)
        self.columns = layout.columns(self.header)

    @property
    def unread(self) -> list[str]:
        read = set(self.columns.values())
        return [cell for index, cell in enumerate(self.header) if cell and index not in read]

    def heading(self, column: str) -> str:
        return self.header[self.columns[column]] if column in self.columns else ""

    def texts(self, index: int) -> Iterator[str]:
        """The cells of one column below the header."""
        rows = islice(self.sheet.rows, self.header_row + 1, None)
        return (cells[index] for cells in rows if index < len(cells))

    def is_header(self, number: int) -> bool:
        """Tables pasted one below the other repeat it."""
        return self.sheet.rows[number] == self.sheet.rows[self.header_row]

    def __iter__(self) -> Iterator[TableRow]:
        sheet, width = self.sheet, len(self.header)
        for number in range(self.header_row + 1, len(sheet.rows)):
            cells = sheet.rows[number]
            if not any(cells) or self.is_header(number):
                continue
            if not any(cells[1:]) and cells[0].startswith(("#", "```")):
                continue
            if sheet.separator and any(cells[width:]):
                raise InputError(
                    f"{sheet.row_place(number)} has {len(cells)} cells and the header {width}. "
                    f"Put quotes around a name or number that holds {sheet.separator!r}."
                )
            yield TableRow(
                sheet, number, {n: cells[k] for n, k in self.columns.items() if k < len(cells)}
            )


def _headers(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    """Each row that may be the header: alone, and filled up from the row above."""
    above: list[str] = []
    filled = (pair for pair in enumerate(sheet.rows) if any(pair[1]))
    for number, row in islice(filled, _MOST_TITLE_ROWS):
        if not any(cell[:1].isdigit() and ":" in cell for cell in row):
            yield number, row
            yield number, [low or high for low, high in zip_longest(row, above, fillvalue="")]
        above = row


def _find_header(sheet: Sheet, layout: TableKind) -> tuple[int, list[str]]:
    def worth(candidate: tuple[int, list[str]]) -> tuple[bool, int]:
        columns = layout.columns(candidate[1])
        return not layout.missing(columns), len(columns)

    number, header = max(_headers(sheet), key=worth, default=(0, []))
    columns = layout.columns(header)
    if missing := layout.missing(columns):
        found = "No header row was found."
        if len(columns) > 1:
            found = f"{sheet.row_place(number)} has no column for {', '.join(missing)}."
        raise NoHeader(f"{found} {layout.advice}")
    for column, index in columns.items():
        rivals = [cell for cell in header if cell and layout.vocabulary.meaning(cell) == column]
        # Of a train's number and its id, one will do; of two times, neither can be preferred.
        alike = [cell for cell in rivals if key(cell) == key(header[index]) and column != "km"]
        if len(rivals if column in ("arrival", "departure") else alike) > 1:
            raise NoHeader(f"{sheet.row_place(number)} has more than one column for {column}.")
    return number, header
