"""The cost strip's geometry: which departure minute lies under which pixel, and how good it is."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.insertion import CostStrip
from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.geometry import Box, Floats, Ints, Mask

# Between the times and the sheet.
ROOM_PX, THICKNESS_PX = 24, 20
_MINUTES = DAY_S // 60
# A few cents must not look like the difference between a good slot and a bad one.
_LEAST_RANGE = 0.02


class Slot(NamedTuple):
    departure_s: int
    cost: float


def strip_box(viewport: Viewport) -> Box:
    """Place the cost strip between the times and the sheet."""
    box = viewport.box
    if viewport.time_down:
        return Box(box.left - ROOM_PX + 2, box.top, THICKNESS_PX, box.height)
    return Box(box.left, box.top - ROOM_PX + 2, box.width, THICKNESS_PX)


class Strip:
    def __init__(self, swept: CostStrip) -> None:
        self._departures_s = swept.departures_s
        self.costs: Floats = np.array([np.inf if cost is None else cost for cost in swept.costs])
        self._possible = np.flatnonzero(np.isfinite(self.costs))
        self.least: float | None = None
        # 1 for the cheapest minutes, down to 0 for the dearest tenth; below 0 where none leaves.
        self.merits: Floats = np.full(_MINUTES, -1.0)
        if len(self._possible):
            costs = self.costs[self._possible]
            self.least = float(costs.min())
            spread = max(np.percentile(costs, 90) - self.least, _LEAST_RANGE * self.least, 1e-9)
            self.merits[self._possible] = 1 - np.minimum((costs - self.least) / spread, 1) ** 0.7

    def minutes_at(self, viewport: Viewport, along_px: Floats, width_px: float = 1) -> Ints:
        """For each pixel the cheapest minute that starts under it, or the one that it is in."""
        from_s = viewport.times_s[0] + (along_px - viewport.time_edges_px[0]) / viewport.px_per_s
        spanned = np.arange(np.ceil(width_px / viewport.px_per_s / 60), dtype=np.int64)
        minutes: Ints = (from_s // 60).astype(np.int64)[:, None] + spanned
        cheapest: Ints = minutes[:, 0] + self.costs[minutes % _MINUTES].argmin(axis=1)
        return cheapest

    def slot(self, minute: int) -> Slot | None:
        day, own = divmod(minute, _MINUTES)
        departure_s = self._departures_s[own]
        if departure_s is None:
            return None
        return Slot(day * DAY_S + departure_s, float(self.costs[own]))

    def nearest(self, minute: int, daily: bool) -> Slot | None:
        ahead = self._possible - minute
        if daily:
            ahead = (ahead + _MINUTES // 2) % _MINUTES - _MINUTES // 2
        return self.slot(minute + int(ahead[abs(ahead).argmin()])) if len(ahead) else None

    @staticmethod
    def covers(minutes: Ints, daily: bool) -> Mask:
        """A dated timetable is swept for its own day only."""
        return (minutes >= 0) & (minutes < _MINUTES) | daily
