"""The signal blocks of a timetable's line, and the order in which its trains use them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import StationTracks
from trainpath.engine.rules.blocking import (
    SETTING_S,
    block_edges_m,
    even_edges_m,
    has_cab_signals,
    length_m,
    station_block_m,
)
from trainpath.engine.rules.index import calls_by_station
from trainpath.engine.rules.turnrounds import Turnrounds

_ORIGIN_M = 400.0
# Made-up blocks are shortest at the stations, where trains are slow, and grow towards the middle.
_SHORTEST_M, _LONGEST_M, _GROWTH = 200.0, 2000.0, 1.5

Edges = dict[tuple[str, str], tuple[float, ...]]  # of the blocks from one station to the next
_LOOKING_BACK = 8  # for the last user of a block that is not in conflict with this one


class DayWorking(NamedTuple):
    """A train on one day."""

    train: Train
    shift_s: int


class SignalBlock(NamedTuple):
    """Of one train's run. `key` is when the plan has it enter and leave the station or section."""

    resources: tuple[str, ...]
    call: int
    from_m: float
    to_m: float
    key: tuple[int, int]
    heading: str  # the station that it comes from, on the open line
    track: str  # on the open line
    in_cab: bool  # its signal is known to the driver at any distance


def distances_m(timetable: Timetable, train: Train) -> list[float]:
    """How far each call is from the train's origin."""
    sections = (timetable.network.section(*pair) for pair in pairwise(train.route))
    return list(accumulate(map(length_m, sections), initial=0.0))


def leaving_s(turnrounds: Turnrounds, train: Train, k: int) -> int:
    """When a train is done with a call. Stock that turns is handed on in good time."""
    call, turn = train.calls[k], k == len(train.calls) - 1 and turnrounds.after(train.id)
    if not turn:
        return call.departure_s
    handed_s = turn.onward.calls[0].arrival_s + turn.shift_s - SETTING_S
    return max(call.arrival_s, min(call.departure_s, handed_s))


class Signalling:
    def __init__(
        self, timetable: Timetable, workings: Sequence[DayWorking], edges_m: Edges | None = None
    ) -> None:
        self._timetable, self._turnrounds = timetable, Turnrounds(timetable)
        wanted = {station for working in workings for station in working.train.route}
        calls = calls_by_station(timetable.trains)
        self._tracks = {here: StationTracks(timetable, here, calls[here]) for here in wanted}
        self.edges_m = edges_m or _all_edges_m(timetable, workings)

    def blocks(self, working: DayWorking) -> Iterator[SignalBlock]:
        (train, shift_s), network = working, self._timetable.network
        at_m, begins_m, in_cab = distances_m(self._timetable, train), -_ORIGIN_M, False
        for k, call in enumerate(train.calls):
            places = self._tracks[call.station].planned[train.id, k].places
            stay_s = call.arrival_s + shift_s, leaving_s(self._turnrounds, train, k) + shift_s
            yield SignalBlock(places, k, begins_m, at_m[k], stay_s, "", "", in_cab)
            if k == len(train.calls) - 1:
                return
            ends = call.station, train.route[k + 1]
            section = network.section(*ends)
            track = f"{section.start}\0{section.end}\0{track_of(section, call)}"
            edges_m = [at_m[k] + edge_m for edge_m in self.edges_m[ends][:-1]]
            begins_m, in_cab = edges_m[-1], has_cab_signals(section, ends[0] == section.start)
            run_s = stay_s[1], train.calls[k + 1].arrival_s + shift_s
            for n, span_m in enumerate(pairwise(edges_m)):
                name = f"{track}\0{call.station}\0{n}"
                yield SignalBlock((name,), k, *span_m, run_s, call.station, track, in_cab)


def _all_edges_m(timetable: Timetable, workings: Sequence[DayWorking]) -> Edges:
    runs_s: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for train, shift_s in workings:
        for call, following in pairwise(train.calls):
            times_s = call.departure_s + shift_s, following.arrival_s + shift_s
            runs_s[call.station, following.station].append(times_s)
    network = timetable.network
    return {ends: _edges_m(network.section(*ends), ends[0], runs) for ends, runs in runs_s.items()}


def _edges_m(section: Section, entered_at: str, runs_s: list[tuple[int, int]]) -> tuple[float, ...]:
    """There is a block for each train that the plan has in the section at once, or it could
    deadlock.
    """
    edges_m = block_edges_m(section, entered_at == section.start)
    if edges_m is None:
        usual_s = sorted(until_s - from_s for from_s, until_s in runs_s)[len(runs_s) // 2]
        edges_m = _made_up_edges_m(section, max(1, usual_s))
    changes = sorted(pair for run_s in runs_s for pair in zip(run_s, (-1, 1), strict=True))
    most = -min(accumulate(change for _, change in changes))
    return edges_m if most < len(edges_m) else even_edges_m(section, most)


def _made_up_edges_m(section: Section, run_s: int) -> tuple[float, ...]:
    """At the usual train's speed, at least four blocks are run within a headway."""
    whole_m = length_m(section)
    home_m = whole_m - station_block_m(section)
    longest_m = max(_SHORTEST_M, min(_LONGEST_M, whole_m / run_s * section.headway_s / 4))
    ends_m, step_m = [0.0], _SHORTEST_M
    while step_m < longest_m and 2 * (ends_m[-1] + step_m) + _SHORTEST_M <= home_m:
        ends_m.append(ends_m[-1] + step_m)
        step_m *= _GROWTH
    middle_m = home_m - 2 * ends_m[-1]
    count = math.ceil(middle_m / min(step_m, longest_m))
    between_m = (ends_m[-1] + middle_m * n / count for n in range(1, count))
    return (*ends_m, *between_m, *(home_m - end_m for end_m in reversed(ends_m)), whole_m)


def blocks_ahead(blocks: Sequence[tuple[int, SignalBlock]]) -> list[list[int]]:
    """Order trains through the blocks: for each, those of others that must be released first.

    On a track used both ways, a train enters when the last opposing one is out of its last block.
    """
    users: dict[str, list[int]] = defaultdict(list)
    aheads: list[list[int]] = [[] for _ in blocks]

    def wait(index: int, resource: str) -> int | None:
        number, block = blocks[index]
        for other in users[resource][: -_LOOKING_BACK - 1 : -1]:
            if blocks[other][0] == number or _follows(blocks[other][1], block):
                return None if blocks[other][0] == number else other
        return None

    for index in sorted(range(len(blocks)), key=lambda index: blocks[index][1].key):
        block = blocks[index][1]
        for resource in block.resources:
            if (other := wait(index, resource)) is not None:
                aheads[index].append(other)
            users[resource].append(index)
        if block.track and not blocks[index - 1][1].track:
            other = wait(index, block.track)
            if other is not None and blocks[other][1].heading != block.heading:
                aheads[index].append(other)
        if block.track and not blocks[index + 1][1].track:
            users[block.track].append(index)
    return aheads


def _follows(first: SignalBlock, second: SignalBlock) -> bool:
    """Whether the plan has one block's use after another's. In a conflict, neither is."""
    if first.heading and first.heading == second.heading:
        return first.key[0] < second.key[0] and first.key[1] < second.key[1]
    return first.key[1] < second.key[0] or (bool(first.heading) and first.key[1] == second.key[0])
