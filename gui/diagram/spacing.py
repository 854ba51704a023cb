"""Keeping labels off each other."""

import math

_CELL_PX = 6.0


class Spacing:
    """The cells of a coarse grid that labels have taken."""

    def __init__(self) -> None:
        self._taken: set[tuple[int, int]] = set()

    def clear(self) -> None:
        self._taken.clear()

    def claim(self, x: float, y: float, length: float, height: float, degrees: float = 0) -> bool:
        """Take the room for a label centred there, unless some of it is taken."""
        if (int(x // _CELL_PX), int(y // _CELL_PX)) in self._taken:
            return False
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        steps = math.ceil(length / _CELL_PX)
        cells = {
            (
                int((x + along * cos - across * sin) // _CELL_PX),
                int((y + along * sin + across * cos) // _CELL_PX),
            )
            for along in [length * (k / steps - 0.5) for k in range(steps + 1)]
            for across in (-height / 2, 0, height / 2)
        }
        if not self._taken.isdisjoint(cells):
            return False
        self._taken |= cells
        return True
