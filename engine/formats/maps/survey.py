"""All that a map shows about a timetable's stations and sections."""

from typing import NamedTuple

from trainpath.engine.formats.maps.drawing import Drawing
from trainpath.engine.formats.maps.graph import Graph
from trainpath.engine.formats.maps.line_survey import LineFacts, survey_line
from trainpath.engine.formats.maps.matching import Matches
from trainpath.engine.formats.maps.published import Ends, ends_of
from trainpath.engine.formats.maps.station_survey import StationFacts, survey_station
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import Timetable

_TELL_EVERY = 50


class Survey(NamedTuple):
    matches: Matches
    lines: dict[Ends, LineFacts]
    stations: dict[str, StationFacts]


def survey(timetable: Timetable, drawing: Drawing, progress: Progress) -> Survey:
    progress("Joining the map's tracks")
    graph, network = Graph(drawing), timetable.network
    found = Survey(matches := Matches(graph, timetable, progress), {}, {})
    for done, (ends, route) in enumerate(matches.routes.items()):
        if done % _TELL_EVERY == 0:
            progress(f"Measuring sections: {done:,} of {len(matches.routes):,}")
        calling = [end in matches.places.calling_points for end in ends]
        found.lines[ends] = survey_line(graph, route, matches.routes_back[ends], calling)
    for done, station in enumerate(network.station_by_id):
        if done % _TELL_EVERY == 0:
            progress(f"Measuring stations: {done:,} of {len(network.stations):,}")
        if routes := matches.leaving(station):
            lines = (found.lines[ends_of(network.section(station, other))] for other in routes)
            tracks = max(line.tracks or 1 for line in lines)
            found.stations[station] = survey_station(graph, routes, tracks)
    return found
