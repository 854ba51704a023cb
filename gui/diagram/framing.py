"""Which hours to show."""

import numpy as np

from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.traces import FROM_S, STATIONS, TRAIN, UNTIL_S, Traces, runs_among
from trainpath.gui.widgets.geometry import Ints

_FEW_TRAINS = 16
# So many end-to-end runs fit side by side, which slants the lines at about 45 degrees.
_RUNS_ACROSS = 2.8
_MOST_ACROSS = 70  # trains over one section, both ways together
_HOUR_S = 3600
_MORNING_H = 6


def all_hours_s(traces: Traces) -> tuple[float, float]:
    """The hours that show all the service day's own trains, with a margin."""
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
    """The hours to open on, few enough to read: around now, the first request or the morning."""
    from_s, until_s = all_hours_s(traces)
    runs = runs_among(traces.pieces)
    if not len(runs) or sum(train.day == 0 for train in traces.trains) <= _FEW_TRAINS:
        return from_s, until_s
    covered = np.abs(np.diff(traces.axis.places[runs[:, STATIONS]])).sum()
    end_to_end_s = float((runs[:, UNTIL_S] - runs[:, FROM_S]).sum() / covered)
    span_s = min(_RUNS_ACROSS * end_to_end_s, max(_uncrowded_s(runs), end_to_end_s / 2), DAY_S)
    span_s = min(until_s - from_s, max(1.5 * _HOUR_S, span_s))
    if (now_s := traces.timetable.now_s) is not None:
        return hours_around_now_s(now_s, span_s)
    if requests := traces.timetable.requests:
        before = 0.6 if requests[0].timed == "arrival" else 0.1
        start_s = requests[0].earliest_s - before * span_s
    else:
        start_s = _first_busy_s(runs[:, FROM_S], span_s, until_s)
    start_s = max(from_s, min(start_s, until_s - span_s))
    return start_s, start_s + span_s


def hours_around_now_s(now_s: int, span_s: float) -> tuple[float, float]:
    """The hours for a dispatcher to see: a quarter of them past, and the rest to come."""
    return now_s - span_s / 4, now_s + 3 * span_s / 4


def _uncrowded_s(runs: Ints) -> float:
    """The longest span that never holds too many trains on the busiest section."""
    sections = runs[:, STATIONS].min(axis=1)
    ordered_s = np.unique(runs[sections == np.bincount(sections).argmax(), FROM_S])
    spans_s = ordered_s[_MOST_ACROSS:] - ordered_s[:-_MOST_ACROSS]
    return float(spans_s.min()) if len(spans_s) else DAY_S


def _first_busy_s(departures_s: Ints, span_s: float, until_s: float) -> float:
    """The first hour from the morning on that begins a span at least half as busy as any."""
    hours = np.arange(_MORNING_H, _MORNING_H + 24)
    starts_s = _HOUR_S * np.where(hours * _HOUR_S < until_s, hours, hours % 24)
    ordered_s = np.sort(departures_s)
    counts = np.searchsorted(ordered_s, starts_s + span_s) - np.searchsorted(ordered_s, starts_s)
    return float(starts_s[np.argmax(2 * counts >= counts.max())])
