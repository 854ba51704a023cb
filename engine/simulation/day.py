"""A day in the simulator that can be paused, looked at, and given a new plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trainpath.engine.dispatch import Response
from trainpath.engine.dispatch.responding import clear_conflicts
from trainpath.engine.dispatch.runs import plain_run, retimed
from trainpath.engine.model import Delay, Order, SlowTrain, Timetable, Train
from trainpath.engine.physics.fastest import cross
from trainpath.engine.physics.track import traction_for
from trainpath.engine.physics.traction import KMH
from trainpath.engine.simulation.kernels import records
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.simulation.simulator import Simulator
from trainpath.engine.solving import Options
from trainpath.engine.solving.records import NEVER, Record


class SimulatedDay:
    """A day on an excerpt. Its marks and restrictions all happen, but a dispatcher learns of a
    mark only when the train gets there, and of a restriction from its `known_s`.

    The same seed, and the same plans adopted at the same times, give the same day.
    """

    def __init__(self, timetable: Timetable, randomness: Randomness, seed: int) -> None:
        self.timetable = self.plan = timetable
        self.simulator = Simulator(timetable, (-NEVER, NEVER))
        self.simulator.draw(randomness, seed)
        self.now_s = self.simulator.first_s

    def run_until(self, time_s: int) -> None:
        self.simulator.run(self.now_s, time_s)
        self.now_s = max(self.now_s, time_s)

    def finish(self) -> None:
        self.simulator.run_out(self.now_s)
        self.now_s = max(self.now_s, int(np.max(self.simulator.state.calls["departure_s"])) + 1)

    def as_run(self) -> Timetable:
        """With the times of the simulator, and for what is still to come those of `state`."""
        return self.timetable.with_trains(
            self._expected(number, NEVER, committing=False)
            for number in range(len(self.plan.trains))
        )

    def state(self, horizon_s: int | None = None) -> Timetable:
        """What a dispatcher sees: the past, and each train's future if it had the line to itself.

        Trains due to enter beyond the horizon are left out. The others' entrance delays are known.
        What a train has a clear signal for counts as done.
        """
        until_s = NEVER if horizon_s is None else self.now_s + horizon_s
        return self._state(until_s, until_s)

    def advise(
        self,
        options: Options,
        criterion: str,
        *,
        horizon_s: int | None = None,
        orders: Sequence[Order] = (),
        keeping: Timetable | None = None,
    ) -> Response:
        """The method "keep-order" keeps that of the plan in force, or of `keeping`."""
        state, plan = self.state(horizon_s), keeping or self.plan
        return clear_conflicts(state, plan, options, criterion=criterion, orders=orders)

    def adopt(self, advice: Response) -> bool:
        """Make advice of this moment the plan in force. Trains that it has not seen fit in as they
        come. False, and nothing changes, if there is no way for them.
        """
        if advice.status == "none":
            return False
        advised = advice.apply(advice.base)
        plan = self._state(NEVER, -NEVER).with_trains(advised.trains)
        if len(plan.trains) > len(advised.trains):
            unseen = plan.train_by_id.keys() - advised.train_by_id.keys()
            fitted = clear_conflicts(plan, plan, Options(method="keep-order"), giving_way=unseen)
            if fitted.status == "none":
                return False
            plan = fitted.apply(plan)
        self.plan = self.timetable.with_trains(plan.trains)
        self.simulator = self.simulator.replanned(self.plan)
        # The rest keep aiming at the timetable, which they may do better than a forecast thinks.
        held = {train.train for train in advice.cost.affected} if advice.cost else set()
        self.simulator.aim_at(train for train in self.timetable.trains if train.id not in held)
        return True

    def defer(self, trains: Sequence[Train]) -> None:
        """Give trains that have not entered yet later times, in the timetable and in the plan."""
        self.timetable = self.timetable.with_trains(trains)
        self.plan = self.plan.with_trains(trains)
        self.simulator = self.simulator.replanned(self.plan)

    def _state(self, seen_until_s: int, known_until_s: int) -> Timetable:
        timetable, state = self.timetable, self.simulator.state
        trains, reached = {}, {}
        for number, (train, _) in enumerate(self.simulator.workings):
            head, due_s = state.trains[number], train.calls[0].due_arrival_s
            if due_s <= seen_until_s or head["phase"] != records.AWAITED:
                trains[train.id] = self._expected(number, known_until_s, committing=True)
                reached[train.id] = int(head["call"] - head["first_call"])

        def has_shown(mark: Delay | SlowTrain) -> bool:
            if mark.train not in trains:
                return False
            due_s = timetable.train(mark.train).calls[mark.call].due_arrival_s
            coming = isinstance(mark, Delay) and mark.kind == "arrival"
            return due_s <= self.now_s and reached[mark.train] >= mark.call - coming

        return replace(
            timetable,
            trains=tuple(trains.values()),
            links=tuple(k for k in timetable.links if {k.from_train, k.to_train} <= trains.keys()),
            restrictions=tuple(
                r for r in timetable.restrictions if (r.known_s or -NEVER) <= self.now_s
            ),
            delays=tuple(filter(has_shown, timetable.delays)),
            slow_trains=tuple(filter(has_shown, timetable.slow_trains)),
            now_s=self.now_s,
        )

    def _expected(self, number: int, known_until_s: int, *, committing: bool) -> Train:
        state, planned = self.simulator.state, self.simulator.workings[number].train
        train, head = self.timetable.train(planned.id), state.trains[number]
        calls = state.calls[head["first_call"] : head["last_call"] + 1]
        times_s = np.column_stack((calls["arrival_s"], calls["departure_s"])).ravel().tolist()
        done = times_s.index(NEVER) if NEVER in times_s else len(times_s)
        committed = max(done, self._cleared(head)) if committing else done
        run = plain_run(self.timetable, train)
        floors_s = [min(time_s, self.now_s - committing) for time_s in times_s[:committed]]
        floors_s += (max(time_s, self.now_s) for time_s in run.times_s[committed:])
        if committed == 0:
            late_s = int(calls["late_s"][0]) * (run.times_s[0] <= known_until_s)
            floors_s[0] = max(self.now_s, run.times_s[0] + late_s)
        elif committed % 2 == 0 and committed < len(floors_s):
            soonest_s = self._soonest_s(train, head, calls[committed // 2])
            floors_s[committed] = max(floors_s[committed], soonest_s)
        # The arrival that it is running to is known from where it is, not from when it left.
        times_s = run.alone_s(floors_s, pinned=range(committed | 1))
        return _on_tracks(retimed(train, times_s), planned, committed)

    def _cleared(self, head: Record) -> int:
        """How many of its events it has done, or has a clear signal for."""
        if head["phase"] != records.RUNNING:
            return 0
        last = int(head["authority"]) - 1
        k = int(self.simulator.state.blocks["call"][last])
        arrival, station = 2 * (k - int(head["first_call"])), self.simulator.state.calls["block"][k]
        if last > station:
            return arrival + 2
        # It may yet get a clear way out, so it is not taken to stop until it is in the station.
        return arrival + (int(head["head"]) > last)

    def _soonest_s(self, train: Train, head: Record, call: Record) -> int:
        """Flat out, from where it is now and the speed that it has."""
        traction = traction_for(self.timetable, train)
        at_m, speed_ms, end_m = float(head["at_m"]), float(head["speed_ms"]), float(call["at_m"])
        pieces, taken_s = self.simulator.state.pieces[head["piece"] : head["last_piece"] + 1], 0.0
        for to_m, limit_ms, ceiling_ms, permille in pieces.tolist():
            if (to_m := min(to_m, end_m)) < at_m + 0.01:
                continue
            if call["booked"]:
                ceiling_ms = min(ceiling_ms, math.sqrt(2 * traction.braking_ms2 * (end_m - to_m)))
            piece = to_m - at_m, limit_ms * KMH, permille
            passage = cross(traction, piece, min(speed_ms, limit_ms), ceiling_ms)
            at_m, speed_ms, taken_s = to_m, passage.exit_ms, taken_s + passage.time_s
        return self.now_s + round(taken_s)


def _on_tracks(train: Train, planned: Train, committed: int) -> Train:
    """It has used the tracks of the plan in force so far."""
    calls = list(train.calls)
    for k, (call, used) in enumerate(zip(train.calls, planned.calls, strict=True)):
        track = used.track if 2 * k < committed else call.track
        line_track = used.line_track if 2 * k + 1 < committed else call.line_track
        if (track, line_track) != (call.track, call.line_track):
            calls[k] = replace(call, track=track, line_track=line_track)
    return replace(train, calls=tuple(calls))
