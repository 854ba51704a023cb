"""The timetable's order of trains at every place, worked out when a place is first asked about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from trainpath.engine.dispatch.lines import line_name
from trainpath.engine.dispatch.queues import Arc, Clash, Queue, arc, depth
from trainpath.engine.dispatch.runs import Run, plain_run
from trainpath.engine.model import DAY_S, Link, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Berth, Yard
from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.pools import overhangs

# For a train's id and call: each queue that it is in at one place, and where.
_Places = dict[tuple[str, int], list[tuple[Queue, int]]]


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
        self._queues: dict[tuple[str, ...], _Places] = {}
        self._arcs: dict[tuple[str, int], list[Arc]] = {}
        self._clashes: dict[tuple[str, int], list[Clash]] = {}
        self._links: dict[tuple[str, int], list[Arc]] = defaultdict(list)
        for link in timetable.links:
            if link.binds:
                self._add_link(link)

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

    def arcs(self, train: Train, event: int) -> list[Arc]:
        """Who waits for this event."""
        key, k = (train.id, event), event // 2
        if key not in self._arcs:
            queues = self._on_line(train, (event - 1) // 2)
            if event % 2:
                queues = queues + self._in_station(train, k)
            found = (item for queue, n in queues for item in queue.arcs(n))
            self._arcs[key] = [item for item in found if item.cause.event == event]
            self._arcs[key] += self._links.get(key, ())
        return self._arcs[key]

    def clashes(self, train: Train, event: int) -> list[Clash]:
        """Where it is too close to others, in the stay or the run that an event begins."""
        if (train.id, event) not in self._clashes:
            find = self._on_line if event % 2 else self._in_station
            found = (queue.clash(n) for queue, n in find(train, event // 2))
            self._clashes[train.id, event] = [clash for clash in found if clash]
        return self._clashes[train.id, event]

    def _add_link(self, link: Link) -> None:
        timetable, shift_s = self._timetable, link.days_later * DAY_S
        first = Use(0, 0, timetable.train(link.from_train), link.from_call, 0)
        second = Use(0, 0, timetable.train(link.to_train), link.to_call, shift_s)
        planned_s = second.train.calls[link.to_call].departure_s + shift_s
        planned_s -= first.train.calls[link.from_call].arrival_s
        found = arc(link.kind, first, 0, second, 1, link.min_s, planned_s)
        self._links[link.from_train, 2 * link.from_call].append(found)

    def _in_station(self, train: Train, k: int) -> list[tuple[Queue, int]]:
        place = train.route[k : k + 1]
        if place not in self._queues:
            self._queues[place] = _places(self._station_queues(*place))
        return self._queues[place][train.id, k]

    def _on_line(self, train: Train, k: int) -> list[tuple[Queue, int]]:
        if not 0 <= k < len(train.calls) - 1:
            return []
        place = tuple(sorted(train.route[k : k + 2]))
        if place not in self._queues:
            self._queues[place] = _places(self._line_queues(*place))
        return self._queues[place][train.id, k]

    def _station_queues(self, station: str) -> Iterator[Queue]:
        gap_s = self._timetable.network.station(station).reoccupation_s
        by_place: dict[str, list[Use]] = defaultdict(list)
        for train, k in self._calls[station]:
            use = Use(train.calls[k].arrival_s, train.calls[k].departure_s, train, k, 0)
            for place in self.berth(train, k).places:
                by_place[place].append(use)

        def between(first: Use, second: Use) -> list[Arc]:
            planned_s = second.from_s - first.until_s
            if planned_s >= 0 and (first.train.id, first.position) in self.waiting:
                planned_s = gap_s  # it is the new wait that puts the two in each other's way
            return [arc("station", first, 1, second, 0, gap_s, planned_s)]

        daily = self._timetable.daily
        return (Queue(name, uses, between, 1, daily) for name, uses in by_place.items())

    def _line_queues(self, one: str, other: str) -> Iterator[Queue]:
        timetable = self._timetable
        section = timetable.network.section(one, other)
        by_track: dict[int, list[Use]] = defaultdict(list)
        for here, there in (one, other), (other, one):
            for train, k in self._calls[here]:
                if train.route[k + 1 : k + 2] == (there,):
                    call, following = train.calls[k : k + 2]
                    use = Use(call.departure_s, following.arrival_s, train, k, 0)
                    by_track[track_of(section, call)].append(use)

        def kind(use: Use) -> TrainKind:
            return TrainKind(use.train.category, timetable.stock_of(use.train))

        def between(first: Use, second: Use) -> list[Arc]:
            if first.train.route[first.position] != second.train.route[second.position]:
                planned_s = second.from_s - first.until_s
                return [arc("opposing", first, 2, second, 1, section.crossing_s, planned_s)]
            gap_s = headway_s(section, kind(first), kind(second))
            return [
                arc("following", first, 1, second, 1, gap_s, second.from_s - first.from_s),
                arc("following", first, 2, second, 2, gap_s, second.until_s - first.until_s),
            ]

        for track, uses in by_track.items():
            both_ways = len({use.train.route[use.position] for use in uses}) > 1
            most = depth(section, map(kind, uses), both_ways)
            yield Queue(line_name(section, track), uses, between, most, timetable.daily)


def _places(queues: Iterable[Queue]) -> _Places:
    found: _Places = defaultdict(list)
    for queue in queues:
        for n, use in enumerate(queue.uses):
            found[use.train.id, use.position].append((queue, n))
    return found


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
