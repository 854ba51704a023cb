"""The timetable's order of trains at every place, worked out when a place is first asked about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.answers import Cause, HoldupKind
from trainpath.engine.dispatch.lines import line_name
from trainpath.engine.dispatch.queues import InheritedClash, KnockOnArc, Queue, arc, depth
from trainpath.engine.dispatch.runs import FreeRun, event_s, plain_run
from trainpath.engine.model import DAY_S, Link, Timetable, Train
from trainpath.engine.model.operations import Hold
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Berth, StationTracks
from trainpath.engine.rules.headway import TrainKind, varies
from trainpath.engine.rules.index import Use, calls_by_station
from trainpath.engine.rules.occupation import Margin, Occupation, apart_s, passage, same_way
from trainpath.engine.rules.pools import overhangs
from trainpath.engine.rules.turnrounds import link_gap_s

# For a train's id and call: each queue that it is in at one place, and where.
_Places = dict[tuple[str, int], list[tuple[Queue, int]]]
Gaps = tuple[int, int, int]  # the least, the kept, and the one in the timetable


class Wait(NamedTuple):
    """One train's departure is at least `gap_s` after another's event, if it can be helped."""

    train: str
    event: int
    other: str
    other_event: int
    gap_s: int
    shift_s: int  # how much later the waiting train's day is
    passengers: int | None = None  # who miss their connection otherwise; None if it binds
    kind: HoldupKind = "connection"

    def is_kept(self, timetable: Timetable) -> bool:
        ready_s = event_s(timetable.train(self.other), self.other_event) + self.gap_s
        return event_s(timetable.train(self.train), self.event) + self.shift_s >= ready_s


def link_wait(link: Link, gap_s: int) -> Wait:
    """The wait that a link asks for. One that has only `gap_s` may stay as short."""
    events = link.to_train, 2 * link.to_call + 1, link.from_train, 2 * link.from_call
    passengers = None if link.binds else link.passengers
    return Wait(*events, min(link.min_s, gap_s), link.days_later * DAY_S, passengers, link.kind)


class OrderedTraffic:
    """Who waits for whom among some trains, if all keep their order, their tracks and the `waits`.

    `waiting` has the calls at which a train that overhangs its loop is yet to be made to wait.
    """

    def __init__(
        self,
        timetable: Timetable,
        trains: Iterable[Train],
        waits: Iterable[Wait],
        waiting: frozenset[tuple[str, int]] = frozenset(),
    ) -> None:
        self._timetable, self.waiting, self.occupation = timetable, waiting, Occupation(timetable)
        self._trains = {train.id: train for train in trains}
        self._calls = calls_by_station(self._trains.values())
        self._runs: dict[str, FreeRun] = {}
        self._tracks: dict[str, StationTracks] = {}
        self._queues: dict[tuple[str, ...], _Places] = {}
        self._arcs: dict[tuple[str, int], list[KnockOnArc]] = {}
        self._clashes: dict[tuple[str, int], list[InheritedClash]] = {}
        self._links: dict[tuple[str, int], list[KnockOnArc]] = defaultdict(list)
        for train_id, event, other, other_event, gap_s, shift_s, _, kind in waits:
            found = KnockOnArc(
                train_id, event, gap_s, shift_s, Cause(kind, other, other_event), False
            )
            self._links[other, other_event].append(found)

    def serves(self, timetable: Timetable) -> bool:
        """Whether a timetable differs from its own in the disturbances only."""
        own = self._timetable
        parts = "trains", "network", "links", "stock", "categories"
        return own.daily == timetable.daily and all(
            getattr(own, name) is getattr(timetable, name)
            or getattr(own, name) == getattr(timetable, name)
            for name in parts
        )

    def run(self, train_id: str) -> FreeRun:
        if train_id not in self._runs:
            self._runs[train_id] = plain_run(self._timetable, self._timetable.train(train_id))
        return self._runs[train_id]

    def tracks_at(self, station: str) -> StationTracks:
        if station not in self._tracks:
            calls = self._calls[station]
            turns = (self.occupation.turn(train, k) for train, k in calls if not k)
            # A track that stock turns on is its feeder's, even if that is not among the trains.
            calls = calls + [
                (turn.feeder, turn.link.from_call)
                for turn in turns
                if turn and turn.feeder.id not in self._trains
            ]
            self._tracks[station] = StationTracks(self._timetable, station, calls, self.waiting)
        return self._tracks[station]

    def berth(self, train: Train, call: int) -> Berth:
        return self.tracks_at(train.route[call]).planned[train.id, call]

    def holds(
        self, train: Train, k: int, berth: Berth, clashes: Mapping[str, int], instant: bool = False
    ) -> tuple[Hold, ...]:
        """A berth as the core's resources, each with its number among the timetable's `clashes`."""
        gap_s = self.occupation.reoccupation_s(train, k)
        return tuple(Hold(name, gap_s, 0, instant, clashes.get(name, 0)) for name in berth.places)

    def choices(self, train: Train, call: int, *, waits: bool) -> list[Berth]:
        """The berths open to a train, its own first."""
        tracks, stay = self.tracks_at(train.route[call]), train.calls[call]
        own = self.berth(train, call)
        usual = tracks.choices(train, call, waits=waits)
        planned_wait = stay.departure_s > stay.arrival_s or (train.id, call) in self.waiting
        if waits != planned_wait and tracks.fouls(train):
            return sorted(usual, key=lambda berth: berth.track != own.track)
        return [own, *(b for b in usual if b.track != own.track or b.places != own.places)]

    def arcs(self, train: Train, event: int) -> list[KnockOnArc]:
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

    def longest_roll_s(self, train_id: str, k: int) -> int:
        """Over the section after a call, without starting and stopping."""
        run = self.run(train_id)
        return longest_roll_s(self._timetable, run.train, k, run.legs[k])

    def _until_out(self, train: Train, k: int) -> Iterator[KnockOnArc]:
        """The first train that fits into a section only once this one is out."""
        for queue, n in self._on_line(train, k):
            first = queue.uses[n]
            second = queue.first_left_out(n, lambda use: self.occupation.share(*use[2:4]))
            if second is not None and second.train is not train:
                yield arc("following", first, 2, second, 1, -self._overlap_s(first, second), False)

    def _overlap_s(self, first: Use, second: Use) -> int:
        """How long two trains that overfill a section may go on doing so."""
        return max(0, first.until_s - second.from_s)

    def _arc(
        self, kind: HoldupKind, uses: tuple[Use, Use], events: tuple[int, int], gaps_s: Gaps
    ) -> KnockOnArc:
        gap_s, (least_s, _, planned_s) = self._gap_s(uses, events, gaps_s), gaps_s
        return arc(kind, uses[0], events[0], uses[1], events[1], gap_s, planned_s < least_s)

    def _gap_s(self, uses: tuple[Use, Use], events: tuple[int, int], gaps_s: Gaps) -> int:
        """Two trains may stay as close as they are published to be, but come no closer."""
        return min(gaps_s[1:])

    def clashes(self, train: Train, event: int) -> list[InheritedClash]:
        """Where it is too close to others, in the stay or the run that an event begins."""
        if (train.id, event) not in self._clashes:
            find = self._on_line if event % 2 else self._in_station
            found = (queue.clash(n) for queue, n in find(train, event // 2))
            self._clashes[train.id, event] = [clash for clash in found if clash]
        return self._clashes[train.id, event]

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
        occupation = self.occupation
        by_place: dict[str, list[Use]] = defaultdict(list)
        for train, k in self._calls[station]:
            # A train whose stock has turned takes over the track as it leaves.
            leaves_s = train.departure_s
            use = occupation.stay(train, k) or Use(leaves_s, leaves_s, train, k, 0)
            for place in self.berth(train, k).places:
                by_place[place].append(use)

        def margin(use: Use) -> Margin:
            stands = use.train.calls[use.position].stands or use.until_s > use.from_s
            return occupation.margin(use.train, use.position, stands=stands)

        def between(first: Use, second: Use) -> list[KnockOnArc]:
            turn = occupation.turn(first.train, first.position)
            if (
                turn
                and first.position
                and (turn.onward.id, 0) == (second.train.id, second.position)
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
        timetable, occupation = self._timetable, self.occupation
        section = timetable.network.section(one, other)
        by_track: dict[int, list[Use]] = defaultdict(list)
        for here, there in (one, other), (other, one):
            for train, k in self._calls[here]:
                if train.route[k + 1 : k + 2] == (there,):
                    by_track[track_of(section, train.calls[k])].append(passage(train, k))

        def between(first: Use, second: Use) -> list[KnockOnArc]:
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


def _places(queues: Iterable[Queue]) -> _Places:
    found: _Places = defaultdict(list)
    for queue in queues:
        for n, use in enumerate(queue.uses):
            found[use.train.id, use.position].append((queue, n))
    return found


_latest: OrderedTraffic | None = None


def traffic_of(timetable: Timetable) -> OrderedTraffic:
    """A timetable's order of trains. The last is kept, since a drag asks again and again."""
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
        waits = (link_wait(k, link_gap_s(timetable, k)) for k in timetable.links if k.binds)
        traffic = _latest = OrderedTraffic(timetable, timetable.trains, waits, waiting)
    return traffic
