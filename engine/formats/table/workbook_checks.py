"""A look into a zipped workbook before it is unpacked for good.

A sheet is held in memory as a full rectangle, so one far cell costs as much as a sheet that is
filled. The size that a sheet declares proves nothing either way: its cells are looked at.
"""

import io
import lzma
import re
import zipfile
import zlib

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.table.sheet import MOST_CELLS
from trainpath.engine.model import InputError
from trainpath.engine.model.names import counted

MOST_UNPACKED_BYTES = 500_000_000
DAMAGED = (
    "It is a damaged workbook, or an Office file of another kind. Save it again as xlsx or CSV."
)
ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>"""
)
_NO_VALUE = re.compile(rb'<c [^<>]*\bt="e"|(?:</f>|<f [^<>]*/>)(?:<v ?/>|<v></v>)?</c>')
_EMPTY_TEXT = re.compile(rb't="str"[^<>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)</c>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_REPEATED = re.compile(rb"""-repeated=["'](\d{1,18})""")


def inspect(data: bytes, progress: Progress) -> list[str]:
    """Refuse a workbook that is too large, and note the cells that will seem empty."""
    cells = valueless = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            size = sum(part.file_size for part in parts)
            limits.require_at_most(size, MOST_UNPACKED_BYTES, "bytes when unpacked")
            for part in (part for part in parts if part.filename.endswith(".xml")):
                progress("Checking the workbook")
                # No more than the declared size is unpacked; if that is false, the checksum fails.
                with archive.open(part) as file:
                    xml = file.read(part.file_size + 1)
                if b"<!ENTITY" in xml:
                    raise InputError("It declares XML entities, which are not read.")
                if part.filename == "content.xml":
                    cells += _ods_cells(xml)
                    valueless += xml.count(b'value-type="error"')
                elif b"sheetData" in xml:
                    cells += _xlsx_cells(xml)
                    valueless += len(_NO_VALUE.findall(xml)) - len(_EMPTY_TEXT.findall(xml))
                limits.require_at_most(cells, MOST_CELLS, "cells")
    except InputError:
        raise
    except ZIP_FAULTS as error:
        if isinstance(error, OSError) and type(error) is not OSError:  # the caller's way to cancel
            raise
        raise InputError(DAMAGED) from None
    note = (
        f"{counted(valueless, 'cell')} with an error, or with a formula that was never calculated, "
        "counted as empty."
    )
    return [note] if valueless > 0 else []


def _xlsx_cells(xml: bytes) -> int:
    columns, rows = set(), 0
    for match in _FILLED_CELL.finditer(xml):
        columns.add(match[1])
        rows = max(rows, int(match[2]))
    width = 0
    for letter in max(columns, key=lambda letters: (len(letters), letters), default=b""):
        width = 26 * width + letter - ord("A") + 1
    return rows * width


def _ods_cells(xml: bytes) -> int:
    """Empty rows and cells that repeat to the edge of the sheet are usual, and cost nothing."""
    cells = row = column = height = width = 0
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match.groups()
        repeated = _REPEATED.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            cells, row, height, width = cells + height * width, 0, 0, 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                height, width = row, max(width, column)
    return cells + height * width
