"""One train as a graph of operations, and its run read back from a path through that graph.

At each station it stands on a track and then enters the section, or enters it at once and holds a
station track for the instant of passing. The path's events are so its arrivals and departures.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from trainpath.engine.dispatch.forecasting import LONGEST_SIGNAL_WAIT_S
from trainpath.engine.dispatch.lines import LineResources, SectionWay, passages
from trainpath.engine.dispatch.objective import TrainObjective, nominal_s
from trainpath.engine.dispatch.runs import retimed
from trainpath.engine.dispatch.scene import DispatchScene, Mover
from trainpath.engine.model import DAY_S, Train
from trainpath.engine.model.operations import DelayCost, Event, Hold, Operation
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Berth

_MOST_TRACKS = 4  # offered at one call
_SHORTEST_STOP_S = 30  # for an extra one


class Meaning(NamedTuple):
    """What an operation's start is in the train's run."""

    call: int
    arrives: bool = False
    leaves: bool = False
    berth: Berth | None = None
    line_track: int | None = None
    detour: int = 0  # 0 for the most natural choice: its own track, full speed, connections kept
    by_line: bool = False  # its line track decides its berth


class Connection(NamedTuple):
    """It is kept by leaving from `ready_s`, and with the hold if the feeder can still move."""

    ready_s: int
    hold: Hold | None
    missed: float


class StandingStock(NamedTuple):
    """A train's stock that already stands at its origin."""

    since_s: int
    holds: tuple[Hold, ...]


class _Approach(NamedTuple):
    """Into a station: the operations that come, or stand there, and the only way on if any."""

    coming: list[int]
    standing: list[int]
    line_track: int | None = None


@dataclass
class Ties:
    """What other trains ask of each event."""

    floors_s: dict[int, int] = field(default_factory=dict)
    ceilings_s: dict[int, int] = field(default_factory=dict)
    holds: dict[int, tuple[Hold, ...]] = field(default_factory=lambda: defaultdict(tuple))
    costs: dict[int, tuple[DelayCost, ...]] = field(default_factory=lambda: defaultdict(tuple))
    connections: dict[int, list[Connection]] = field(default_factory=lambda: defaultdict(list))
    peaks_from_s: dict[int, int] = field(default_factory=dict)
    clashes: dict[int, dict[str, int]] = field(default_factory=dict)  # by event, then resource
    allowance_s: int | None = None  # how much later than in the forecast it may be
    # The turnround before it: its feeder is still to come, in the same working, or has come.
    formed: bool = False
    stock: StandingStock | None = None
    # The one after it: the least time until the same working goes on, or when another train does.
    turn_s: int | None = None
    frees_s: int | None = None


