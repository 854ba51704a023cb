"""Where places along the trains' own runs fall on the diagram's axis."""

from collections.abc import Sequence

import numpy as np

from trainpath.engine.solving.records import Records
from trainpath.gui.diagram.traces import (
    CALL,
    KIND,
    RUN,
    STATIONS,
    TRAIN,
    Traces,
)
from trainpath.gui.widgets.geometry import Floats, Ints


class RunPlaces:
    """Finds simulated runs on the axis, by their position in `trains`. Off it, they are at NaN."""

    def __init__(self, traces: Traces, trains: Sequence[str]) -> None:
        self.traces = traces
        drawn = np.array([traces.index.get(train, -1) for train in trains], dtype=np.int64)
        self.categories: Ints = np.append(traces.category_index, -1)[drawn]
        lengths = [len(train.calls) for train in traces.trains]
        firsts = np.cumsum([0, *lengths])
        # Trains that are not drawn share the empty rows at the end.
        self._firsts, self._last = firsts[drawn], int(firsts[-1])
        self._sections = np.full((self._last + 1, 2), np.nan)
        self._stations = np.full(self._last + 1, np.nan)
        pieces = traces.pieces
        rows = firsts[pieces[:, TRAIN]] + pieces[:, CALL]
        ends, running = traces.axis.places[pieces[:, STATIONS]], pieces[:, KIND]
        self._sections[rows[running == RUN]] = ends[running == RUN]
        self._stations[rows] = ends[:, 0]

    def stretches(self, runs: Records, calls: Records, start: Records, end: Records) -> Floats:
        """Rows of two places, for two shares of the section after each call."""
        rows = np.minimum(self._firsts[runs] + calls, self._last)
        near, far = self._sections[rows].T
        places = np.column_stack([near + (far - near) * share for share in (start, end)])
        standing = end == 0
        places[standing] = self._stations[rows[standing], None]
        return places
