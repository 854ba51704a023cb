"""Rows of text, from a text file or from one sheet of a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass

from trainpath.engine.formats.wording import quoted

MOST_CELLS = 10_000_000  # of a workbook or a grid, with the empty ones between
MOST_TEXT_CELLS = 100_000_000


@dataclass(frozen=True, eq=False)
class Sheet:
    rows: list[list[str]]  # trimmed; they may differ in length
    name: str = ""  # empty for a text file
    hidden: bool = False
    lines: Sequence[int] = ()  # of a text file: where each row starts
    separator: str = ""

    def row_place(self, row: int) -> str:
        if self.name:
            return f"Sheet {quoted(self.name)}, row {row + 1}"
        return f"Line {self.lines[row]}"

    def cell_place(self, row: int, column: int) -> str:
        if self.name:
            return f"Sheet {quoted(self.name)}, cell {_letters(column)}{row + 1}"
        return f"Line {self.lines[row]}, column {column + 1}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
