"""The sheets of an xlsx, xls or ods workbook."""

import json
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait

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


def recognises(source: Source) -> bool:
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
    """The sheets, and notes on cells that have no value."""
    data = source.read()
    if data.startswith(_OFFICE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("The workbook has a password. Save a copy without it.")
    notes = inspect(data, progress) if data.startswith(_ZIP) else []
    sheets = [
        Sheet(rows, name or f"Sheet {number}", hidden)
        for number, (name, hidden, rows) in enumerate(json.loads(_unpacked(data, progress)), 1)
    ]
    return sheets, notes


def _unpacked(data: bytes, progress: Progress) -> bytes:
    give_up_at = time.monotonic() + _PATIENCE_S * (1 + len(data) / 1e6)
    with (
        subprocess.Popen(
            [sys.executable, "-P", unpack.__file__, str(MOST_CELLS)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as process,
        ThreadPoolExecutor(1) as waiter,
    ):
        answer = waiter.submit(process.communicate, data)
        try:
            while not wait([answer], timeout=0.1).done and time.monotonic() < give_up_at:
                progress("Reading the workbook")
        finally:
            process.kill()
        output, complaint = answer.result()
    if process.returncode == unpack.TOO_LARGE:
        limits.require_at_most(MOST_CELLS + 1, MOST_CELLS, "cells")
    if b"PasswordError" in complaint:
        raise InputError("The workbook has a password. Save a copy without it.")
    if b"ModuleNotFoundError" in complaint:
        raise InputError("Reading a workbook needs the package python-calamine.")
    if process.returncode:
        raise InputError(DAMAGED)
    return output
