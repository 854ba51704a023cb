"""The trains at each station, and how many tracks they need there."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from trainpath.engine.formats.inference.hops import Pair
from trainpath.engine.formats.inference.plan import LinesAt, SectionPlan
from trainpath.engine.formats.inference.traffic import LineTraffic
from trainpath.engine.formats.options import MOST_STATION_TRACKS

USUAL_REOCCUPATION_S = 30


class StationVisit(NamedTuple):
    arrival_s: int
    departure_s: int
    before: str  # the neighbouring stations on its way; empty where the run starts or ends
    after: str
    journey: int  # index
    position: int


def lines_by_station(sections: Mapping[Pair, SectionPlan]) -> dict[str, dict[str, SectionPlan]]:
    """For each station, the section to each of its neighbours."""
    lines: dict[str, dict[str, SectionPlan]] = defaultdict(dict)
    for (station, neighbour), section in sections.items():
        lines[station][neighbour] = section
    return dict(lines)


def main_tracks(lines: LinesAt) -> int:
    """How many of a station's tracks are its lines' own."""
    return max(section.tracks for section in lines.values())


def visits_at(traffic: LineTraffic, station: str, lines: LinesAt) -> list[StationVisit]:
    """The trains at a station in order of arrival, at the times that they have now."""
    visits = []
    for neighbour, section in lines.items():
        inwards = section.end == station
        for entry_s, exit_s, forward, index, k in traffic.on.get(section, ()):
            if forward == inwards:
                journey, k = traffic.journeys[index], k + 1
                # A pair already in conflict on the line is no reason for a loop at every halt.
                if k - 1 in journey.crowded and (k in journey.crowded or k in journey.crowding):
                    continue
                route = journey.pattern.route
                leaves_s = exit_s + journey.departures_s[k] - journey.arrivals_s[k]
                after = route[k + 1] if k + 1 < len(route) else ""
                visits.append(StationVisit(exit_s, leaves_s, neighbour, after, index, k))
            elif k == 0:
                journey = traffic.journeys[index]
                comes_s = entry_s - journey.departures_s[0] + journey.arrivals_s[0]
                visits.append(StationVisit(comes_s, entry_s, "", neighbour, index, 0))
    return sorted(visits)


def crowds(
    visits: Sequence[StationVisit], lines: LinesAt, reoccupation_s: int = USUAL_REOCCUPATION_S
) -> Iterator[tuple[int, list[StationVisit]]]:
    """Trains that are there together, with the least tracks under which no pool overflows."""
    # Trains from or to a double line must leave the other direction its main tracks.
    reserved = {n: section.tracks // 2 for n, section in lines.items() if len(lines) > 1}
    present: list[StationVisit] = []
    for visit in visits:
        free_s = visit.arrival_s - reoccupation_s
        present = [other for other in present[-MOST_STATION_TRACKS:] if other.departure_s > free_s]
        present.append(visit)
        if len(present) > 1:
            needed = len(present)
            for neighbour, count in (
                (visit.before, sum(other.before == visit.before for other in present)),
                (visit.after, sum(other.after == visit.after for other in present)),
            ):
                if count > 1:
                    needed = max(needed, count + reserved.get(neighbour, 0))
            yield needed, present


def needed_tracks(
    visits: Sequence[StationVisit], lines: LinesAt, reoccupation_s: int = USUAL_REOCCUPATION_S
) -> int:
    """The fewest tracks that hold a station's trains at its busiest moment."""
    return max((needed for needed, _ in crowds(visits, lines, reoccupation_s)), default=1)
