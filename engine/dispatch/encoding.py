"""The timetable's front end to the core: a scene as a problem, and a plan as trains again."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from trainpath.engine.cost.passengers import timed_calls
from trainpath.engine.dispatch.core.problem import DispatchProblem, HoldGap, HoldSpacing
from trainpath.engine.dispatch.itinerary import Connection, Itinerary, StandingStock, Ties
from trainpath.engine.dispatch.lines import LineResources, line_name
from trainpath.engine.dispatch.objective import TrainObjective, Weights, missed_cost
from trainpath.engine.dispatch.scene import DispatchScene, Mover
from trainpath.engine.dispatch.traffic import Wait
from trainpath.engine.dispatch.workings import StockWorking, with_feeders
from trainpath.engine.model import Train
from trainpath.engine.model.operations import DelayCost, Event, Hold, Operation
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import line_track

# No train is made later than in the forecast by more than this, plus the longest delay that
# a response by rule has.
_ALLOWANCE_S = 3600


class Encoding:
    """With `fenced`, all other trains are bookings. Without, only the past is, so the movers may
    run into other trains.

    Trains that the timetable has too close may stay so, but for the `strict` calls. When `fenced`,
    they then have to keep their times there; else the checker must say if it has become worse.
    """

    def __init__(
        self,
        scene: DispatchScene,
        movers: Mapping[str, Mover],
        weights: Weights,
        *,
        fenced: bool,
        untouchable: Collection[str] = (),
        sparing: bool = True,
        longest_s: int = 0,
        strict: Collection[tuple[str, int]] = (),
    ) -> None:
        movers = with_feeders(scene, movers)
        self._scene, self._movers, self._weights, self._fenced = scene, movers, weights, fenced
        self._lines = LineResources(scene.timetable)
        self._spacings: dict[str, HoldSpacing] = {}
        self._allowance_s = _ALLOWANCE_S + longest_s
        self._ties = {
            key: Ties(allowance_s=self._allowance_s if fenced else None) for key in movers
        }
        self._strict, self._sparing = strict, sparing
        for mover in movers.values():
            self._tolerate(mover)
        self._onward = {key: onward for key in movers if (onward := self._turn(key))}
        for wait in scene.waits:
            self._tie(wait)
        objectives, itineraries = {}, {}
        for key, mover in movers.items():
            scene.tick()
            if weights.peak_s:
                calls = scene.alone.get(key, mover.run.train).calls
                for k in timed_calls(mover.run.train):
                    self._ties[key].peaks_from_s[2 * k] = calls[k].arrival_s + mover.shift_s
            objective = objectives[key] = TrainObjective(scene, weights, mover, key in untouchable)
            ties = self._ties[key]
            if ties.formed and self._follows_a_struck_train(key):
                # Its working has paid its one fee already.
                leaves_s = mover.run.times_s[1] + mover.shift_s
                ties.costs[1] += (DelayCost(leaves_s + 1, 0, objective.fee),)
            itineraries[key] = Itinerary(scene, self._lines, mover, ties, objective)
        chains = [self._chain(key) for key in movers if not self._ties[key].formed]
        self.workings = [StockWorking([itineraries[key] for key in chain]) for chain in chains]
        trains = tuple(working.operations for working in self.workings)
        wanted = {hold.resource for train in trains for step in train for hold in step.holds}
        bookings = tuple(self._bookings(wanted))
        self.problem = DispatchProblem(
            trains=trains,
            bookings=bookings,
            spacings=self._spacings | self._lines.spacings(),
            fees=[objectives[chain[0]].fee for chain in chains],
            rates=[
                max(objectives[k].rate(movers[k].first // 2) for k in chain) for chain in chains
            ],
            peak_per_s=weights.peak_s,
            comfort=weights.comfort,
        )

    def read(self, events: Sequence[Event]) -> tuple[Train, ...]:
        """The trains that differ from the timetable, those whose runs are over included."""
        paths: list[list[Event]] = [[] for _ in self.workings]
        for event in events:
            paths[event.train].append(event)
        trains = [train for train in self._scene.late if train.id not in self._movers]
        for working, path in zip(self.workings, paths, strict=True):
            trains += working.read(path)
        return tuple(trains)

    def starts_s(self, trains: Sequence[Train]) -> list[list[int | None]]:
        """For each working, when its operations start in the response that has these trains."""
        changed = {train.id: train for train in trains}
        return [working.starts_s(changed) for working in self.workings]

    def _turn(self, key: str) -> str | None:
        """Have a mover's stock hold its track at both ends. Returns the mover that it forms."""
        scene, mover, ties = self._scene, self._movers[key], self._ties[key]
        if (turn := scene.turnrounds.before(key)) and mover.first <= 1:
            feeder, k, shift_s = turn.feeder, turn.link.from_call, mover.shift_s - turn.shift_s
            since_s = scene.forecast_s(feeder.id, 2 * k) + shift_s
            if since_s < scene.now_s:
                berth, clashes = scene.traffic.berth(feeder, k), self._clashes(feeder, 2 * k)
                ties.stock = StandingStock(since_s, scene.traffic.holds(feeder, k, berth, clashes))
        if (turn := scene.turnrounds.after(key)) is None:
            return None
        shift_s = mover.shift_s + turn.shift_s
        if not self._is_free(turn.onward.id, shift_s, 1):
            ties.frees_s = scene.forecast_s(turn.onward.id, 1) + shift_s
            return None
        # The core keeps no gaps between a working and itself.
        came, goes = mover.run.sections[-1], scene.run(turn.onward.id).sections[0]
        ties.turn_s = max(turn.link.min_s, came.crossing_s * (came is goes and came.tracks % 2))
        if scene.keeping is None:
            ties.turn_s = min(ties.turn_s, turn.leaves_s - turn.feeder.arrival_s)
        self._ties[turn.onward.id].formed = True
        return turn.onward.id

    def _chain(self, key: str) -> list[str]:
        chain = [key]
        while chain[-1] in self._onward:
            chain.append(self._onward[chain[-1]])
        return chain

    def _follows_a_struck_train(self, key: str) -> bool:
        while self._ties[key].formed and (turn := self._scene.turnrounds.before(key)):
            if (key := turn.feeder.id) in self._scene.struck:
                return True
        return False

    def _clashes(self, train: Train, event: int) -> dict[str, int]:
        if (train.id, event // 2) in self._strict:
            return {}
        return self._scene.clashes(train.id, event, sparing=self._sparing)

    def _tolerate(self, mover: Mover) -> None:
        train = mover.run.train
        ties = self._ties[train.id]
        self._scene.tick()
        for event in range(max(0, mover.first - 1), len(mover.forecast_s) - 1):
            if clashes := self._clashes(train, event):
                ties.clashes[event] = clashes
                for end in (event, event + 1) if self._fenced else ():
                    ties.ceilings_s[end] = ties.floors_s[end] = (
                        mover.run.times_s[end] + mover.shift_s
                    )

    def _is_free(self, train_id: str, shift_s: int, event: int) -> bool:
        mover = self._movers.get(train_id)
        return mover is not None and mover.shift_s == shift_s and event >= mover.first

    def _tie(self, wait: Wait) -> None:
        scene, binds = self._scene, wait.passengers is None
        if binds and self._onward.get(wait.other) == wait.train and wait.event == 1:
            return
        missed = missed_cost(scene.timetable, self._weights, wait.passengers or 0)
        waiting, awaited = self._movers.get(wait.train), self._movers.get(wait.other)
        if waiting and wait.event >= waiting.first:
            ties, shift_s = self._ties[wait.train], waiting.shift_s - wait.shift_s
            ready_s = scene.forecast_s(wait.other, wait.other_event) + shift_s + wait.gap_s
            hold = None
            if self._is_free(wait.other, shift_s, wait.other_event):
                name, none = f"wait {len(self._spacings)}", HoldGap()
                gaps = (none, HoldGap(max(0, wait.gap_s))), (none, none)
                self._spacings[name] = HoldSpacing(gaps, ordered=True)
                self._ties[wait.other].holds[wait.other_event] += (Hold(name, 0, 0, True),)
                hold = Hold(name, 0, 1, True)
            if not binds:
                ties.connections[wait.event].append(Connection(ready_s, hold, missed))
            elif hold:
                ties.holds[wait.event] += (hold,)
            else:
                ties.floors_s[wait.event] = max(ready_s, ties.floors_s.get(wait.event, ready_s))
        if awaited and wait.other_event >= awaited.first and self._fenced:
            ties, shift_s = self._ties[wait.other], awaited.shift_s + wait.shift_s
            if self._is_free(wait.train, shift_s, wait.event):
                return
            due_s = scene.forecast_s(wait.train, wait.event) + shift_s - wait.gap_s
            if binds:
                event = wait.other_event
                ties.ceilings_s[event] = min(due_s, ties.ceilings_s.get(event, due_s))
            else:
                ties.costs[wait.other_event] += (DelayCost(due_s + 1, 0, missed),)

    def _bookings(self, wanted: set[str]) -> Iterator[tuple[Operation, Operation]]:
        scene, network = self._scene, self._scene.timetable.network
        for place, (from_s, until_s) in self._spans().items():
            scene.tick()
            if len(place) == 1:
                gap_s = scene.occupation.longest_reoccupation_s(place[0])
                for use in scene.occupation.stays(
                    scene.uses, place[0], from_s - gap_s, until_s + gap_s
                ):
                    every = scene.traffic.holds(*use[2:4], scene.traffic.berth(*use[2:4]), {})
                    holds = tuple(hold for hold in every if hold.resource in wanted)
                    if holds and self._is_booked(use, 2 * use.position + 1):
                        yield self._booking(use, 2 * use.position, holds)
                continue
            section = network.section(*place)
            gap_s = reach_s(section)
            for use in scene.uses.between(place[0], place[1], from_s - gap_s, until_s + gap_s):
                track = line_track(section, use)
                if line_name(section, track) in wanted and self._is_booked(
                    use, 2 * use.position + 2
                ):
                    hold = self._lines.hold(use.train, use.position, track)
                    yield self._booking(use, 2 * use.position + 1, (hold,))

    def _spans(self) -> dict[tuple[str, ...], tuple[int, int]]:
        """For each station and section, from when until when a mover may be there."""
        times_s: dict[tuple[str, ...], list[int]] = defaultdict(list)
        now_s = self._scene.now_s
        for mover in self._movers.values():
            calls, route = mover.run.train.calls, mover.run.train.route
            for event in range(max(0, mover.first - 1), len(mover.forecast_s)):
                k, ends = event // 2, min(event + 1, len(mover.forecast_s) - 1)
                place = tuple(sorted(route[k : k + 1 + event % 2]))
                from_s = max(now_s, min(calls[k].arrival_s, calls[k].due_arrival_s) + mover.shift_s)
                until_s = mover.forecast_s[ends] + self._allowance_s if self._fenced else now_s
                times_s[place] += from_s, max(from_s, until_s)
            if self._fenced and (frees_s := self._ties[mover.run.train.id].frees_s) is not None:
                times_s[route[-1:]].append(frees_s)
        return {place: (min(found), max(found)) for place, found in times_s.items()}

    def _is_booked(self, use: Use, last_event: int) -> bool:
        mover = self._movers.get(use.train.id)
        if mover is not None and mover.shift_s == use.shift_s:
            return last_event < mover.first
        at_end = last_event == 2 * len(use.train.calls) - 1
        turn = at_end and self._scene.turnrounds.after(use.train.id)
        if turn and self._is_free(turn.onward.id, use.shift_s + turn.shift_s, 1):
            return False
        arrived = at_end and use.from_s < self._scene.now_s
        return self._fenced or use.until_s < self._scene.now_s or arrived

    def _booking(
        self, use: Use, event: int, holds: tuple[Hold, ...]
    ) -> tuple[Operation, Operation]:
        if clashes := self._clashes(use.train, event):
            holds = tuple(hold._replace(clash=clashes.get(hold.resource, 0)) for hold in holds)
        from_s, until_s, now_s = use.from_s, use.until_s, self._scene.now_s
        begins = Operation(earliest_s=from_s, latest_s=from_s, past=from_s < now_s)
        ends = Operation(earliest_s=until_s, latest_s=until_s, past=until_s < now_s)
        return begins._replace(holds=holds, successors=(1,)), ends
