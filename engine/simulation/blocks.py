"""The signal blocks of a timetable's line, and the order in which its trains use them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.berths import Yard

_STATION_M = 400.0  # a station's block ends where trains stop, and is at most 40 % of the section
_SHORTEST_M, _LONGEST_M = 300.0, 2000.0

Counts = dict[tuple[str, str], int]  # of the blocks of each section


class Working(NamedTuple):
    """A train on one day."""

    train: Train
    shift_s: int


class Block(NamedTuple):
    """Of one train's run. `key` is when the plan has it enter and leave the station or section."""

    resources: tuple[str, ...]
    call: int
    from_m: float
    to_m: float
    key: tuple[int, int]
    heading: str  # the station that it comes from, on the open line


def distances_m(timetable: Timetable, train: Train) -> list[float]:
    sections = (timetable.network.section(*pair) for pair in pairwise(train.route))
    return list(accumulate(map(_length_m, sections), initial=0.0))


def _length_m(section: Section) -> float:
    return sum([piece[0] for piece in section.pieces_from(section.start)])


class Signalling:
    def __init__(
        self, timetable: Timetable, workings: Sequence[Working], counts: Counts | None = None
    ) -> None:
        self._timetable = timetable
        wanted = {station for working in workings for station in working.train.route}
        calls = defaultdict(list)
        for train in timetable.trains:
            for k, station in enumerate(train.route):
                if station in wanted:
                    calls[station].append((train, k))
        self._yards = {station: Yard(timetable, station, calls[station]) for station in wanted}
        self.counts = counts or _block_counts(timetable, workings)

    def blocks(self, working: Working) -> Iterator[Block]:
        (train, shift_s), network = working, self._timetable.network
        at_m, begins_m = distances_m(self._timetable, train), -_STATION_M
        for k, call in enumerate(train.calls):
            places = self._yards[call.station].planned[train.id, k].places
            stay_s = call.arrival_s + shift_s, call.departure_s + shift_s
            yield Block(places, k, begins_m, at_m[k], stay_s, "")
            if k == len(train.calls) - 1:
                return
            section = network.section(call.station, train.route[k + 1])
            count, track = self.counts[section.start, section.end], track_of(section, call)
            begins_m = at_m[k + 1] - _station_m(section)
            edges_m = [at_m[k] + (begins_m - at_m[k]) * n / count for n in range(count)]
            run_s = stay_s[1], train.calls[k + 1].arrival_s + shift_s
            for n, span_m in enumerate(pairwise([*edges_m, begins_m])):
                number = n if call.station == section.start else count - 1 - n
                name = f"{section.start}\0{section.end}\0{track}\0{number}"
                yield Block((name,), k, *span_m, run_s, call.station)


def _station_m(section: Section) -> float:
    return min(_STATION_M, 0.4 * _length_m(section))


def _block_counts(timetable: Timetable, workings: Sequence[Working]) -> Counts:
    runs_s: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for train, shift_s in workings:
        for call, following in pairwise(train.calls):
            section = timetable.network.section(call.station, following.station)
            times_s = call.departure_s + shift_s, following.arrival_s + shift_s
            runs_s[section.start, section.end].append(times_s)
    return {e: _block_count(timetable.network.section(*e), runs) for e, runs in runs_s.items()}


def _block_count(section: Section, runs_s: list[tuple[int, int]]) -> int:
    """Without a block length, four blocks are run within a headway at the slowest train's speed.

    There is a block for each train that the plan has in the section at once, or it could deadlock.
    """
    block_m = section.block_length_m
    if block_m is None:
        longest_s = max(1, *(until_s - from_s for from_s, until_s in runs_s))
        block_m = min(_LONGEST_M, _length_m(section) / longest_s * section.headway_s / 4)
    changes = sorted(pair for run_s in runs_s for pair in zip(run_s, (-1, 1), strict=True))
    most = -min(accumulate(change for _, change in changes))
    open_m = _length_m(section) - _station_m(section)
    return max(1, most, math.ceil(open_m / max(_SHORTEST_M, block_m)))


def follows(first: Block, second: Block) -> bool:
    """Whether the plan has one block's use after another's. In a conflict, neither is."""
    if first.heading and first.heading == second.heading:
        return first.key[0] < second.key[0] and first.key[1] < second.key[1]
    return first.key[1] < second.key[0] or (bool(first.heading) and first.key[1] == second.key[0])
