"""Unpacking a workbook's sheets into rows of text.

calamine ends its process when a damaged file makes it ask for too much memory, so it gets a
process of its own. This file imports nothing of trainpath, to start quickly.
"""

import contextlib
import datetime
import io
import sys
from collections.abc import Generator

Sheets = list[tuple[str, bool, list[list[str]]]]  # the name, whether it is hidden, and the rows
_MOST_MEMORY_BYTES = 3_000_000_000


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        # Times are stored as fractions of a day, so 08:10 may come as 08:09:59.999.
        return f"{value + datetime.timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(total_s := round(value.total_seconds())), 60)
        return f"{'-' * (total_s < 0)}{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(value)


def sheets_of(data: bytes, most_cells: int) -> Generator[Sheets, None, None]:
    """The job of that process: yields the sheets, or nothing if they have too many cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            return
        rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    yield sheets
