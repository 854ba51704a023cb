"""Finding a table's separator and header, and reading its rows by column name."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

from trainpath.engine.formats.table.cells import BadCell
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError, fold

Value = TypeVar("Value")

SEPARATORS = ",;\t|"
_MOST_TITLE_LINES = 50


class Layout:
    """The columns of one kind of table. Headers are compared as bare letters, without a unit."""

    def __init__(
        self, synonyms: dict[str, tuple[str, ...]], needed: tuple[tuple[str, ...], ...], advice: str
    ) -> None:
        self.needed = needed  # at least one column of each group
        self.advice = advice
        self._by_word = {
            word: column
            for column, words in synonyms.items()
            for word in (re.sub("[^a-z]", "", column), *words)
        }

    def column(self, cell: str) -> str | None:
        return self._by_word.get(re.sub(r"[(\[].*|[^a-z]", "", fold(cell[:60])))

    def columns(self, header: list[str]) -> dict[str, int]:
        columns: dict[str, int] = {}
        for index, cell in enumerate(header):
            if column := self.column(cell):
                columns.setdefault(column, index)
        for column, *_ in self.needed:
            if column not in columns and f"{column}_name" in columns:
                columns[column] = columns.pop(f"{column}_name")
        return columns


CALLS = Layout(
    {
        "train": ("trainno", "trainnumber", "trainid"),
        "station": ("location",),
        "km": ("kilometre", "kilometer", "distancekm"),
        "arrival": ("arr", "arrive", "arrives", "arrivaltime"),
        "departure": ("dep", "depart", "departs", "departuretime"),
        "stop": ("stops",),
        "category": ("traintype",),
        "extra_stop": (),
        "estimated": (),
        "station_tracks": (),
        "section_tracks": (),
        "headway_s": (),
        "line_track": (),
        "train_name": (),
        "station_name": (),
    },
    needed=(("train",), ("station",), ("arrival", "departure")),
    advice="A table needs a row for each call, under the header "
    "train,station,km,arrival,departure,stop; km and stop may be left out.",
)


class Row(NamedTuple):
    line: int
    cells: dict[str, str]

    def get(self, column: str, parse: Callable[[str], Value]) -> Value:
        text = self.cells.get(column, "")
        try:
            return parse(text)
        except BadCell as error:
            raise self.fault(column, f"{quoted(text)} is not {error}.") from None

    def fault(self, column: str, cause: str) -> InputError:
        return InputError(f"Line {self.line}, column {column}: {cause}")


class Table:
    def __init__(self, text: str, layout: Layout = CALLS) -> None:
        self._text = text
        self._separator, self._header_line, self._header = _find_header(text, layout)
        self._columns = layout.columns(self._header)
        self.unread = [
            cell.strip()
            for index, cell in enumerate(self._header)
            if cell.strip() and index not in self._columns.values()
        ]

    def __iter__(self) -> Iterator[Row]:
        for line, cells in _records(self._text, self._separator):
            # Tables pasted one below the other repeat their header.
            if line <= self._header_line or cells == self._header or not "".join(cells).strip():
                continue
            if "".join(cells[len(self._header) :]).strip():
                raise InputError(
                    f"Line {line} has {len(cells)} cells and the header {len(self._header)}. "
                    f"Put quotes around a name or number that holds {self._separator!r}."
                )
            named = {name: cells[k].strip() for name, k in self._columns.items() if k < len(cells)}
            if len(cells) > 1 or not cells[0].lstrip().startswith("#"):
                yield Row(line, named)


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line + 2:
                raise InputError(f"Line {line} opens a quotation mark that is not closed.")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} is not a row of a table: {error}.") from None


def _find_header(text: str, layout: Layout) -> tuple[str, int, list[str]]:
    lines = islice(io.StringIO(text[:200_000], newline=""), _MOST_TITLE_LINES)
    candidates = [
        (separator, number, next(csv.reader([line[:20_000]], delimiter=separator), []))
        for number, line in enumerate(lines, 1)
        for separator in SEPARATORS
    ]
    separator, line, header = max(candidates, key=lambda found: len(layout.columns(found[2])))
    columns = layout.columns(header)
    missing = [" or ".join(group) for group in layout.needed if columns.keys().isdisjoint(group)]
    if missing:
        found = f"Line {line} has no column for {', '.join(missing)}."
        found = found if len(columns) > 1 else "No header row was found."
        raise InputError(f"{found} {layout.advice}")
    named = [layout.column(cell) for cell in header]
    for column in columns:
        if named.count(column) > 1:
            raise InputError(f"Line {line} has more than one column for {column}.")
    return separator, line, header
