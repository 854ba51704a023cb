"""Text as a sheet: finding its encoding and its separator."""

import csv
import io
import re
from itertools import islice

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import Progress, ReadOptions
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.table.sheet import MOST_TEXT_CELLS, Sheet
from trainpath.engine.formats.table.words import Vocabulary
from trainpath.engine.formats.text import CODE_PAGES, Text, decode_text
from trainpath.engine.model import InputError

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 100
_FIGURE = re.compile(r"\w?\d+([:.,h]\d+){0,2} ?[^\d,;|\t]{0,3}")


def recognises(source: Source) -> bool:
    """Whether it is any text but markup: the reader then says best what a table lacks."""
    opening = source.opening[:2000]
    controls = sum(c < "\t" or "\r" < c < "\x1a" for c in opening)
    return not opening.startswith("<") and controls <= len(opening) / 50


def decode_as_chosen(data: bytes, options: ReadOptions) -> Text:
    """Turn a file into text, with the encoding as a choice wherever the file does not settle it."""
    found = fault = None
    if "encoding" not in options.choices:
        try:
            found = decode_text(data)
        except InputError as error:
            fault = error
    if found is not None and found.guessed is None:
        return found
    encodings = {"utf-8": "Unicode (UTF-8)", **CODE_PAGES}
    chosen = options.choose("encoding", "Encoding", encodings, found.guessed if found else "utf-8")
    if fault is not None:
        raise InputError(f"{fault} To read it all the same, set 'encoding'.")
    return found or Text(data.decode(chosen, "replace"))


def split_text(text: str, headers: Vocabulary, progress: Progress | None = None) -> Sheet:
    """Cut text into cells, at the separator that makes the most sense of its first lines."""
    text = text.rstrip("\x1a").lstrip("\ufeff")
    separator = max(_SEPARATORS, key=lambda separator: _sense(text, separator, headers))
    limits.require_at_most(max(text.count("\n"), text.count("\r")), limits.CALLS, "rows")
    limits.require_at_most(text.count(separator), MOST_TEXT_CELLS, "cells")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    lines = [1]
    try:
        for cells in reader:
            if reader.line_num > lines[-1] + 2:
                raise InputError(f"Line {lines[-1]} opens a quotation mark that is not closed.")
            rows.append([cell.strip() for cell in cells])
            lines.append(reader.line_num + 1)
            if progress and not len(rows) % 20_000:
                progress(f"Reading line {reader.line_num:,}")
    except csv.Error as error:
        raise InputError(f"Line {lines[-1]} is not a row of a table: {error}.") from None
    return Sheet(rows, lines=lines, separator=separator)


def _sense(text: str, separator: str, headers: Vocabulary) -> tuple[int, int]:
    """How many headers and figures stand alone if the first lines are cut at this separator."""
    known = cuts = 0
    for line in islice(io.StringIO(text[:200_000], newline=""), _SAMPLE_LINES):
        row = next(csv.reader([line[:20_000]], delimiter=separator, skipinitialspace=True), [])
        if len(row) > 1:
            cuts += 1
            known += sum(
                1 if _FIGURE.fullmatch(cell) else 3 * bool(headers.meaning(cell))
                for cell in map(str.strip, row[:100])
                if cell
            )
    return known, cuts
