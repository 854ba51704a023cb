"""The tables of a feed, row by row. A bad field is an error that names its row and column."""

import csv
import datetime
import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import IO

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.archive import FeedLocation
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.text import decode_text, guess_note, marked_encoding
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

# A table up to this size is decoded whole, so that its code page can be guessed.
_WHOLE_BYTES = 16_000_000
_LONGEST_LINE = 1_000_000
_LINES_PER_REPORT = 20_000
_MOST_LINES = 5_000_000
_MOST_LINES_OF_LONG = 200_000_000
_LONG_TABLES = ("stop_times.txt", "shapes.txt", "calendar_dates.txt")
_REQUIRED_TABLES = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


class Feed:
    def __init__(self, place: FeedLocation, progress: Progress) -> None:
        self._store, self._members = place.tables()
        self._progress = progress
        self.notes: list[str] = []
        self._table = ""
        self._line: Callable[[], int] = int

    def has(self, table: str) -> bool:
        return table in self._members

    def fault(self, cause: str) -> InputError:
        """An error in the row that was read last."""
        return InputError(f"{self._table}, line {self._line()}: {cause}")

    def not_a(self, column: str, text: str, expected: str) -> InputError:
        return self.fault(f"{column} is {quoted(text)}, not {expected}.")

    def time_s(self, column: str, text: str) -> int | None:
        if not text.strip():
            return None
        match = _TIME.fullmatch(text.strip())
        if match is None:
            raise self.not_a(column, text, "a time like 09:30:00")
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)

    def date(self, column: str, text: str) -> datetime.date:
        with suppress(ValueError):
            if match := _DATE.fullmatch(text.strip()):
                return datetime.date(int(match[1]), int(match[2]), int(match[3]))
        raise self.not_a(column, text, "a date like 20240131")

    def number(self, column: str, text: str) -> float | None:
        if not text.strip():
            return None
        with suppress(ValueError):
            if math.isfinite(value := float(text.replace(",", "."))):
                return value
        raise self.not_a(column, text, "a number")

    def whole_number(self, column: str, text: str) -> int:
        try:
            return int(text)
        except ValueError:
            value = self.number(column, text)
        if value is None or not value.is_integer():
            raise self.not_a(column, text, "a whole number")
        return int(value)

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[str, ...]]:
        """Two or more named columns of each row, not yet trimmed. An absent one is empty."""
        if not self.has(table):
            if table in _REQUIRED_TABLES:
                raise InputError(f"The feed has no {table}, which GTFS requires.")
            return
        self._progress(f"Reading {table}")
        with self._text(table) as text:
            lines = iter(partial(text.readline, _LONGEST_LINE), "")
            opening = list(islice(lines, 20))
            separator = max(",;\t", key="".join(opening).lstrip().partition("\n")[0].count)
            reader = csv.reader(chain(opening, lines), delimiter=separator, skipinitialspace=True)
            self._table, self._line = table, lambda: reader.line_num
            try:
                header = next(filter(_filled, islice(reader, _LINES_PER_REPORT)), None)
                if header is None:
                    return
                pick = self._picker(header, required, optional)
                width, done = len(header), 0
                while done < reader.line_num:
                    done = reader.line_num
                    for row in islice(reader, _LINES_PER_REPORT):
                        if len(row) != width or not row[0]:
                            if not _filled(row):
                                continue
                            row += [""] * (width - len(row))
                        row.append("")  # for the absent columns
                        yield pick(row)
                    self._report(reader.line_num)
            except csv.Error as error:
                raise self.fault(f"the text is not CSV ({error}).") from None

    def _picker(
        self, header: Sequence[str], required: Sequence[str], optional: Sequence[str]
    ) -> Callable[[list[str]], tuple[str, ...]]:
        names = [name.strip().lower() for name in header]
        for name in required:
            if name not in names:
                raise self.fault(f"there is no column {name}.")
        return itemgetter(*(names.index(n) if n in names else -1 for n in (*required, *optional)))

    def _report(self, line: int) -> None:
        most = _MOST_LINES_OF_LONG if self._table in _LONG_TABLES else _MOST_LINES
        limits.require_at_most(line, most, f"lines in {self._table}")
        if line > _LINES_PER_REPORT:
            self._progress(f"Reading {self._table}, line {line:,}")

    @contextmanager
    def _text(self, table: str) -> Iterator[IO[str]]:
        name = self._members[table]
        size = self._store.sizes[name]
        limits.require_at_most(size, limits.UNPACKED_BYTES, f"bytes in {table}")
        with self._store.open(name) as file:
            if size > _WHOLE_BYTES:
                encoding = marked_encoding(file.read(200)) or "utf-8"
                file.seek(0)
                yield io.TextIOWrapper(file, encoding, errors="replace", newline="")
            else:
                yield io.StringIO(self._decoded(table, file.read(size)), newline="")

    def _decoded(self, table: str, data: bytes) -> str:
        try:
            text, guessed = decode_text(data)
        except InputError as error:
            self.notes.append(f"{table}: {error} The damaged letters were replaced.")
            return data.decode(marked_encoding(data[:200]) or "utf-8", "replace")
        if guessed:
            self.notes.append(guess_note(table, guessed))
        return text


def _filled(row: Sequence[str]) -> bool:
    return bool("".join(row).strip(" \t\x1a"))
