"""Conflicts as four-cornered areas on an axis."""

from collections.abc import Iterable

import numpy as np

from trainpath.engine.model import Timetable
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.traces import shifts_in_view
from trainpath.gui.diagram.viewport import Floats, Viewport

# So that a conflict of seconds still shows in a view of the whole day.
_MARGIN_PX = 5.0


class Areas:
    """Each row holds a place with its first and last time, then the same for a second place."""

    def __init__(self, timetable: Timetable, axis: Axis, conflicts: Iterable[Conflict]) -> None:
        rows = [row for conflict in conflicts if (row := _row(timetable, axis, conflict))]
        self.rows: Floats = np.array(rows, dtype=float).reshape(-1, 6)
        self._daily = timetable.daily
        times_s = self.rows[:, [1, 2, 4, 5]]
        self.span_s = (int(times_s.min()), int(times_s.max())) if rows else None

    def in_view(self, viewport: Viewport) -> Floats:
        """Corners in px, shaped (areas, 4, 2)."""
        parts = [np.zeros((0, 4, 2))]
        for shift_s in shifts_in_view(self._daily, self.span_s, viewport):
            times = viewport.time_px(self.rows[:, [1, 2, 5, 4]] + shift_s)
            places = viewport.place_px(self.rows[:, [0, 0, 3, 3]])
            at_station = self.rows[:, 0] == self.rows[:, 3]
            # A flat line needs a longer margin in time for the same margin across it.
            flatness = (times[:, 3] - times[:, 0]) / np.maximum(abs(places[:, 3] - places[:, 0]), 1)
            margins = _MARGIN_PX * np.minimum(np.hypot(1, flatness), 4)
            times += np.array([-1, 1, 1, -1]) * margins[:, None]
            places[at_station] += np.array([-1, -1, 1, 1]) * _MARGIN_PX
            low, high = viewport.time_edges_px
            seen = (times.max(axis=1) >= low) & (times.min(axis=1) <= high)
            parts.append(np.stack(viewport.swap(times[seen], places[seen]), axis=-1))
        return np.concatenate(parts)


def _row(timetable: Timetable, axis: Axis, conflict: Conflict) -> tuple[float, ...] | None:
    if len(conflict.stations) == 1:
        index = axis.index.get(conflict.stations[0])
        if index is None:
            return None
        return (axis.places[index], conflict.time_s, conflict.until_s) * 2
    one, other = conflict.stations
    ends = axis.ends.get((one, other))
    if ends is None:
        return None
    times_s: dict[str, list[int]] = {one: [], other: []}
    for party in conflict.parties:
        call, following = timetable.train(party.train).calls[party.call : party.call + 2]
        times_s[call.station].append(call.departure_s + party.shift_s)
        times_s[following.station].append(following.arrival_s + party.shift_s)
    return (
        *(axis.places[ends[0]], min(times_s[one]), max(times_s[one])),
        *(axis.places[ends[1]], min(times_s[other]), max(times_s[other])),
    )
