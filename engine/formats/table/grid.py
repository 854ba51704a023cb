"""A sheet seen with stations down and trains across, turned over if it has them the other way."""

from dataclasses import dataclass
from functools import cached_property

from trainpath.engine.formats import limits
from trainpath.engine.formats.table.cells import name
from trainpath.engine.formats.table.sheet import MOST_CELLS, Sheet
from trainpath.engine.formats.table.times import Clock, Stamp


@dataclass(frozen=True, eq=False)
class SheetGrid:
    sheet: Sheet
    clock: Clock
    rows: list[list[str]]  # of equal length
    is_turned: bool = False

    @classmethod
    def of(cls, sheet: Sheet) -> "SheetGrid":
        width = max(map(len, sheet.rows), default=0)
        limits.require_at_most(width * len(sheet.rows), MOST_CELLS, "cells")
        rows = [row + [""] * (width - len(row)) for row in sheet.rows]
        return cls(sheet, Clock(cell for row in rows for cell in row), rows)

    def turned(self) -> "SheetGrid":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        return SheetGrid(self.sheet, self.clock, rows, not self.is_turned)

    @cached_property
    def timed(self) -> list[set[int]]:
        """For each row, the columns that hold a time in the way that the sheet has the habit of."""
        return [
            {k for k, cell in enumerate(row) if cell and self._counts(cell)} for row in self.rows
        ]

    def stamp(self, row: int, column: int) -> Stamp | None:
        return self.clock.stamp(self.rows[row][column])

    def name(self, row: int, column: int) -> str:
        return name(self.rows[row][column])

    def in_sheet(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.is_turned else (row, column)

    def place(self, row: int, column: int) -> str:
        return self.sheet.cell_place(*self.in_sheet(row, column))

    def _counts(self, text: str) -> bool:
        stamp = self.clock.stamp(text)
        if stamp is None or stamp.plain:
            return stamp is not None
        # R 101 is a train, not 1:01 with a note.
        return not self.clock.plain and not (text[0].isupper() and len(text.split()[-1]) < 5)
