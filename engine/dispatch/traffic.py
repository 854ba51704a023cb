"""The timetable's order of trains at every place, worked out when a place is first asked about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.answers import Cause, HoldupKind
from trainpath.engine.dispatch.lines import line_name
from trainpath.engine.dispatch.queues import Arc, Clash, Queue, arc, depth
from trainpath.engine.dispatch.runs import Run, event_s, plain_run
from trainpath.engine.model import DAY_S, Link, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Berth, Yard
from trainpath.engine.rules.headway import TrainKind, varies
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Margin, Occupation, apart_s, passage, same_way
from trainpath.engine.rules.pools import overhangs

# For a train's id and call: each queue that it is in at one place, and where.
_Places = dict[tuple[str, int], list[tuple[Queue, int]]]
_Gaps = tuple[int, int, int]  # the least, the kept, and the one in the timetable


class Traffic:
    """It serves any timetable that differs in its disturbances only."""

    def __init__(
        self,
        timetable: Timetable,
        waiting: frozenset[tuple[str, int]],
        *,
        among: Sequence[Train] | None = None,
        base: Timetable | None = None,
    ) -> None:
        """With a `base`, the timetable is a plan for it, whose gaps are yet to be made wide enough.

        Then only the trains `among` count, and links only as they are asked for.
        """
        self._timetable, self.waiting, self._base = timetable, waiting, base
        self._occupation = Occupation(timetable)
        self._trains = timetable.train_by_id if among is None else {t.id: t for t in among}
        self._calls: dict[str, list[tuple[Train, int]]] = defaultdict(list)
        for train in self._trains.values():
            for k, station in enumerate(train.route):
                self._calls[station].append((train, k))
        self._runs: dict[str, Run] = {}
        self._yards: dict[str, Yard] = {}
        self._queues: dict[tuple[str, ...], _Places] = {}
        self._arcs: dict[tuple[str, int], list[Arc]] = {}
        self._clashes: dict[tuple[str, int], list[Clash]] = {}
        self._links: dict[tuple[str, int], list[Arc]] = defaultdict(list)
        for link in timetable.links if base is None else ():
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
            turns = (self._occupation.turn(train, k) for train, k in calls if not k)
            # A track that stock turns on is its feeder's, even if that is not among the trains.
            calls = calls + [
                (turn.feeder, turn.link.from_call)
                for turn in turns
                if turn and turn.feeder.id not in self._trains
            ]
            self._yards[station] = Yard(self._timetable, station, calls, self.waiting)
        return self._yards[station]

    def berth(self, train: Train, call: int) -> Berth:
        return self.yard(train.route[call]).planned[train.id, call]

    def is_on_wrong_line(self, train: Train, call: int) -> bool:
        return self._occupation.is_on_wrong_line(train, call)

    def reoccupation_s(self, train: Train, call: int) -> int:
        return self._occupation.reoccupation_s(train, call)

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
            self._arcs[key] += self._until_out(train, k - 1) if event % 2 == 0 else ()
        return self._arcs[key]

    def ahead_of(self, train: Train, event: int) -> Iterator[tuple[str, int, int]]:
        """The other trains' events that this one may have to wait for, each with its shift."""
        k = event // 2
        for queue, n in self._on_line(train, k) if event % 2 else self._in_station(train, k):
            for use in queue.ahead_of(n):
                for own in range(1, 2 + event % 2):
                    yield use.train.id, 2 * use.position + own, use.shift_s - queue.uses[n].shift_s

    def keep_wait(
        self, other: str, other_event: int, train: str, event: int, times_s: tuple[int, ...]
    ) -> None:
        """Have an event stay a gap after another train's, if it is now. `times_s` is the gap and
        the shift.
        """
        if other in self._trains and train in self._trains:
            gap_s, shift_s = times_s
            first_s, then_s = (
                event_s(self._trains[other], other_event),
                event_s(self._trains[train], event),
            )
            if then_s + shift_s - first_s >= gap_s:
                cause = Cause("connection", other, other_event)
                self._links[other, other_event].append(
                    Arc(train, event, gap_s, shift_s, cause, False)
                )

    def longest_roll_s(self, train_id: str, k: int) -> int:
        """Over the section after a call, without starting and stopping."""
        base = self._base or self._timetable
        return longest_roll_s(base, base.train(train_id), k, self.run(train_id).legs[k])

    def _until_out(self, train: Train, k: int) -> Iterator[Arc]:
        """The first train that fits into a section only once this one is out."""
        for queue, n in self._on_line(train, k):
            first = queue.uses[n]
            second = queue.first_left_out(n, lambda use: self._occupation.share(*use[2:4]))
            if second is not None and second.train is not train:
                planned_s = second.from_s - first.until_s
                if self._base is not None and _due_gap_s(first, 2, second, 1) != planned_s:
                    planned_s = 0
                yield arc("following", first, 2, second, 1, min(0, planned_s), False)

    def _arc(
        self, kind: HoldupKind, uses: tuple[Use, Use], events: tuple[int, int], gaps_s: _Gaps
    ) -> Arc:
        """Two trains may stay as close as they are published to be, but come no closer."""
        (first, second), (least_s, kept_s, planned_s) = uses, gaps_s
        gap_s = min(kept_s, planned_s)
        if self._base is not None and planned_s >= least_s:
            due_s = _due_gap_s(first, events[0], second, events[1])
            gap_s = min(kept_s, due_s) if due_s >= least_s else kept_s
        return arc(kind, first, events[0], second, events[1], gap_s, planned_s < least_s)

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
        found = arc(link.kind, first, 0, second, 1, min(link.min_s, planned_s), False)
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
        occupation = self._occupation
        by_place: dict[str, list[Use]] = defaultdict(list)
        for train, k in self._calls[station]:
            # A train whose stock has turned takes over the track as it leaves.
            use = occupation.stay(train, k) or Use(
                train.departure_s, train.departure_s, train, k, 0
            )
            for place in self.berth(train, k).places:
                by_place[place].append(use)

        def margin(use: Use) -> Margin:
            stands = use.train.calls[use.position].stands or use.until_s > use.from_s
            return occupation.margin(use.train, use.position, stands=stands)

        def between(first: Use, second: Use) -> list[Arc]:
            turn = occupation.turn(first.train, first.position)
            if (
                turn
                and first.position
                and turn.onward.id == second.train.id
                and not second.position
            ):
                return []
            holder = (turn.feeder, turn.link.from_call) if turn else (first.train, first.position)
            least_s, planned_s = occupation.reoccupation_s(*holder), second.from_s - first.until_s
            kept_s = max(least_s, margin(first).after_s) + margin(second).before_s
            if planned_s >= 0 and (first.train.id, first.position) in self.waiting:
                planned_s = kept_s  # it is the new wait that puts the two in each other's way
            return [self._arc("station", (first, second), (1, 0), (least_s, kept_s, planned_s))]

        daily = self._timetable.daily
        return (Queue(name, uses, between, 1, daily) for name, uses in by_place.items())

    def _line_queues(self, one: str, other: str) -> Iterator[Queue]:
        timetable, occupation = self._timetable, self._occupation
        section = timetable.network.section(one, other)
        by_track: dict[int, list[Use]] = defaultdict(list)
        for here, there in (one, other), (other, one):
            for train, k in self._calls[here]:
                if train.route[k + 1 : k + 2] == (there,):
                    by_track[track_of(section, train.calls[k])].append(passage(train, k))

        def between(first: Use, second: Use) -> list[Arc]:
            uses = first, second
            gaps_s = occupation.least_gap_s(*uses), occupation.kept_gap_s(*uses)
            if not same_way(*uses):
                return [self._arc("opposing", uses, (2, 1), (*gaps_s, apart_s(*uses)))]
            return [
                self._arc("following", uses, (1, 1), (*gaps_s, second.from_s - first.from_s)),
                self._arc("following", uses, (2, 2), (*gaps_s, second.until_s - first.until_s)),
            ]

        for track, uses in by_track.items():
            ways: dict[str, set[TrainKind]] = defaultdict(set)
            for _, _, train, k, _ in uses:
                ways[train.route[k]] |= {occupation.kind(train, k)} if varies(section) else set()
            most = depth(section, [list(kinds) for kinds in ways.values()])
            yield Queue(line_name(section, track), uses, between, most, timetable.daily)


def _due_gap_s(first: Use, own: int, second: Use, other: int) -> int:
    """Between two events as published, each counted from the arrival at its use's call."""

    def due_s(use: Use, event: int) -> int:
        call = use.train.calls[use.position + event // 2]
        return use.shift_s + (call.due_departure_s if event % 2 else call.due_arrival_s)

    return due_s(second, other) - due_s(first, own)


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
