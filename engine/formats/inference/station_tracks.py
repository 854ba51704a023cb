"""Station tracks: enough for the trains that are there together, and believable for the place."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from trainpath.engine.formats.inference.hops import Pair
from trainpath.engine.formats.inference.plan import SectionPlan
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.traffic import Traffic, day_shifts_s
from trainpath.engine.formats.inference.turnrounds import pair_up

_USUAL_REOCCUPATION_S = 30
_MOST_TRACKS = 500
# A train that ends its run is taken to wait in the station for a departure this soon after.
_TURNROUND_S = range(300, 2700)
_MOST_FOR_TURNROUNDS = 12


class Visit(NamedTuple):
    arrival_s: int
    departure_s: int
    before: str  # the neighbouring stations on its way; empty where the run starts or ends
    after: str


class StationSize(NamedTuple):
    tracks: int
    reoccupation_s: int


def size_stations(
    traffic: Traffic, sections: Mapping[Pair, SectionPlan], stations: Mapping[str, RawStation]
) -> dict[str, StationSize]:
    lines: dict[str, dict[str, int]] = defaultdict(dict)
    for (station, neighbour), section in sections.items():
        lines[station][neighbour] = section.tracks
    visits = _visits(traffic)
    sizes = {}
    for station, line_tracks in lines.items():
        here = sorted(visits[station])
        needed = _needed(here, line_tracks, _USUAL_REOCCUPATION_S)
        given = stations[station].tracks
        if given is None:
            believable = _believable(here, line_tracks, traffic.daily)
            tracks = min(_MOST_TRACKS, max(needed, believable, stations[station].least_tracks))
            sizes[station] = StationSize(tracks, _USUAL_REOCCUPATION_S)
        else:
            gaps_s = (_USUAL_REOCCUPATION_S, 20, 10, 5, 1)
            fitting_s = (s for s in gaps_s if _needed(here, line_tracks, s) <= given)
            sizes[station] = StationSize(given, next(fitting_s, _USUAL_REOCCUPATION_S))
    return sizes


def _visits(traffic: Traffic) -> dict[str, list[Visit]]:
    visits: dict[str, list[Visit]] = defaultdict(list)
    for journey in traffic.journeys:
        route, crowded = journey.pattern.route, journey.crowded
        around = ("", *route, "")
        for position, station in enumerate(route):
            # A pair already in conflict on the line is no reason for a loop at every halt.
            if crowded and position in crowded and position - 1 in crowded:
                continue
            arrival_s, departure_s = journey.arrivals_s[position], journey.departures_s[position]
            before, after = around[position], around[position + 2]
            for shift_s in day_shifts_s(arrival_s) if traffic.daily else (0,):
                visits[station].append(
                    Visit(arrival_s + shift_s, departure_s + shift_s, before, after)
                )
    return visits


def _needed(visits: list[Visit], line_tracks: Mapping[str, int], reoccupation_s: int) -> int:
    """The least count under which no pool of `rules.pools` overflows."""
    # Trains from or to a double line must leave the other direction its main tracks.
    reserved = {n: tracks // 2 for n, tracks in line_tracks.items() if len(line_tracks) > 1}
    needed = 1
    present: list[Visit] = []
    for visit in visits:
        free_s = visit.arrival_s - reoccupation_s
        present = [other for other in present[-_MOST_TRACKS:] if other.departure_s > free_s]
        present.append(visit)
        if len(present) > 1:
            needed = max(needed, len(present))
            for neighbour, count in (
                (visit.before, sum(other.before == visit.before for other in present)),
                (visit.after, sum(other.after == visit.after for other in present)),
            ):
                if count > 1:
                    needed = max(needed, count + reserved.get(neighbour, 0))
    return needed


def _believable(visits: list[Visit], line_tracks: Mapping[str, int], daily: bool) -> int:
    """Main tracks; one more at a junction or where trains turn; room for those that lay over."""
    main = max(line_tracks.values())
    ends = [visit for visit in visits if not visit.before or not visit.after]
    turning = min(_MOST_FOR_TURNROUNDS, _laying_over(ends))
    if len(line_tracks) == 1:
        return max(2, main, turning)
    # About two a day: daily visits are laid out on three days, and dated ones span nearly two.
    turns_trains = len(ends) >= (6 if daily else 4)
    if len(line_tracks) > 2 or turns_trains:
        return main + max(1, turning - 1)
    return main


def _laying_over(ends: Sequence[Visit]) -> int:
    """The most trains waiting at once, whichever of them forms which."""
    arrivals_s = [visit.arrival_s for visit in ends if not visit.after]
    departures_s = sorted(visit.departure_s for visit in ends if visit.after)
    changes = []
    for came, went in pair_up(arrivals_s, departures_s, _TURNROUND_S):
        changes += [(arrivals_s[came], 1), (departures_s[went], -1)]
    return max(accumulate(change for _, change in sorted(changes)), default=0)
