"""One simulated day as a few plain arrays, which can be read without numba."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from trainpath.engine.model import DAY_S, Timetable
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.solving.records import Records, join

if TYPE_CHECKING:
    from trainpath.engine.simulation.kernels.records import SimulatorState
    from trainpath.engine.simulation.simulator import Simulator

# A place is a `call` of the run, and a `share` of the section that follows it.
POINT = np.dtype(
    [(name, "i4") for name in ("run", "call", "time_s")]
    + [(name, "f4") for name in ("share", "speed_kmh", "energy_kwh")]
)
BLOCKING = np.dtype(
    [(name, "i4") for name in ("run", "call", "from_s", "until_s")]
    + [(name, "f4") for name in ("from_share", "to_share")]
)

_FINEST_S, _MOST_SAMPLES = 2, 1_000_000
_STEADY_SAMPLES = 15  # of which one is kept while the speed stays within a metre a second
_SLICE_S = 1800


@dataclass(frozen=True, kw_only=True, eq=False)
class RecordedRun:
    """A train on one day."""

    train: str
    shift_s: int
    late_s: int  # at its destination
    stations_km: Records
    limits: Records  # corners of km and km/h: the line's under the whole train, or its own
    neighbours: tuple[int, ...]  # the runs just before and after it in some block


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording:
    runs: tuple[RecordedRun, ...]
    points: Records  # by run and time, with one at every arrival and departure
    blockings: Records  # from the clearing of a block's signal until the tail has left it

    def points_of(self, run: int) -> Records:
        runs = self.points["run"]
        return self.points[bisect_left(runs, run) : bisect_right(runs, run)]

    def runs_of(self, train: str | None) -> list[int]:
        """That of the service day comes first."""
        numbers = (number for number, run in enumerate(self.runs) if run.train == train)
        return sorted(numbers, key=lambda number: abs(self.runs[number].shift_s))


def record_day(
    timetable: Timetable,
    randomness: Randomness,
    *,
    seed: int = 0,
    span_s: tuple[int, int] | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Recording:
    """Simulate and record the trains of a span, or else of the service day. Progress is 0 to 1."""
    from trainpath.engine.simulation.simulator import Simulator

    require_range("The day", "the seed", seed, 0, 2**40)
    validate_disturbances(timetable)
    last_s = max((train.departure_s for train in timetable.trains if train.day == 0), default=0)
    simulator = Simulator(timetable, span_s or (0, max(last_s, DAY_S - 1)))
    simulator.draw(randomness, seed)
    running_s = sum(train.arrival_s - train.departure_s for train, _ in simulator.workings)
    every_s = max(_FINEST_S, running_s // _MOST_SAMPLES)
    due_s = int(simulator.state.calls["planned_arrival_s"].max())
    time_s, traces = simulator.first_s, []
    while time_s < due_s:
        progress((time_s - simulator.first_s) / (due_s - simulator.first_s))
        traces.append(simulator.run(time_s, time_s + _SLICE_S, every_s)[1])
        time_s += _SLICE_S
    traces.append(simulator.run_out(time_s, every_s))
    trace = join(traces[-1].dtype, traces)
    order = np.argsort(trace["train"], kind="stable")
    state, numbers = simulator.state, range(len(simulator.workings))
    own = np.split(order, np.searchsorted(trace["train"][order], numbers[1:]))
    return Recording(
        runs=_runs(simulator),
        points=join(POINT, [_points(state, n, trace[own[n]]) for n in numbers]),
        blockings=join(BLOCKING, [_blockings(state, n) for n in numbers]),
    )


def _calls(state: "SimulatorState", run: int) -> Records:
    return state.calls[state.trains["first_call"][run] : state.trains["last_call"][run] + 1]


def _runs(simulator: "Simulator") -> tuple[RecordedRun, ...]:
    state = simulator.state
    owners = np.searchsorted(state.trains["end_block"], np.arange(len(state.blocks)), "right")
    followers = np.repeat(owners, state.blocks["end_ahead"] - state.blocks["first_ahead"])
    neighbours: list[set[int]] = [set() for _ in simulator.workings]
    followers, leaders = followers[state.ahead >= 0], owners[state.ahead[state.ahead >= 0]]
    for one, other in set(zip(followers.tolist(), leaders.tolist(), strict=True)):
        neighbours[one].add(other)
        neighbours[other].add(one)
    return tuple(
        RecordedRun(
            train=train.id,
            shift_s=shift_s,
            late_s=max(0, int(calls["arrival_s"][-1]) - train.calls[-1].due_arrival_s - shift_s),
            stations_km=calls["at_m"] / 1000,
            limits=_limits(state, number),
            neighbours=tuple(sorted(neighbours[number])),
        )
        for number, (train, shift_s) in enumerate(simulator.workings)
        for calls in [_calls(state, number)]
    )


def _limits(state: "SimulatorState", run: int) -> Records:
    train = state.trains[run]
    pieces = state.pieces[train["first_piece"] : train["last_piece"] + 1]
    pieces = pieces[np.diff(pieces["limit_ms"], append=-1) != 0]
    at_m = np.append(0.0, np.repeat(pieces["to_m"], 2)[:-1])
    return np.column_stack([at_m / 1000, np.repeat(pieces["limit_ms"], 2) * 3.6])


def _points(state: "SimulatorState", run: int, trace: Records) -> Records:
    calls = _calls(state, run)
    stood = calls[calls["departure_s"] > calls["arrival_s"]]
    trace = trace[~np.isin(trace["at_m"], calls["at_m"])]
    changes = np.diff(np.ceil(trace["speed_ms"]), prepend=-1, append=-1) != 0
    trace = trace[changes[:-1] | changes[1:] | (np.arange(len(trace)) % _STEADY_SAMPLES == 0)]
    at_m = np.concatenate([calls["at_m"], stood["at_m"], trace["at_m"]])
    time_s = np.concatenate([calls["arrival_s"], stood["departure_s"], trace["time_s"]])
    order = np.lexsort((time_s, at_m))
    at_m = at_m[order]

    points = np.empty(len(order), POINT)
    points["run"], points["time_s"] = run, time_s[order]
    points["share"], points["call"] = np.modf(np.interp(at_m, calls["at_m"], range(len(calls))))
    sampled_m = np.concatenate([[0], trace["at_m"], calls["at_m"][-1:]])
    first_ms = trace["speed_ms"][:1].sum() * (not calls["stands"][0])
    speeds_ms = np.concatenate([[first_ms], trace["speed_ms"], [state.trains["speed_ms"][run]]])
    work_j = np.concatenate([[0], trace["work_j"], [state.trains["work_j"][run]]])
    standing_m = np.concatenate([stood["at_m"], calls["at_m"][calls["stands"]]])
    points["speed_kmh"] = 3.6 * np.interp(at_m, sampled_m, speeds_ms) * ~np.isin(at_m, standing_m)
    points["energy_kwh"] = np.interp(at_m, sampled_m, work_j) / 3.6e6
    return points


def _blockings(state: "SimulatorState", run: int) -> Records:
    """Without the first station's block, which lies before the run."""
    stations_m, train = _calls(state, run)["at_m"], state.trains[run]
    blocks = state.blocks[train["first_block"] + 1 : train["end_block"]]
    start, end = (
        np.interp(blocks[n], stations_m, range(len(stations_m))) for n in ("from_m", "to_m")
    )
    result = np.empty(len(blocks), BLOCKING)
    result["run"], result["call"] = run, (start + end) // 2
    result["from_s"], result["until_s"] = blocks["cleared_s"], blocks["released_s"]
    result["from_share"], result["to_share"] = start - result["call"], end - result["call"]
    return result
