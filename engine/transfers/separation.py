"""Bounds that keep trains apart, so that no shift makes a conflict: the paper's (9), and more.

A station's tracks are counted by the checker. Here each visit is given one of them, and keeps it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.headway import reach_s, varies
from trainpath.engine.rules.occupation import Occupation, first_left_out, passage
from trainpath.engine.rules.pools import TrackPool, claims, overhangs
from trainpath.engine.rules.works import LineWorks
from trainpath.engine.solving.interrupts import Tick
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.shifts import FIXED, Arc, OpenOrder, Shifts
from trainpath.engine.transfers.streams import line_of, running

_MARGIN_S = 3600  # no headway or gap is longer


class _Use(NamedTuple):
    """Of a track by a train, with the unknowns of its two times."""

    from_s: int
    until_s: int
    run: int  # its number among the trains that are about
    begins: int
    ends: int
    way: tuple[str | None, str | None]
    call: int
    gap_s: int = 0  # in a station, after it


def keep_apart(shifts: Shifts, timetable: Timetable, settings: SyncSettings, tick: Tick) -> None:
    """Bound the shifts so that trains keep clear of each other, and of works."""
    if not shifts.trains:
        return
    margin_s = settings.shift_s + _MARGIN_S
    from_s = min(train.calls[0].arrival_s for train in shifts.trains.values()) - margin_s
    until_s = max(train.calls[-1].departure_s for train in shifts.trains.values()) + margin_s
    _Separation(shifts, timetable, settings, running(timetable, (from_s, until_s)), tick).add_all()
    _keep_to_restrictions(shifts, timetable, settings.shift_s)


class _Separation:
    def __init__(
        self,
        shifts: Shifts,
        timetable: Timetable,
        settings: SyncSettings,
        runs: list[tuple[Train, int]],
        tick: Tick,
    ) -> None:
        self._shifts, self._timetable, self._settings = shifts, timetable, settings
        self._runs, self._tick = runs, tick
        self._occupation = Occupation(timetable)
        self._lines = [line_of(timetable, train) for train, _ in runs]
        self._orders: dict[tuple[int, int], OpenOrder] = {}
        self._settled: set[tuple[int, int]] = set()  # pairs that cannot change places

    def add_all(self) -> None:
        passages, visits = self._uses()
        for (start, end, _), uses in passages.items():
            self._tick()
            self._on_section(start, end, sorted(uses, key=_in_time))
        for pool, uses in visits.items():
            self._tick()
            for lane in _lanes(sorted(uses, key=_in_time), pool.tracks):
                self._in_station(lane)
        for pair, order in self._orders.items():
            if pair in self._settled or pair[::-1] in self._orders:
                for arc in order.kept:
                    self._shifts.add(arc)
            else:
                self._shifts.orders.append(order)

    def _uses(self) -> tuple[dict[tuple[str, str, int], list[_Use]], dict[TrackPool, list[_Use]]]:
        network, shifts, occupation = self._timetable.network, self._shifts, self._occupation
        passages: dict[tuple[str, str, int], list[_Use]] = defaultdict(list)
        visits: dict[TrackPool, list[_Use]] = defaultdict(list)
        claimed = cache(lambda *way: claims(network, *way))
        for run, (train, day_s) in enumerate(self._runs):
            self._tick()
            own = shifts.unknowns.get(train.id) or [FIXED] * 2 * len(train.calls)
            length_m = self._timetable.stock_of(train).length_m
            for k, call in enumerate(train.calls):
                if (stay := occupation.stay(train, k)) is None:
                    continue
                times_s = stay.from_s + day_s, stay.until_s + day_s
                way = occupation.sides(train, k)
                turn = occupation.turn(train, k)
                ends = shifts.departure(turn.onward.id, 0) if turn else own[2 * k + 1]
                gap_s = occupation.reoccupation_s(train, k)
                use = _Use(*times_s, run, own[2 * k], ends, way, k, gap_s)
                fouls = times_s[1] > times_s[0] and overhangs(network, call.station, length_m)
                for pool, fouled in claimed(way[0], call.station, way[1]):
                    visits[pool] += [use] * (pool.tracks if fouls and fouled else 1)
                if call.track is not None:
                    visits[TrackPool(call.station, "track", str(call.track), 1)].append(use)
            for k, (call, following) in enumerate(pairwise(train.calls)):
                section = network.section(call.station, following.station)
                times_s = call.departure_s + day_s, following.arrival_s + day_s
                use = _Use(*times_s, run, own[2 * k + 1], own[2 * k + 2], (call.station, None), k)
                passages[section.start, section.end, track_of(section, call)].append(use)
        return passages, visits

    def _on_section(self, start: str, end: str, uses: list[_Use]) -> None:
        section, occupation = self._timetable.network.section(start, end), self._occupation
        plain = not varies(section) and len({use.way for use in uses}) == 1

        def arcs(first: _Use, second: _Use) -> list[Arc]:
            pair = (passage(self._runs[use.run][0], use.call) for use in (first, second))
            least_s = occupation.least_gap_s(*pair)
            if first.way != second.way:
                return [Arc(first.ends, second.begins, second.from_s - first.until_s - least_s)]
            return [
                Arc(first.begins, second.begins, second.from_s - first.from_s - least_s),
                Arc(first.ends, second.ends, second.until_s - first.until_s - least_s),
            ]

        for first, second in self._pairs(uses, reach_s(section), chained=plain):
            swapped = arcs(second, first) if first.way == second.way else None
            self._add(first, second, arcs(first, second), swapped)
        shares = [occupation.share(self._runs[use.run][0], use.call) for use in uses]
        for first, left_out in zip(uses, first_left_out(shares), strict=True):
            second = uses[left_out] if left_out < len(uses) else first
            spare_s = second.from_s - first.until_s
            if first.run != second.run and spare_s < 2 * self._settings.shift_s:
                self._add(first, second, [Arc(first.ends, second.begins, spare_s)], None)

    def _in_station(self, uses: list[_Use]) -> None:
        longest_s = max(self._settings.gap_s, *(use.gap_s for use in uses), 0)
        for first, second in self._pairs(uses, longest_s, chained=True):
            apart_s = second.from_s - first.until_s
            spare_s = apart_s - max(first.gap_s, min(apart_s, self._settings.gap_s))
            wanted_s = max(second.gap_s, self._settings.gap_s)
            swapped = Arc(second.ends, first.begins, first.from_s - second.until_s - wanted_s)
            self._add(first, second, [Arc(first.ends, second.begins, spare_s)], [swapped])

    def _pairs(
        self, uses: Sequence[_Use], reach_s: int, *, chained: bool
    ) -> Iterator[tuple[_Use, _Use]]:
        """Those that could meet. If `chained`, keeping each from the next keeps all apart."""
        ahead: list[_Use] = []
        for second in uses:
            near_s = second.from_s - reach_s - 2 * self._settings.shift_s
            ahead = [first for first in ahead if first.until_s > near_s]
            for first in ahead:
                if first.run != second.run and (first.begins or second.begins):
                    yield first, second
            if chained and not self._settings.reorder:
                # All but those that the second is in conflict with already, or is itself.
                ahead = [
                    first
                    for first in ahead
                    if first.run == second.run
                    or min(second.from_s - first.from_s, second.until_s - first.until_s) < reach_s
                ]
            ahead.append(second)

    def _add(self, first: _Use, second: _Use, kept: list[Arc], swapped: list[Arc] | None) -> None:
        pair, clashes = (first.run, second.run), any(arc.slack_s < 0 for arc in kept)
        if clashes:
            # An inherited conflict stays exactly as it is.
            for unknown in first.begins, first.ends, second.begins, second.ends:
                self._shifts.bound(FIXED, unknown, 0, 0)
        free = self._settings.reorder and self._lines[first.run] != self._lines[second.run]
        if free and swapped is not None and not clashes:
            order = self._orders.setdefault(pair, OpenOrder([], []))
            order.kept.extend(kept)
            order.swapped.extend(swapped)
            return
        if free:
            self._settled |= {pair, pair[::-1]}
        for arc in kept:
            self._shifts.add(arc._replace(slack_s=max(0, arc.slack_s)))


def _in_time(use: _Use) -> tuple[int, int, int]:
    return use.from_s, use.until_s, use.run


def _lanes(uses: Sequence[_Use], tracks: int) -> list[list[_Use]]:
    """Trains that go the same way share a track if they can, as they are kept apart anyway."""
    lanes: list[list[_Use]] = [[] for _ in range(min(tracks, len(uses)))]
    free_s = [float("-inf")] * len(lanes)
    for use in uses:

        def merit(k: int, use: _Use = use) -> tuple[bool, bool, float]:
            free = free_s[k] <= use.from_s
            return free, free and bool(lanes[k]) and lanes[k][-1].way == use.way, -free_s[k]

        k = max(range(len(lanes)), key=merit)
        lanes[k].append(use)
        free_s[k] = max(free_s[k], use.until_s + use.gap_s)
    return lanes


def _keep_to_restrictions(shifts: Shifts, timetable: Timetable, shift_s: int) -> None:
    """A train stays on its side of a closure or speed restriction; one inside it stays put."""
    works = LineWorks(timetable)
    for train in shifts.trains.values() if works else ():
        for k, (call, following) in enumerate(pairwise(train.calls)):
            section = timetable.network.section(call.station, following.station)
            enters, leaves = shifts.departure(train.id, k), shifts.arrival(train.id, k + 1)
            near_s = call.departure_s - shift_s, following.arrival_s + shift_s
            for work in works.on(section, track_of(section, call), *near_s):
                if (before_s := work.from_s - following.arrival_s) >= 0:
                    shifts.add(Arc(leaves, FIXED, before_s))
                elif (after_s := call.departure_s - work.until_s) >= 0:
                    shifts.add(Arc(FIXED, enters, after_s))
                else:
                    shifts.bound(FIXED, enters, 0, 0)
                    shifts.bound(FIXED, leaves, 0, 0)
