"""The tables of a feed, row by row."""

import csv
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from pathlib import PurePosixPath
from typing import IO

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import decode_text, guess_note, marked_encoding
from trainpath.engine.model import InputError

# A table up to this size is decoded whole, so that its code page can be guessed.
_WHOLE_BYTES = 16_000_000
_LONGEST_LINE = 1_000_000
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


class Feed:
    def __init__(self, source: Source, progress: Progress) -> None:
        self._path = source.path
        self._zipped = not source.is_folder
        self._progress = progress
        self.notes: list[str] = []
        self._line = 0
        self._table = ""
        self._members = _feed_members(self._sizes())

    def has(self, table: str) -> bool:
        return table in self._members

    def fault(self, cause: str) -> InputError:
        """An error in the row that was read last."""
        return InputError(f"{self._table}, line {self._line}: {cause}")

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[str, ...]]:
        """The named columns of each row, not yet trimmed. An absent optional one is empty."""
        if not self.has(table):
            raise InputError(f"The feed has no {table}, which GTFS requires.")
        self._table, self._line = table, 1
        self._progress(f"Reading {table}")
        with self._text(table) as text:
            lines = iter(partial(text.readline, _LONGEST_LINE), "")
            first = next((line for line in lines if line.strip()), None)
            if first is None:
                return
            separator = max(",;\t", key=first.count)
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            try:
                header = [n.strip().lower() for n in next(csv.reader([first], reader.dialect))]
                for name in required:
                    if name not in header:
                        raise self.fault(f"there is no column {name}.")
                # An absent column reads the empty cell that is added to each row.
                pick = itemgetter(
                    *(header.index(n) if n in header else -1 for n in (*required, *optional)), -1
                )
                for row in reader:
                    self._line = reader.line_num + 1
                    if not self._line % 20_000:
                        self._progress(f"Reading {table}, line {self._line:,}")
                    if any(row) and (len(row) > 1 or row[0].strip()):
                        row += [""] * max(1, len(header) + 1 - len(row))
                        yield pick(row)[:-1]
            except csv.Error as error:
                raise self.fault(f"the text after it is not CSV ({error}).") from None

    def _sizes(self) -> dict[str, int]:
        if not self._zipped:
            paths = (*self._path.glob("*.[tT][xX][tT]"), *self._path.glob("*/*.[tT][xX][tT]"))
            return {
                path.relative_to(self._path).as_posix(): path.stat().st_size
                for path in sorted(paths)
                if path.is_file()
            }
        try:
            with zipfile.ZipFile(self._path) as archive:
                return {member.filename: member.file_size for member in archive.infolist()}
        except (*_ZIP_FAULTS, ValueError):
            raise InputError("The zip file is damaged or was not downloaded in full.") from None

    @contextmanager
    def _text(self, table: str) -> Iterator[IO[str]]:
        name, size = self._members[table]
        limits.require_at_most(size, limits.UNPACKED_BYTES, f"bytes in {table}")
        try:
            with self._open(name) as file:
                if size > _WHOLE_BYTES:
                    encoding = marked_encoding(file.read(200)) or "utf-8"
                    file.seek(0)
                    yield io.TextIOWrapper(file, encoding, errors="replace", newline="")
                else:
                    yield io.StringIO(self._decoded(table, file.read(size)), newline="")
        except _ZIP_FAULTS as error:
            raise InputError(f"{table} cannot be unpacked: {error}.") from None

    def _decoded(self, table: str, data: bytes) -> str:
        try:
            text, guessed = decode_text(data)
        except InputError as error:
            self.notes.append(f"{table}: {error} The damaged letters were replaced.")
            return data.decode(marked_encoding(data[:200]) or "utf-8", "replace")
        if guessed:
            self.notes.append(guess_note(table, guessed))
        return text

    def _open(self, name: str) -> IO[bytes]:
        if not self._zipped:
            return (self._path / name).open("rb")
        # The member keeps the file open after the archive is closed.
        with zipfile.ZipFile(self._path) as archive:
            if archive.getinfo(name).flag_bits & 1:
                raise InputError("The zip file needs a password. Unpack it and open the folder.")
            try:
                return archive.open(name)
            except ValueError as error:
                raise zipfile.BadZipFile(error) from None


def _feed_members(sizes: dict[str, int]) -> dict[str, tuple[str, int]]:
    """Name and size of each table, in the topmost folder that holds a feed."""
    paths = {name: PurePosixPath(name.replace("\\", "/")) for name in sizes}
    core = ("stop_times.txt", "trips.txt", "routes.txt")
    folders = {path.parent for path in paths.values() if path.name.lower() in core}
    if not folders:
        if "xl/workbook.xml" in sizes or "content.xml" in sizes:
            raise InputError("It is a spreadsheet workbook. Save the sheet as CSV and open that.")
        raise InputError("It is not a GTFS feed: it holds no stop_times.txt.")
    depth = min(len(folder.parts) for folder in folders)
    top = sorted(folder for folder in folders if len(folder.parts) == depth)
    if len(top) > 1:
        raise InputError(f"It holds several feeds, such as {top[0]} and {top[1]}. Open one.")
    return {
        path.name.lower(): (name, sizes[name])
        for name, path in paths.items()
        if path.parent == top[0]
    }
