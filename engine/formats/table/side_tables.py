"""Opening a table that goes with a timetable, as text or as a workbook."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.formats.table import delimited, workbook
from trainpath.engine.formats.table.rows import NoHeader, Table, TableKind
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.words import Vocabulary
from trainpath.engine.formats.text import decode_text
from trainpath.engine.model import InputError

_REMARKS = Vocabulary({"remarks": "remark notes note comments comment"})


@contextmanager
def opened(path: str | os.PathLike[str], layout: TableKind) -> Iterator[list[Sheet]]:
    """Open a file's sheets. Whatever goes wrong with them is reported under its name."""
    with errors_under(path):
        source = Source.open(Path(path))
        if workbook.recognises(source):
            yield workbook.read_sheets(source, lambda _: None)[0]
        elif source.is_folder or not delimited.recognises(source):
            raise InputError("It is not a table. Give a CSV file or a workbook.")
        else:
            yield [delimited.split_text(decode_text(source.read()).text, layout.vocabulary)]


def table_in(sheets: Sequence[Sheet], layout: TableKind, *, strict: bool = False) -> Table:
    """Find the first sheet that has the columns. If `strict`, it may have no others."""
    faults = []
    for sheet in sheets:
        try:
            table = Table(sheet, layout)
        except NoHeader as error:
            faults.append(error)
            continue
        unread = [heading for heading in table.unread if not _REMARKS.meaning(heading)]
        if strict and unread:
            # Passing over a misspelt column would drop a part of every row in silence.
            raise InputError(f"There is no column '{unread[0]}'. {layout.advice}")
        return table
    raise faults[0] if faults else InputError("The workbook has no sheet.")
