"""The working state of an inference: sections and runs whose open figures are being filled in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from trainpath.engine.formats.inference.hops import LengthSource, Pair
from trainpath.engine.formats.inference.line_graph import LineGraph
from trainpath.engine.formats.inference.raw import RawCall, RawRun, RawSection
from trainpath.engine.formats.options import ReadOptions

# A quiet line proves no long headway, and trains closer than the least are not on one track.
USUAL_HEADWAY_S = 180
LEAST_HEADWAY_S = 60
USUAL_CROSSING_S = 60


@dataclass(kw_only=True, eq=False, slots=True)
class SectionPlan:
    start: str
    end: str
    length_km: float
    length_source: LengthSource
    given: RawSection  # what the file or the user has fixed
    tracks: int
    headway_s: int
    speed_kmh: float = 0.0
    usual_kmh: float = 0.0  # of a typical train, by which a leg's time is shared out
    crossing_s: int = USUAL_CROSSING_S

    @property
    def least_headway_s(self) -> int:
        return min(LEAST_HEADWAY_S, self.headway_s)


LinesAt = Mapping[str, SectionPlan]  # a station's sections, by neighbour


@dataclass(kw_only=True, eq=False, slots=True)
class Pattern:
    """Calls at every station on the way, shared by runs that differ only in when they start."""

    calls: list[RawCall]
    route: tuple[str, ...]
    sections: list[SectionPlan]
    timed: list[int]  # the positions whose times the file gives


@dataclass(kw_only=True, eq=False, slots=True)
class Journey:
    run: RawRun
    pattern: Pattern
    category: str = ""
    arrivals_s: list[int] = field(default_factory=list)
    departures_s: list[int] = field(default_factory=list)
    least_s: Sequence[int] = ()  # by section, flat out, if any time is to be estimated
    line_tracks: dict[int, int] = field(default_factory=dict)  # by position, if not the usual one
    clashes: bool = False  # some section has no track left for it
    crowded: set[int] = field(default_factory=set)  # positions from which it is left in conflict
    crowding: set[int] = field(default_factory=set)  # those from which it leads such a train
    # The trains that share a track of a section as it enters, each by id and position.
    queues: list[list[tuple[str, int]]] = field(default_factory=list)


def plan_sections(graph: LineGraph, options: ReadOptions) -> dict[Pair, SectionPlan]:
    """Start a plan for each section, listed under its two stations in both orders."""
    plans = {}
    for (start, end), hop in graph.sections():
        known = hop.known or RawSection(start=start, end=end)
        given = replace(
            known,
            tracks=options.line_tracks or known.tracks,
            headway_s=options.headway_s or known.headway_s,
        )
        plans[start, end] = plans[end, start] = SectionPlan(
            start=given.start,
            end=given.end,
            length_km=round(hop.length_km, 3),
            length_source=hop.source,
            given=given,
            tracks=given.tracks or known.least_tracks,
            headway_s=given.headway_s or USUAL_HEADWAY_S,
        )
    return plans


def plan_journeys(
    runs: Iterable[RawRun], graph: LineGraph, sections: dict[Pair, SectionPlan]
) -> list[Journey]:
    """Start a plan for each run, with a call at every station that it skips."""
    patterns: dict[int, Pattern] = {}
    journeys = []
    for run in runs:
        if id(run.calls) not in patterns:
            patterns[id(run.calls)] = _pattern(run.calls, graph, sections)
        journeys.append(Journey(run=run, pattern=patterns[id(run.calls)]))
    return journeys


def _pattern(
    listed: Sequence[RawCall], graph: LineGraph, sections: dict[Pair, SectionPlan]
) -> Pattern:
    calls = [listed[0]]
    for call, following in pairwise(listed):
        if (call.station, following.station) not in sections:
            skipped = graph.way(call.station, following.station)[1:-1]
            calls += (RawCall(station, stop=False) for station in skipped)
        calls.append(following)
    route = tuple(call.station for call in calls)
    return Pattern(
        calls=calls,
        route=route,
        sections=[sections[pair] for pair in pairwise(route)],
        timed=[position for position, call in enumerate(calls) if call.arrival_s is not None],
    )
