"""Conflicts as four-cornered areas on an axis."""

from collections.abc import Iterable

import numpy as np

from trainpath.engine.model import Timetable
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.traces import shifts_in_view
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.document.ledger import ONE, OTHER, Ledger, among, key
from trainpath.gui.widgets.geometry import Floats

# So that a conflict of seconds still shows in a view of the whole day.
_MARGIN_PX = 5.0
# Of more areas than this, those that nearly cover each other are drawn as one.
_MANY, _ALIKE_PX = 500, 8


class Areas:
    """Conflicts to draw. A row holds a place with its first and last time, then a second such."""

    def __init__(self, timetable: Timetable, axis: Axis, conflicts: Iterable[Conflict]) -> None:
        ledger = conflicts if isinstance(conflicts, Ledger) else Ledger.of(timetable, conflicts)
        self.rows = _rows(ledger, axis)
        self._daily = timetable.daily
        times_s = self.rows[:, [1, 2, 4, 5]]
        self.span_s = (int(times_s.min()), int(times_s.max())) if len(times_s) else None

    def __eq__(self, other: object) -> bool:
        """So that a check which finds nothing else on this corridor repaints nothing."""
        return isinstance(other, Areas) and np.array_equal(self.rows, other.rows)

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
        corners = np.concatenate(parts)
        if len(corners) > _MANY:
            cells = (corners // _ALIKE_PX).astype(np.int16).reshape(-1, 8)
            corners = corners[np.unique(cells.view("V16"), return_index=True)[1]]
        return corners


def _rows(ledger: Ledger, axis: Axis) -> Floats:
    keys = np.array(sorted(map(key, axis.index)))
    number = {station: k for k, station in enumerate(keys.tolist())}
    # For each pair of stations, where its two ends lie on the axis; -1 if they are not on it.
    ends = np.full((len(keys), len(keys), 2), -1, dtype=np.int32)
    for (one, other), pair in ({(s, s): (k, k) for s, k in axis.index.items()} | axis.ends).items():
        ends[number[key(one)], number[key(other)]] = pair
    facts = ledger.facts.compress(among(ledger.facts[:, ONE], axis.index), axis=0)
    facts = facts.compress(among(facts[:, OTHER], axis.index), axis=0)
    found = ends[keys.searchsorted(facts[:, ONE]), keys.searchsorted(facts[:, OTHER])]
    rows = facts[:, ONE:].astype(float)
    rows[:, [0, 3]] = axis.places[found]
    return rows.compress(found[:, 0] >= 0, axis=0)
