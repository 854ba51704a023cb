"""Which hours to show."""

import numpy as np

from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.traces import FROM_S, TRAIN, UNTIL_S, Traces

_READABLE_TRAINS = 36
_HOUR_S = 3600


def all_hours_s(traces: Traces) -> tuple[float, float]:
    """The service day's own trains, with a margin."""
    own = np.array([train.day == 0 for train in traces.trains], dtype=bool)
    pieces = traces.pieces[own[traces.pieces[:, TRAIN]]]
    if not len(pieces):
        return 0, DAY_S
    from_s, until_s = int(pieces[:, FROM_S].min()), int(pieces[:, UNTIL_S].max())
    if traces.timetable.daily and until_s - from_s > DAY_S:
        from_s, until_s = 0, DAY_S
    margin_s = max(300, (until_s - from_s) / 60)
    return from_s - margin_s, until_s + margin_s


def opening_hours_s(traces: Traces) -> tuple[float, float]:
    """Few enough hours to read: around the timetable's first request, or else the morning."""
    from_s, until_s = all_hours_s(traces)
    count = sum(train.day == 0 for train in traces.trains)
    if count <= _READABLE_TRAINS:
        return from_s, until_s
    span_s = min(until_s - from_s, max(_HOUR_S, (until_s - from_s) * _READABLE_TRAINS / count))
    start_s = 6.0 * _HOUR_S
    if requests := traces.timetable.requests:
        before = 0.6 if requests[0].timed == "arrival" else 0.1
        start_s = requests[0].earliest_s - before * span_s
    start_s = max(from_s, min(start_s, until_s - span_s))
    return start_s, start_s + span_s
