"""The timetable's order of trains at every place, worked out when a place is first asked about."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from trainpath.engine.dispatch.answers import Cause, HoldupKind
from trainpath.engine.dispatch.runs import Run, plain_run
from trainpath.engine.model import DAY_S, Section, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Berth, Yard
from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.engine.rules.pools import overhangs

# Past a pair that the timetable has too close, this many more trains are kept behind as well.
_BEYOND_A_CONFLICT = 3


class Arc(NamedTuple):
    """Another train's event is at least `gap_s` after this one, once `shift_s` is added to it."""

    train: str
    event: int
    gap_s: int
    shift_s: int
    cause: Cause


class _Use(NamedTuple):
    from_s: int
    until_s: int
    train: Train
    call: int
    shift_s: int  # already in the two times


class Traffic:
    """It serves any timetable that differs in its disturbances only."""

    def __init__(self, timetable: Timetable, waiting: frozenset[tuple[str, int]]) -> None:
        self._timetable, self.waiting = timetable, waiting
        self._calls: dict[str, list[tuple[Train, int]]] = defaultdict(list)
        for train in timetable.trains:
            for k, station in enumerate(train.route):
                self._calls[station].append((train, k))
        self._runs: dict[str, Run] = {}
        self._yards: dict[str, Yard] = {}
        self._arcs: dict[tuple[str, ...], dict[tuple[str, int], list[Arc]]] = {}
        self._by_event: dict[tuple[str, int], list[Arc]] = {}
        self._cramped: dict[str, int] = {}  # a train's last event that is too close to another's
        self._links = self._link_arcs()

    def serves(self, timetable: Timetable) -> bool:
        own = self._timetable
        parts = "trains", "network", "links", "stock", "categories"
        return own.daily == timetable.daily and all(
            getattr(own, name) is getattr(timetable, name)
            or getattr(own, name) == getattr(timetable, name)
            for name in parts
        )

    def run(self, train_id: str) -> Run:
        if train_id not in self._runs:
            self._runs[train_id] = plain_run(self._timetable, self._timetable.train(train_id))
        return self._runs[train_id]

    def yard(self, station: str) -> Yard:
        if station not in self._yards:
            calls = self._calls[station]
            self._yards[station] = Yard(self._timetable, station, calls, self.waiting)
        return self._yards[station]

    def berth(self, train: Train, call: int) -> Berth:
        return self.yard(train.route[call]).planned[train.id, call]

    def choices(self, train: Train, call: int, *, waits: bool) -> list[Berth]:
        """The berths open to a train, its own first."""
        yard, own, stay = self.yard(train.route[call]), self.berth(train, call), train.calls[call]
        usual = yard.choices(train, call, waits=waits)
        planned_wait = stay.departure_s > stay.arrival_s or (train.id, call) in self.waiting
        if waits != planned_wait and yard.fouls(train):
            return sorted(usual, key=lambda berth: berth.track != own.track)
        return [own, *(b for b in usual if b.track != own.track or b.places != own.places)]

    def is_cramped(self, train: Train, first: int) -> bool:
        """Whether the timetable has it too close to another train, from that event on."""
        for event in range(max(0, first - 1), 2 * len(train.calls)):
            self.arcs(train, event)
        return self._cramped.get(train.id, -1) >= first

    def _note_cramped(self, arc: Arc) -> None:
        for train_id, event in (arc.train, arc.event), (arc.cause.train or "", arc.cause.event):
            self._cramped[train_id] = max(event, self._cramped.get(train_id, 0))

    def arcs(self, train: Train, event: int) -> list[Arc]:
        """Who waits for this event. A gap that the timetable cuts short may stay as short."""
        key, k = (train.id, event), event // 2
        if key not in self._by_event:
            route = train.route
            if event % 2:
                found = self._at((route[k],), self._station_arcs).get(key, [])
                ends = route[k : k + 2]
            else:
                found, ends = self._links.get(key, []), route[max(0, k - 1) : k + 1]
            if len(ends) == 2:
                found = found + self._at(tuple(sorted(ends)), self._line_arcs).get(key, [])
            self._by_event[key] = found
        return self._by_event[key]

    def _at(
        self, place: tuple[str, ...], find: Callable[..., Iterable[Arc]]
    ) -> dict[tuple[str, int], list[Arc]]:
        if place not in self._arcs:
            self._arcs[place] = _by_source(find(*place))
        return self._arcs[place]

    def _link_arcs(self) -> dict[tuple[str, int], list[Arc]]:
        timetable, arcs = self._timetable, []
        for link in timetable.links:
            if link.binds:
                arrival_s = timetable.train(link.from_train).calls[link.from_call].arrival_s
                departure_s = timetable.train(link.to_train).calls[link.to_call].departure_s
                shift_s = link.days_later * DAY_S
                gap_s = min(link.min_s, departure_s + shift_s - arrival_s)
                cause = Cause(link.kind, link.from_train, 2 * link.from_call)
                arcs.append(Arc(link.to_train, 2 * link.to_call + 1, gap_s, shift_s, cause))
                if gap_s < 0:
                    self._note_cramped(arcs[-1])
        return _by_source(arcs)

    def _station_arcs(self, station: str) -> Iterator[Arc]:
        gap_s = self._timetable.network.station(station).reoccupation_s
        by_place: dict[str, list[_Use]] = defaultdict(list)
        for train, k in self._calls[station]:
            use = self._use(train, k, train.calls[k].arrival_s, train.calls[k].departure_s)
            for place in self.berth(train, k).places:
                by_place[place].append(use)

        def arcs(first: _Use, second: _Use) -> list[tuple[Arc, bool]]:
            planned_s = second.from_s - first.until_s
            if planned_s >= 0 and (first.train.id, first.call) in self.waiting:
                planned_s = gap_s  # it is the new wait that puts the two in each other's way
            return [_arc("station", first, 1, second, 0, gap_s, planned_s)]

        for uses in by_place.values():
            yield from self._in_order(uses, arcs, 1)

    def _line_arcs(self, one: str, other: str) -> Iterator[Arc]:
        timetable = self._timetable
        section = timetable.network.section(one, other)
        by_track: dict[int, list[_Use]] = defaultdict(list)
        kinds = {}
        for here, there in (one, other), (other, one):
            for train, k in self._calls[here]:
                if train.route[k + 1 : k + 2] == (there,):
                    call, following = train.calls[k : k + 2]
                    use = self._use(train, k, call.departure_s, following.arrival_s)
                    by_track[track_of(section, call)].append(use)
                    kinds[train.id] = TrainKind(train.category, timetable.stock_of(train))

        def arcs(first: _Use, second: _Use) -> list[tuple[Arc, bool]]:
            if first.train.route[first.call] != second.train.route[second.call]:
                planned_s = second.from_s - first.until_s
                return [_arc("opposing", first, 2, second, 1, section.crossing_s, planned_s)]
            gap_s = headway_s(section, kinds[first.train.id], kinds[second.train.id])
            return [
                _arc("following", first, 1, second, 1, gap_s, second.from_s - first.from_s),
                _arc("following", first, 2, second, 2, gap_s, second.until_s - first.until_s),
            ]

        for uses in by_track.values():
            both_ways = len({use.train.route[use.call] for use in uses}) > 1
            yield from self._in_order(uses, arcs, depth(section, kinds.values(), both_ways))

    def _use(self, train: Train, k: int, from_s: int, until_s: int) -> _Use:
        shift_s = -(from_s // DAY_S) * DAY_S if self._timetable.daily else 0
        return _Use(from_s + shift_s, until_s + shift_s, train, k, shift_s)

    def _in_order(
        self, uses: list[_Use], arcs: Callable[[_Use, _Use], list[tuple[Arc, bool]]], most: int
    ) -> Iterator[Arc]:
        """From each use to the next `most`, and further wherever some are too close."""
        uses.sort(key=lambda use: use[:2])
        count = len(uses)
        if self._timetable.daily:
            uses += [
                _Use(u.from_s + DAY_S, u.until_s + DAY_S, u.train, u.call, u.shift_s + DAY_S)
                for u in uses[: most + 4 * _BEYOND_A_CONFLICT]
            ]
        nearest = [arcs(*uses[n : n + 2]) for n in range(len(uses) - 1)]
        close = [not all(kept for _, kept in pair) for pair in nearest]
        for n, first in enumerate(uses[:count]):
            left = most + _BEYOND_A_CONFLICT * any(close[n : n + most + 1])
            for m, second in enumerate(islice(uses, n + 1, None)):
                if second.train is first.train and second.shift_s == first.shift_s:
                    continue
                pair = arcs(first, second) if m else nearest[n]
                for arc, kept in pair:
                    yield arc
                    if not kept:
                        self._note_cramped(arc)
                left -= all(kept for _, kept in pair)
                if not left:
                    break


def _arc(
    kind: HoldupKind, first: _Use, own: int, second: _Use, other: int, gap_s: int, planned_s: int
) -> tuple[Arc, bool]:
    """Between two events counted from the uses' calls; and whether the timetable keeps the gap."""
    cause = Cause(kind, first.train.id, 2 * first.call + own)
    shift_s = second.shift_s - first.shift_s
    arc = Arc(second.train.id, 2 * second.call + other, min(gap_s, planned_s), shift_s, cause)
    return arc, planned_s >= gap_s


def _by_source(arcs: Iterable[Arc]) -> dict[tuple[str, int], list[Arc]]:
    found: dict[tuple[str, int], list[Arc]] = defaultdict(list)
    for arc in arcs:
        found[arc.cause.train or "", arc.cause.event].append(arc)
    return found


def depth(section: Section, kinds: Iterable[TrainKind], both_ways: bool) -> int:
    """How many trains ahead on a track can bind a train directly."""
    if section.block_length_m is None and not section.pair_headways:
        return 1 + both_ways
    different = set(kinds)
    gaps_s = [headway_s(section, one, other) for one in different for other in different]
    return math.ceil(max(gaps_s) / min(gaps_s)) + both_ways


_latest: Traffic | None = None


def traffic_of(timetable: Timetable) -> Traffic:
    """The last one is kept, since a drag asks about the same trains again and again."""
    global _latest
    waiting = frozenset(
        (delay.train, delay.call)
        for delay in timetable.delays
        for train in [timetable.train(delay.train)]
        if delay.kind == "stop"
        and overhangs(
            timetable.network, train.route[delay.call], timetable.stock_of(train).length_m
        )
    )
    traffic = _latest
    if traffic is None or traffic.waiting != waiting or not traffic.serves(timetable):
        traffic = _latest = Traffic(timetable, waiting)
    return traffic
