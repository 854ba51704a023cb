"""Dividing the day of one direction into economy and intensive periods."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

import numpy as np

from trainpath.engine.model import DAY_S, Timetable, Train

_SHORTEST_S = 1800
_STEP_S = 60


@dataclass(frozen=True, kw_only=True)
class Period:
    """An economy or intensive period, timed at its first station. A daily one may pass 24:00."""

    intensive: bool
    from_s: int
    until_s: int
    trains: int  # on the busiest section

    @property
    def mean_headway_s(self) -> float | None:
        return (self.until_s - self.from_s) / self.trains if self.trains else None


@dataclass(frozen=True, kw_only=True)
class Direction:
    stations: tuple[str, ...]
    # When the flow reaches each station, after leaving the first: periods travel with the trains.
    offsets_s: tuple[int, ...] = field(repr=False)
    periods: tuple[Period, ...]
    # For each train that runs this way, whether it joins the line in an intensive period.
    is_intensive: dict[str, bool] = field(repr=False)


def divide_day(timetable: Timetable, stations: Sequence[str], critical_s: float) -> Direction:
    """Find the intensive periods: where some section's mean headway is below the critical one."""
    passages = _passages(timetable, stations)
    offsets_s = _offsets_s(timetable, passages, len(stations))
    times_s = [
        np.array([train.calls[call].departure_s - offsets_s[k] for train, call in passages[k]])
        for k in range(len(stations) - 1)
    ]
    from_s, until_s = 0, DAY_S
    if timetable.daily:
        times_s = [each % DAY_S for each in times_s]
    else:
        own = [
            time_s
            for k, each in enumerate(times_s)
            for (train, _), time_s in zip(passages[k], each.tolist(), strict=True)
            if train.day == 0
        ]
        from_s = min([0, *own]) // _STEP_S * _STEP_S
        until_s = (max([DAY_S - 1, *own]) // _STEP_S + 1) * _STEP_S
    # Several headways long, so that no single gap makes a period.
    reach_s = min(DAY_S / 4, max(_SHORTEST_S, 3 * critical_s))
    grid_s = np.arange(from_s, until_s, _STEP_S) + _STEP_S / 2
    flow = np.max([_flow(each, grid_s, reach_s, timetable.daily) for each in times_s], axis=0)
    runs = _steady(flow * critical_s > 1 + 1e-9, reach_s / _STEP_S, timetable.daily)

    def within(start_s: int, end_s: int, each: np.ndarray) -> np.ndarray:
        since_s = (each - start_s) % DAY_S if timetable.daily else each - start_s
        return np.asarray((since_s >= 0) & (since_s < end_s - start_s))

    periods, busy = [], [np.zeros(len(each), bool) for each in times_s]
    for intensive, first, end in runs:
        start_s, end_s = from_s + first * _STEP_S, from_s + end * _STEP_S
        inside = [within(start_s, end_s, each) for each in times_s]
        trains = max(int(each.sum()) for each in inside)
        periods.append(Period(intensive=intensive, from_s=start_s, until_s=end_s, trains=trains))
        if intensive:
            busy = [old | new for old, new in zip(busy, inside, strict=True)]
    is_intensive: dict[str, bool] = {}
    for k, flags in enumerate(busy):
        for (train, _), flag in zip(passages[k], flags.tolist(), strict=True):
            is_intensive.setdefault(train.id, flag)
    return Direction(
        stations=tuple(stations),
        offsets_s=offsets_s,
        periods=tuple(periods),
        is_intensive=is_intensive,
    )


_Passages = dict[int, list[tuple[Train, int]]]


def _passages(timetable: Timetable, stations: Sequence[str]) -> _Passages:
    """By section, each train that runs it this way and the call from which it does."""
    sections = {pair: k for k, pair in enumerate(pairwise(stations))}
    found: _Passages = defaultdict(list)
    for train in timetable.trains:
        for call, pair in enumerate(pairwise(train.route)):
            if pair in sections:
                found[sections[pair]].append((train, call))
    return found


def _offsets_s(timetable: Timetable, passages: _Passages, stations: int) -> tuple[int, ...]:
    def usual_s(k: int) -> int:
        freight = [p for p in passages[k] if not timetable.category_of(p[0]).passenger]
        taken_s = [
            train.calls[call + 1].departure_s - train.calls[call].departure_s
            for train, call in freight or passages[k]
        ]
        return round(median(taken_s or [0]))

    return tuple(accumulate(map(usual_s, range(stations - 1)), initial=0))


def _flow(times_s: np.ndarray, grid_s: np.ndarray, reach_s: float, daily: bool) -> np.ndarray:
    """Trains a second, each counting for less the further away it is."""
    apart_s = np.abs(grid_s[:, None] - times_s[None, :])
    if daily:
        apart_s = np.minimum(apart_s, DAY_S - apart_s)
    return np.asarray(np.maximum(0, 1 - apart_s / reach_s).sum(axis=1) / reach_s)


def _steady(flags: np.ndarray, shortest: float, cyclic: bool) -> list[tuple[bool, int, int]]:
    """Runs of equal flags, after each that is too short has gone over to its neighbours."""
    flags, count = flags.copy(), len(flags)
    while True:
        starts = (np.flatnonzero(flags[1:] != flags[:-1]) + 1).tolist()
        if not starts:
            return [(bool(flags[0]), 0, count)]
        joined = cyclic and flags[0] == flags[-1]
        edges = [*starts, starts[0] + count] if joined else [0, *starts, count]
        first, end = min(pairwise(edges), key=lambda run: run[1] - run[0])
        if end - first >= shortest:
            return [(bool(flags[a]), a, b) for a, b in pairwise(edges)]
        flags[np.arange(first, end) % count] ^= True
