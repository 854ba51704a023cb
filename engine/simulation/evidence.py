"""Where the published timetable proves the simulator's guesses wrong, the timetable stands.

Signals that were made up give way to trains that are published closer than they allow, and guessed
stock to running times that it could not keep. No new path gains by either.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from trainpath.engine.model import Call, Timetable
from trainpath.engine.physics.driving import TimedStretch
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.legs import Leg
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Occupation, apart_s, is_due_to_stand
from trainpath.engine.simulation.blocks import DayWorking, SignalBlock
from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.simulation.kernels.signals import CLEARS_AFTER_S
from trainpath.engine.solving.records import NOBODY

_MOST_HASTE = 12.0
_SPARE = 1.02  # so that it can also change speed between its timing points
_NEAR_S = 600


def haste(schedule: TimedStretch, calls: Sequence[Call], legs: Sequence[Leg]) -> float:
    """How much faster than real time a stretch is run, so that its proven times can be kept."""
    proven = [
        leg.floor_s / max(1, call.proven_run_s)
        for call, leg in zip(calls, legs, strict=True)
        if call.proven_run_s is not None
    ]
    if not proven:
        return 1.0
    least_s = list(accumulate(least_times_s(schedule.stretch), initial=0.0))
    times_s = (0, *schedule.times_s)
    needed = max(
        (least_s[end] - least_s[first]) / max(1, times_s[end] - times_s[first])
        for end in range(1, len(times_s))
        for first in range(end)
    )
    return max(1.0, min(needed, max(proven), _MOST_HASTE) * (_SPARE if needed > 1 else 1))


def published_close(
    timetable: Timetable,
    workings: Sequence[DayWorking],
    blocks: Sequence[tuple[int, SignalBlock]],
    aheads: Sequence[Sequence[int]],
) -> Iterator[tuple[int, int]]:
    """Each block and a place among those ahead of it, where the two trains are published closer
    than a search would bring them, on a gap that was inferred.
    """
    occupation, network = Occupation(timetable), timetable.network
    if not any(s.inferred for places in (network.stations, network.sections) for s in places):
        return
    known: dict[tuple[int, int, int, int, bool], bool] = {}
    for index, (number, block) in enumerate(blocks):
        for place, other in enumerate(aheads[index]):
            leader, before = blocks[other]
            if block.key[0] - before.key[1] > _NEAR_S:
                continue
            key = number, block.call, leader, before.call, bool(block.track)
            if key not in known:
                first = _as_due(workings[leader], before)
                known[key] = _are_close(occupation, first, _as_due(workings[number], block), key[4])
            if known[key]:
                yield index, place


def _as_due(working: DayWorking, block: SignalBlock) -> Use:
    (train, shift_s), k = working, block.call
    times_s = train.calls[k].due_arrival_s, train.calls[k].due_departure_s
    if block.track:
        times_s = times_s[1], train.calls[k + 1].due_arrival_s
    return Use(times_s[0] + shift_s, times_s[1] + shift_s, train, k, shift_s)


def _are_close(occupation: Occupation, first: Use, second: Use, on_line: bool) -> bool:
    if first.train.request or second.train.request:
        return False
    if on_line:
        kept_s = occupation.kept_gap_s(first, second)
        return 0 <= apart_s(first, second) < kept_s > occupation.least_gap_s(first, second)
    station = occupation.timetable.network.station(first.train.route[first.position])
    if "reoccupation_s" not in station.inferred:
        return False
    ahead, behind = (
        occupation.margin(train, k, stands=is_due_to_stand(train.calls[k]))
        for _, _, train, k, _ in (first, second)
    )
    return 0 <= second.from_s - first.until_s < ahead.after_s + behind.before_s


def give_way(
    state: SimulatorState, alone: SimulatorState, close: Sequence[tuple[int, int]]
) -> None:
    """Have each of those blocks wait for an earlier one of the same train, that on a calm day is
    released in time. `alone` is such a day, with no train in another's way.
    """
    needed_s, released_s = alone.blocks["cleared_s"].tolist(), alone.blocks["released_s"].tolist()
    firsts = set(state.trains["first_block"].tolist())
    for index, place in close:
        slot = state.blocks["first_ahead"][index] + place
        other = int(state.ahead[slot])
        while other not in firsts and released_s[other] + CLEARS_AFTER_S > needed_s[index]:
            other -= 1
        state.ahead[slot] = (
            other if released_s[other] + CLEARS_AFTER_S <= needed_s[index] else NOBODY
        )
