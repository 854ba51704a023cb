"""Keeping labels off each other."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np

_CELL_PX = 3
# Columns are counted from this far left of the sheet, since a bit has no negative position.
_LEFT_CELLS = 256


class Spacing:
    """The cells of a fine grid that labels have taken: an integer a row, a bit a cell."""

    def __init__(self) -> None:
        self._rows: dict[int, int] = defaultdict(int)

    def clear(self) -> None:
        self._rows.clear()

    def copy(self) -> "Spacing":
        other = Spacing()
        other._rows.update(self._rows)
        return other

    def claim(self, x: float, y: float, length: float, height: float, degrees: float = 0) -> bool:
        """Take the room for a label centred there, unless some of it is taken."""
        reach, stencil = _stencil(math.ceil(length), math.ceil(height), 4 * round(degrees / 4))
        shift, middle = round(x / _CELL_PX) - reach + _LEFT_CELLS, round(y / _CELL_PX)
        rows = self._rows
        for row, bits in stencil:
            if rows[middle + row] >> shift & bits:
                return False
        for row, bits in stencil:
            rows[middle + row] |= bits << shift
        return True


@lru_cache(maxsize=4096)
def _stencil(length: int, height: int, degrees: int) -> tuple[int, list[tuple[int, int]]]:
    """The cells that a turned label covers: how far they reach from its centre, and their rows."""
    reach = math.ceil(math.hypot(length, height) / 2 / _CELL_PX)
    x = np.arange(-reach, reach + 1) * _CELL_PX
    y = x[:, None]
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    along, across = abs(x * cos + y * sin), abs(y * cos - x * sin)
    covered = (along <= length / 2 + 1) & (across <= height / 2 + 1)
    packed = np.packbits(covered, axis=1, bitorder="little")
    rows = enumerate((int.from_bytes(row.tobytes(), "little") for row in packed), start=-reach)
    return reach, [(row, bits) for row, bits in rows if bits]
