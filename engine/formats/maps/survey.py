"""All that a map shows about a timetable's stations and sections."""

from typing import NamedTuple

from trainpath.engine.formats.maps.drawing import Drawing
from trainpath.engine.formats.maps.graph import TrackGraph
from trainpath.engine.formats.maps.line_survey import LineFacts, survey_line
from trainpath.engine.formats.maps.matching import Matches
from trainpath.engine.formats.maps.published import Ends, ends_of
from trainpath.engine.formats.maps.station_survey import StationFacts, survey_station
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.model import Timetable


class Survey(NamedTuple):
    matches: Matches
    lines: dict[Ends, LineFacts]
    stations: dict[str, StationFacts]


def survey(timetable: Timetable, drawing: Drawing, progress: Progress) -> Survey:
    """Find the timetable's sections and stations on the map, and measure each."""
    progress("Joining the map's tracks")
    graph, network = TrackGraph(drawing), timetable.network
    found = Survey(matches := Matches(graph, timetable, progress), {}, {})
    for ends, route in reported(matches.routes.items(), progress, "Measuring sections: {}", 50):
        calling = [end in matches.places.calling_points for end in ends]
        found.lines[ends] = survey_line(graph, route, matches.routes_back[ends], calling)
    for station in reported(network.station_by_id, progress, "Measuring stations: {}", 50):
        if routes := matches.leaving(station):
            lines = (found.lines[ends_of(network.section(station, other))] for other in routes)
            tracks = max(line.tracks or 1 for line in lines)
            found.stations[station] = survey_station(graph, routes, tracks)
    return found