class Itinerary:
    def __init__(
        self,
        scene: DispatchScene,
        lines: LineResources,
        mover: Mover,
        ties: Ties,
        costs: TrainObjective,
    ) -> None:
        self._scene, self._lines, self._ties, self._objective = scene, lines, ties, costs
        self.mover, self._run, self._weights = mover, mover.run, costs.weights
        self._planned_s = [time_s + mover.shift_s for time_s in mover.run.times_s]
        self._floors_s = self._find_floors()
        self._operations: list[Operation] = []
        self._successors: list[list[int]] = []
        self.meanings: list[Meaning] = []
        self._ends: list[int] = []
        self._add((), *self._start())
        if self._weights.prizes_calm:
            self._add_rest(calm=True)
        self._add_rest(calm=False)
        self._add_end()

    @property
    def operations(self) -> tuple[Operation, ...]:
        pairs = zip(self._operations, self._successors, strict=True)
        return tuple(operation._replace(successors=tuple(onward)) for operation, onward in pairs)

    def read(self, events: Sequence[Event]) -> Train:
        """The train itself if nothing about it has changed."""
        run, train, shift_s = self._run, self._run.train, self.mover.shift_s
        times_s = [time_s - shift_s for time_s in self.mover.forecast_s]
        tracks: dict[int, int | None] = {}
        line_tracks = {}
        for time_s, _, operation in events:
            k, arrives, leaves, berth, line_track, _, by_line = self.meanings[operation]
            if arrives:
                times_s[2 * k] = time_s - shift_s
            if leaves:
                times_s[2 * k + 1] = time_s - shift_s
            if berth is not None and berth.track != self._scene.traffic.berth(train, k).track:
                tracks[k] = None if by_line else berth.track
            if line_track is not None and line_track != run.line_tracks[k]:
                line_tracks[k] = line_track
        if self.mover.first == 0:
            times_s[0] = times_s[1] - run.dwells_s[0]  # it stands clear until it is wanted
        times_s[-1] = times_s[-2] + run.dwells_s[-1]
        if times_s == run.times_s and not tracks and not line_tracks:
            return train
        calls = list(retimed(train, times_s).calls)
        for k, track in tracks.items():
            calls[k] = replace(calls[k], track=track)
        for k, line in line_tracks.items():
            usual = line == run.sections[k].usual_track(train.route[k])
            calls[k] = replace(calls[k], line_track=None if usual else line)
        return replace(train, calls=tuple(calls))

    def starts_s(self, train: Train) -> list[int | None]:
        """When each operation starts if it runs like this train; None for those not taken."""
        shift_s, run, found = self.mover.shift_s, self._run, []
        for k, arrives, leaves, berth, line_track, _, by_line in self.meanings[1:-1]:
            call, usual = train.calls[k], self._scene.traffic.berth(run.train, k)
            taken = berth is None or berth.track == (call.track or usual.track)
            if by_line and berth is not None:
                wrong = self._scene.traffic.occupation.is_on_wrong_line(train, k)
                taken = berth == self._line_berths(k, wrong, waits=not leaves)[0]
            if leaves:
                taken &= line_track == track_of(run.sections[k], call)
                taken &= not arrives or call.arrival_s == call.departure_s
            time_s = call.departure_s if leaves else call.arrival_s
            found.append(time_s + shift_s if taken else None)
        ends_s = max(train.calls[-1].departure_s + shift_s, self._operations[-1].earliest_s)
        return [self._operations[0].earliest_s, *found, ends_s]

    def _find_floors(self) -> list[int]:
        """A train that is late anyway may also go back to before what was last decided for it."""
        run, shift_s = self._run, self.mover.shift_s
        floors_s: list[int] = []
        late = self.mover.forecast_s != self._planned_s
        for call in run.train.calls:
            arrival_s, departure_s = call.arrival_s, call.departure_s
            if late:
                arrival_s = min(arrival_s, call.due_arrival_s)
                departure_s = min(departure_s, call.due_departure_s)
            floors_s += arrival_s, max(departure_s, call.held_until_s or departure_s)
        for event, floor_s in run.floors_s.items():
            floors_s[event] = max(floors_s[event], floor_s)
        floors_s = [max(self._scene.now_s, floor_s + shift_s) for floor_s in floors_s]
        for event, floor_s in self._ties.floors_s.items():
            floors_s[event] = max(floors_s[event], floor_s)
        if self._ties.formed or self._ties.stock:
            entry_s = run.floors_s.get(0, run.train.calls[0].due_arrival_s)
            floors_s[1] = max(floors_s[1], entry_s + shift_s + run.dwells_s[0])
        return floors_s

    def _add(self, before: Sequence[int], meaning: Meaning, operation: Operation) -> int:
        for index in before:
            self._successors[index].append(len(self._operations))
        self._operations.append(operation)
        self._successors.append([])
        self.meanings.append(meaning)
        return len(self._operations) - 1

    def _start(self) -> tuple[Meaning, Operation]:
        """Where it is at now: not there yet, in a station, or in a section."""
        first, run, times_s = self.mover.first, self._run, self.mover.forecast_s
        if stock := self._ties.stock:
            since_s = stock.since_s
            start = Operation(earliest_s=since_s, latest_s=since_s, past=True, holds=stock.holds)
            return Meaning(0), start
        if first == 0 or self._ties.formed:
            return Meaning(0), Operation(earliest_s=self._floors_s[0], planned_s=self._planned_s[0])
        k, since_s = (first - 1) // 2, times_s[first - 1]
        was_late = times_s[:first] != self._planned_s[:first]
        start = Operation(
            earliest_s=since_s, latest_s=since_s, past=True, planned_s=since_s - was_late
        )
        if first % 2:
            berth = self._scene.traffic.berth(run.train, k)
            dwell_s = max(run.dwells_s[k], not run.train.calls[k].stop)
            return Meaning(k), start._replace(least_s=dwell_s, holds=self._berth_holds(k, berth))
        starts = run.stops[k] or times_s[2 * k + 1] > times_s[2 * k]
        least_s, ends_by_s = run.least_s[k], None
        until_s = self._furthest_s(first)
        for work in self._scene.works.on(run.sections[k], run.line_tracks[k], since_s, until_s):
            if work.binds(since_s, times_s[first]):
                least_s = max(least_s, work.least_s or 0)
            elif work.binds(since_s, until_s) and (work.least_s is None or work.least_s > least_s):
                ends_by_s = work.from_s if ends_by_s is None else min(ends_by_s, work.from_s)
        way = SectionWay(run.line_tracks[k], least_s, ends_by_s=ends_by_s)
        running = self._on_section(start, k, way, starts, calm=False)
        if running.pace:
            # It cannot be held back any more, but it can go on into the station and wait there.
            (_, rolling), (stopped_s, stopped) = running.pace[-2:]
            long_s = stopped_s + LONGEST_SIGNAL_WAIT_S
            pace = (*running.pace, (long_s, stopped), (long_s + 1, 2 * stopped - rolling))
            running = running._replace(pace=pace)
        return Meaning(k), running

    def _add_rest(self, *, calm: bool) -> None:
        """All the way to the destination. A `calm` train is nowhere faster than it is planned."""
        run, first, last = self._run, self.mover.first, len(self._run.sections)
        there = bool(first % 2 or self._ties.formed or self._ties.stock)
        came_on = run.line_tracks[first // 2 - 1] if first > 1 else 0
        coming, began = {came_on: [0]}, len(self._operations)
        for k in range(first // 2, last + 1):
            ways, coming = self._ways_in(k, coming, there), {}
            for way in ways:
                for index in self._add_call(k, way, calm):
                    coming.setdefault(self.meanings[index].line_track or 0, []).append(index)
            there = False
        for index in self._successors[0] if self._weights.prizes_calm else ():
            if index >= began:
                self._operations[index] = self._entering(self._operations[index], calm)

    def _ways_in(self, k: int, coming: dict[int, list[int]], there: bool) -> list[_Approach]:
        """From the operations on each line track. Without a crossover, each is a way of its own."""
        ways: dict[int | None, _Approach] = {}
        for track, indices in coming.items():
            only = self._scene.crossovers.onward_track(self._run, k, track)
            way = ways.setdefault(only, _Approach([], [], only))
            (way.standing if there else way.coming).extend(indices)
        return list(ways.values())

    def _add_call(self, k: int, way: _Approach, calm: bool) -> list[int]:
        """Standing at a station or passing it, and the section after it; returns the latter."""
        run, (coming, standing, only), last = self._run, way, len(self._run.sections)
        may_pass = bool(coming) and not run.dwells_s[k]
        if may_pass and run.stops[k] and 0 < k < last:
            # Where it does not fit, a stop of no length differs from a wait.
            may_pass = self._scene.traffic.tracks_at(run.train.route[k]).fouls(run.train)
        if coming and (run.dwells_s[k] or k > 0):
            standing = [self._add(coming, *pair) for pair in self._stands(k, only)]
        if k == last:
            self._ends += standing
            return []
        onward = []
        for meaning, start in self._passes(k, only) if may_pass else ():
            onward += self._add_sections(coming, meaning, start, (run.stops[k], only), calm)
        if standing:
            meaning, start = Meaning(k, leaves=True), self._at(2 * k + 1, Operation())
            turned = k == 0 and (self._ties.formed or bool(self._ties.stock))
            if turned:
                start = start._replace(holds=start.holds + self._ties.holds.get(0, ()))
            starts = run.stops[k] or not turned
            onward += self._add_sections(standing, meaning, start, (starts, only), calm)
        return onward

    def _entering(self, operation: Operation, calm: bool) -> Operation:
        """The first operation of one of the two ways on."""
        start = self._operations[0]
        if not calm:
            return operation._replace(price=operation.price + self._objective.catch_up)
        calm_s = start.earliest_s + (start.nominal_s or 0) + operation.approach_s
        return operation._replace(earliest_s=max(operation.earliest_s, calm_s))

    def _add_end(self) -> None:
        k = len(self._run.sections)
        # The costs of arriving are here too, so that the core knows the train's haste.
        costs = self._objective.arrivals[k]
        dwell_s = self._run.dwells_s[k]
        costs = tuple(cost._replace(threshold_s=cost.threshold_s + dwell_s) for cost in costs)
        end = Operation(earliest_s=self._floors_s[-2], planned_s=self._planned_s[-1], costs=costs)
        if (frees_s := self._ties.frees_s) is not None:
            # Its arrival has been charged. These costs only tell its haste, once it is that late.
            frees_s = max(frees_s, end.earliest_s)
            costs = tuple(DelayCost(frees_s + dwell_s, cost.per_s) for cost in costs)
            end = Operation(earliest_s=frees_s, costs=costs)
        self._add(self._ends, Meaning(k), end)

    def _stands(self, k: int, only: int | None) -> Iterator[tuple[Meaning, Operation]]:
        run, extra = self._run, 0 < k < len(self._run.sections) and not self._run.stops[k]
        unplanned = 0 < k < len(run.sections) and not run.train.calls[k].stands
        planned_s = self._planned_s[2 * k + 1] - self._planned_s[2 * k]
        shortest_s = min(planned_s or _SHORTEST_STOP_S, _SHORTEST_STOP_S)
        base = self._at(2 * k, Operation())._replace(
            least_s=max(run.dwells_s[k], extra * shortest_s),
            approach_s=run.legs[k - 1].stop_s * extra,
        )
        turns = k == len(run.sections) and self._turns
        if turns:
            base = base._replace(least_s=self._ties.turn_s or 0)
        waits = bool(run.dwells_s[k]) or k < len(run.sections) or turns
        by_line = self._is_by_line(k, only)
        for detour, berth in enumerate(self._berths(k, only, waits=waits)):
            yield (
                Meaning(k, arrives=True, berth=berth, detour=detour, by_line=by_line),
                base._replace(
                    holds=base.holds + self._berth_holds(k, berth),
                    price=self._objective.stop * unplanned
                    + self._weights.other_track * (detour > 0),
                    planned_s=self._planned_s[2 * k] - unplanned,
                ),
            )

    def _passes(self, k: int, only: int | None) -> Iterator[tuple[Meaning, Operation]]:
        base = self._at(2 * k + 1, self._at(2 * k, Operation()))
        by_line = self._is_by_line(k, only)
        for detour, berth in enumerate(self._berths(k, only, waits=False)):
            holds = base.holds + self._berth_holds(k, berth, instant=True)
            yield (
                Meaning(k, arrives=True, leaves=True, berth=berth, detour=detour, by_line=by_line),
                base._replace(holds=holds, price=self._weights.other_track * (detour > 0)),
            )

    def _at(self, event: int, operation: Operation) -> Operation:
        """The operation, starting with that event, and perhaps with the one before it too."""
        ties, k = self._ties, event // 2
        again = operation.planned_s is not None
        costs = ties.costs.get(event, ())
        if event % 2 == 0 and (k < len(self._run.sections) or self._turns):
            costs += self._objective.arrivals.get(k, ())
        furthest_s = None if ties.allowance_s is None else self._furthest_s(event)
        bounds_s = (furthest_s, ties.ceilings_s.get(event), operation.latest_s)
        return Operation(
            earliest_s=max(self._floors_s[event - again : event + 1]),
            latest_s=min((time_s for time_s in bounds_s if time_s is not None), default=None),
            holds=operation.holds + ties.holds.get(event, ()),
            costs=operation.costs + costs,
            planned_s=self._planned_s[event - again],
            peak_from_s=ties.peaks_from_s.get(event - again),
        )

    def _furthest_s(self, event: int) -> int:
        allowance_s = self._ties.allowance_s or DAY_S // 2
        return self.mover.forecast_s[event] + allowance_s

    @property
    def _turns(self) -> bool:
        return self._ties.turn_s is not None or self._ties.frees_s is not None

    def _is_by_line(self, k: int, only: int | None) -> bool:
        network = self._scene.timetable.network
        if only is None or not network.is_plain_halt(self._run.train.route[k]):
            return False
        return not any(order.track for order in self._scene.orders_at(self._run.train.id, k))

    def _line_berths(self, k: int, wrong_line: bool, *, waits: bool) -> list[Berth]:
        train, traffic = self._run.train, self._scene.traffic
        if wrong_line == traffic.occupation.is_on_wrong_line(train, k):
            return traffic.choices(train, k, waits=waits)[:1]
        tracks = traffic.tracks_at(train.route[k])
        return tracks.choices(train, k, waits=waits, wrong_line=wrong_line)[:1]

    def _berths(self, k: int, only: int | None, *, waits: bool) -> list[Berth]:
        """`only` is the line track that it has to go on by."""
        train, traffic = self._run.train, self._scene.traffic
        if self._is_by_line(k, only):
            wrong_line = only != self._run.sections[k].usual_track(train.route[k])
            return self._line_berths(k, wrong_line, waits=waits)
        for order in self._scene.orders_at(train.id, k):
            if order.track is not None:
                tracks = traffic.tracks_at(train.route[k])
                return [tracks.on_track(train, k, order.track, waits=waits)]
        return traffic.choices(train, k, waits=waits)[:_MOST_TRACKS]

    def _berth_holds(self, k: int, berth: Berth, *, instant: bool = False) -> tuple[Hold, ...]:
        clashes = self._ties.clashes.get(2 * k, {})
        return self._scene.traffic.holds(self._run.train, k, berth, clashes, instant)

    def _add_sections(
        self,
        before: list[int],
        meaning: Meaning,
        start: Operation,
        leaving: tuple[bool, int | None],
        calm: bool,
    ) -> list[int]:
        """`leaving` says whether it starts from rest, and the only line track that it can take."""
        k, run, scene, (starts, only), added = meaning.call, self._run, self._scene, leaving, []
        until_s = self._furthest_s(2 * k + 2)
        for way in passages(scene.works, scene.crossovers, run, k, start.earliest_s, until_s):
            if only not in (None, way.track):
                continue
            other = way.track != run.line_tracks[k]
            running = self._on_section(start, k, way, starts, calm)
            if (
                running.ends_by_s is not None
                and running.earliest_s + running.least_s > running.ends_by_s
            ):
                continue
            if other:
                running = running._replace(
                    price=running.price + self._weights.other_track,
                    planned_s=running.earliest_s - 1,
                )
            detour = meaning.detour + 30 * other + (way.least_s > run.least_s[k])
            for dropped, operation in enumerate(self._connecting(2 * k + 1, running)):
                chosen = meaning._replace(line_track=way.track, detour=detour + dropped)
                added.append(self._add(before, chosen, operation))
        return added

    def _on_section(
        self, start: Operation, k: int, way: SectionWay, starts: bool, calm: bool
    ) -> Operation:
        run, train = self._run, self._run.train
        added_s = run.legs[k].additions_s(starts, run.stops[k + 1])
        planned_s = max(way.least_s, nominal_s(run, k))
        line = self._lines.hold(train, k, way.track)
        if clash := self._ties.clashes.get(2 * k + 1, {}).get(line.resource):
            line = line._replace(clash=clash)
        if way.earliest_s is not None:
            start = start._replace(earliest_s=max(start.earliest_s, way.earliest_s))
        if way.latest_s is not None and (start.latest_s is None or way.latest_s < start.latest_s):
            start = start._replace(latest_s=way.latest_s)
        return start._replace(
            least_s=max(0, (planned_s if calm else way.least_s) + added_s),
            ends_by_s=way.ends_by_s,
            holds=(*start.holds, line),
            pace=self._objective.pace(k, starts, added_s),
            nominal_s=max(1, planned_s + added_s),
        )

    def _connecting(self, event: int, operation: Operation) -> Iterator[Operation]:
        """It keeps all its connections, all but the last to be ready, and so on down to none."""
        connections = sorted(self._ties.connections.get(event, ()), key=lambda c: c.ready_s)
        if not connections:
            yield operation
            return
        for count in range(len(connections), -1, -1):
            kept = connections[:count]
            yield operation._replace(
                earliest_s=max([operation.earliest_s, *(c.ready_s for c in kept if not c.hold)]),
                holds=(*operation.holds, *(c.hold for c in kept if c.hold)),
                price=operation.price + sum(c.missed for c in connections[count:]),
            )
