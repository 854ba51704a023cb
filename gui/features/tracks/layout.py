"""Where a station's stays and conflicts fall on the chart. Painting and picking share it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.analysis.station_tracks import TrackStay
from trainpath.engine.model import Station, Timetable
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.traces import shifts_in_view
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.geometry import Box

_LEAST_BAR_PX, _REACH_PX = 3.0, 5.0


class Bar(NamedTuple):
    stay: TrackStay
    box: Box  # from arrival to departure
    free_px: float  # where the re-occupation gap ends


class ConflictBox(NamedTuple):
    """One train's part in a conflict."""

    conflict: Conflict
    stay: TrackStay
    box: Box


@dataclass(frozen=True, kw_only=True)
class ChartLayout:
    timetable: Timetable
    station: Station
    stays: Sequence[TrackStay]
    conflicts: Sequence[Conflict]
    viewport: Viewport  # its box is the part of the rows that is in view
    rows: int
    row_px: float
    scrolled_px: int

    def row_box(self, track: int) -> Box:
        box = self.viewport.box
        top = box.top - self.scrolled_px + (track - 1) * self.row_px
        return Box(box.left, top, box.width, self.row_px)

    def track_at(self, y: float) -> int:
        """The nearest of the station's own."""
        track = 1 + int((y - self.row_box(1).top) // self.row_px)
        return min(max(track, 1), self.station.tracks)

    def bar(self, stay: TrackStay, shift_s: int) -> Bar:
        row, call = self.row_box(stay.track), stay.call
        left, right, free = (
            self.viewport.time_px(float(time_s + shift_s))
            for time_s in (call.arrival_s, stay.leaves_s, stay.free_s)
        )
        height = min(18.0, row.height - 8)
        top = round(row.top + (row.height - height) / 2)
        return Bar(stay, Box(left, top, max(right - left, _LEAST_BAR_PX), height), free)

    @cached_property
    def bars(self) -> list[Bar]:
        bars = (
            self.bar(stay, shift_s)
            for stay in self.stays
            for shift_s in self._shifts_s(stay.call.arrival_s, stay.free_s)
        )
        return sorted(bars, key=lambda bar: bar.box.left)

    @cached_property
    def clashes(self) -> list[ConflictBox]:
        stays, found = {key: stay for stay in self.stays for key in stay.keys}, []
        for conflict in self.conflicts:
            width = max(4.0, (conflict.until_s - conflict.time_s) * self.viewport.px_per_s)
            for shift_s in self._shifts_s(conflict.time_s, conflict.until_s):
                left = self.viewport.time_px(float(conflict.time_s + shift_s))
                # The checker may not yet have heard that a turnround has come or gone.
                involved = filter(None, (stays.get(party[:2]) for party in conflict.parties))
                for stay in {each.key: each for each in involved}.values():
                    box = Box(left - 2, self.row_box(stay.track).top, width + 4, self.row_px)
                    found.append(ConflictBox(conflict, stay, box))
        return found

    def bar_at(self, x: float, y: float, preferred: TrackStay | None = None) -> Bar | None:
        """Of bars that lie on each other, the preferred one or else the shortest."""

        def off_px(bar: Bar) -> float:
            return max(0.0, bar.box.left - x, x - bar.box.right)

        near = (
            bar
            for bar in self.bars
            if off_px(bar) <= _REACH_PX
            and self.viewport.box.contains(x, y)
            and self.row_box(bar.stay.track).contains(x, y)
        )
        return min(
            near, key=lambda b: (off_px(b), b.stay is not preferred, b.box.width), default=None
        )

    def _shifts_s(self, from_s: int, until_s: int) -> range:
        return shifts_in_view(self.timetable.daily, (from_s, until_s), self.viewport)
