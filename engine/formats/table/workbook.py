"""The sheets of an xlsx, xls or ods workbook."""

import time
import zipfile

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.table import unpack
from trainpath.engine.formats.table.sheet import MOST_CELLS, Sheet
from trainpath.engine.formats.table.workbook_checks import DAMAGED, ZIP_FAULTS, inspect
from trainpath.engine.model import InputError

_ZIP = b"PK\x03\x04"
_OFFICE = b"\xd0\xcf\x11\xe0"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_PATIENCE_S = 30  # and as much again for each megabyte
_LOCKED = "The workbook has a password. Save a copy without it."


def recognises(source: Source) -> bool:
    """Tell a workbook from other files by its content."""
    if not source.head.startswith(_ZIP):
        return source.head.startswith(_OFFICE)
    if _OPEN_DOCUMENT in source.head[:200]:
        return True
    try:
        with zipfile.ZipFile(source.path) as archive:
            names = set(archive.namelist())
    except ZIP_FAULTS:
        return b"[Content_Types].xml" in source.head or b"xl/" in source.head[:2000]
    return bool(names & {"xl/workbook.xml", "xl/workbook.bin"}) or names >= {
        "content.xml",
        "mimetype",
    }


def read_sheets(source: Source, progress: Progress) -> tuple[list[Sheet], list[str]]:
    """Read a workbook's sheets as text, with notes on cells that have no value."""
    data = source.read()
    if data.startswith(_OFFICE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    notes = inspect(data, progress) if data.startswith(_ZIP) else []
    sheets = [
        Sheet(rows, name or f"Sheet {number}", hidden)
        for number, (name, hidden, rows) in enumerate(_unpacked(data, progress), 1)
    ]
    return sheets, notes


def _unpacked(data: bytes, progress: Progress) -> unpack.Sheets:
    import cloudpickle

    from trainpath.engine.solving.processes import NoAnswerError, in_process

    # Sent as code: importing it by name would import every format, which takes a second.
    cloudpickle.register_pickle_by_value(unpack)
    give_up_at = time.monotonic() + _PATIENCE_S * (1 + len(data) / 1e6)

    def out_of_patience() -> bool:
        progress("Reading the workbook")
        return time.monotonic() > give_up_at

    try:
        with in_process(unpack.sheets_of, data, MOST_CELLS, stop=out_of_patience) as ask:
            sheets: unpack.Sheets | None = ask()
    except NoAnswerError as error:
        if str(error).startswith("ModuleNotFoundError"):
            raise InputError("Reading a workbook needs the package python-calamine.") from None
        raise InputError(_LOCKED if str(error).startswith("PasswordError") else DAMAGED) from None
    if sheets is None:
        limits.require_at_most(MOST_CELLS + 1, MOST_CELLS, "cells")
    return sheets or []
