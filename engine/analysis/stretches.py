"""The pieces of line that are compressed as one, and the trains' ways through them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Network, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.headway import TrainKind
from trainpath.engine.rules.occupation import Occupation


@dataclass(frozen=True)
class Stretch:
    """One track of a section, or the single line from one loop to the next."""

    stations: tuple[str, ...]
    track: int


class StretchUse(NamedTuple):
    """A section from `here` to `ahead`, or with both the same a halt on a single line."""

    here: str
    ahead: str
    from_s: int
    until_s: int  # at a halt, when its track can be used again
    kind: int = 0  # in a section, its place in the traffic's `kinds`


class Transit(NamedTuple):
    """One train's unbroken way through a stretch, or through a part of it."""

    entry_s: int  # in a daily timetable, a time of day
    holds: tuple[StretchUse, ...]


class StretchTraffic(NamedTuple):
    kinds: list[TrainKind]
    transits: dict[Stretch, list[Transit]]  # for every stretch, in order of entry


def find_stretches(network: Network) -> list[Stretch]:
    """Divide a network into the stretches whose capacity is measured."""
    stretches: list[Stretch] = []
    joined: set[frozenset[str]] = set()
    for section in network.sections:
        stations = [section.start, section.end]
        if frozenset(stations) in joined:
            continue
        for _ in "forwards", "backwards":
            while _is_halt(network, stations[-1]) and stations[-1] != stations[0]:
                stations += network.sections_at[stations[-1]].keys() - {stations[-2]}
            stations.reverse()
        joined.update(map(frozenset, pairwise(stations)))
        stretches += (Stretch(tuple(stations), n + 1) for n in range(section.tracks))
    return stretches


def _is_halt(network: Network, station: str) -> bool:
    """Whether a single line runs through it without a loop or a junction."""
    tracks = [section.tracks for section in network.sections_at[station].values()]
    return network.station(station).tracks == 1 and tracks == [1, 1]


def find_traffic(timetable: Timetable) -> StretchTraffic:
    """Trace every train through the stretches that it uses."""
    stretches = find_stretches(timetable.network)
    numbers = {
        (*ends, stretch.track): number
        for number, stretch in enumerate(stretches)
        for pair in pairwise(stretch.stations)
        for ends in (pair, pair[::-1])
    }
    kinds: dict[TrainKind, int] = {}
    found: dict[int, list[Transit]] = defaultdict(list)
    occupation = Occupation(timetable)
    for train in timetable.trains:
        for number, first, last in _parts(timetable.network, train, numbers):
            found[number].append(_transit(occupation, train, kinds, range(first, last)))
    return StretchTraffic(list(kinds), {s: sorted(found[n]) for n, s in enumerate(stretches)})


def _parts(
    network: Network, train: Train, numbers: dict[tuple[str, str, int], int]
) -> list[list[int]]:
    """The number of each stretch on the run, with the first and last call in it."""
    parts: list[list[int]] = []
    for k, (call, following) in enumerate(pairwise(train.calls)):
        section = network.sections_at[call.station][following.station]
        number = numbers[call.station, following.station, track_of(section, call)]
        # A train that reverses where there is a loop lets others in meanwhile.
        if parts and parts[-1][0] == number and network.station(call.station).tracks == 1:
            parts[-1][2] = k + 1
        else:
            parts.append([number, k, k + 1])
    return parts


def _transit(
    occupation: Occupation, train: Train, kinds: dict[TrainKind, int], legs: range
) -> Transit:
    network, calls = occupation.timetable.network, train.calls
    days_s = calls[legs[0]].departure_s // DAY_S * DAY_S if occupation.timetable.daily else 0
    holds = [
        StretchUse(
            here=calls[k].station,
            ahead=calls[k + 1].station,
            from_s=calls[k].departure_s - days_s,
            until_s=calls[k + 1].arrival_s - days_s,
            kind=kinds.setdefault(occupation.kind(train, k), len(kinds)),
        )
        for k in legs
    ]
    for k in (*legs, legs.stop) if occupation.section(train, legs[0]).tracks == 1 else ():
        halt = calls[k].station
        if network.station(halt).tracks == 1 and (stay := occupation.stay(train, k)):
            free_s = stay.until_s + occupation.reoccupation_s(train, k)
            holds.append(StretchUse(halt, halt, stay.from_s - days_s, free_s - days_s))
    return Transit(holds[0].from_s, tuple(holds))
