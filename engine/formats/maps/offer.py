"""The stations and sections as the map has them, and which of those facts may be taken."""

from collections.abc import Iterator
from dataclasses import replace

from trainpath.engine.formats.maps.draft import Place
from trainpath.engine.formats.maps.line_survey import LineFacts
from trainpath.engine.formats.maps.published import Ends
from trainpath.engine.formats.maps.report import SECTION_FIELDS, STATION_FIELDS, Topic
from trainpath.engine.formats.maps.speeds import with_length, with_limits
from trainpath.engine.formats.maps.station_survey import StationFacts
from trainpath.engine.formats.maps.survey import Survey
from trainpath.engine.formats.options import MOST_STATION_TRACKS, ReadOptions
from trainpath.engine.model import Network, Section, Station
from trainpath.engine.model.line_profile import NO_LIMIT, LineProfile


class MapOffer:
    """With `everything`, only the caller's own overrides outrank the map."""

    def __init__(
        self, network: Network, survey: Survey, options: ReadOptions, *, everything: bool
    ) -> None:
        self._network, self._options, self._everything = network, options, everything
        self.sections: dict[Ends, Section] = {}
        self.stations: dict[str, Station] = {}
        self.shown: set[tuple[Place, Topic]] = set()  # all that the map has a figure for
        self.partial: set[tuple[Place, Topic]] = set()  # a guess still fills the gaps in these
        for ends, line in survey.lines.items():
            self.sections[ends] = self._section(ends, line)
        for station, facts in survey.stations.items():
            self.stations[station] = self._station(network.station(station), facts)

    def takes(self, place: Place, topic: Topic) -> bool:
        return (place, topic) in self.shown and not self._is_stated(place, topic)

    def sections_for(self, topic: Topic) -> Iterator[tuple[Ends, Section]]:
        return (item for item in self.sections.items() if self.takes(item[0], topic))

    def stations_for(self, topic: Topic) -> Iterator[tuple[str, Station]]:
        return (item for item in self.stations.items() if self.takes(item[0], topic))

    def _is_stated(self, place: Place, topic: Topic) -> bool:
        overrides = {"line tracks": self._options.line_tracks, "signals": self._options.headway_s}
        if self._everything:
            return overrides.get(topic) is not None
        if isinstance(place, str):
            station, fields = self._network.station(place), STATION_FIELDS[topic]
            values = (getattr(station, name) for name in fields if name not in station.inferred)
            if topic == "reversal":
                return any(values)
            return any(value is not None for value in values)
        section = self._network.section(*place)
        if topic == "signals":
            # They would replace a stated headway too.
            return section.is_signalled or "headway_s" not in section.inferred
        return SECTION_FIELDS[topic][0] not in section.inferred

    def _section(self, ends: Ends, line: LineFacts) -> Section:
        section = with_length(self._network.section(*ends), line.length_km)
        self.shown.add((ends, "length"))
        if line.limits:
            section = with_limits(section, LineProfile(line.length_km, *line.limits))
            self.shown.add((ends, "speed"))
            if any(kmh == NO_LIMIT for table in line.limits for _, kmh in table):
                self.partial.add((ends, "speed"))
        if line.tracks:
            section = replace(section, tracks=line.tracks)
            self.shown.add((ends, "line tracks"))
        if line.signals_km or line.signals_back_km:
            section = replace(
                section, signals_km=line.signals_km, signals_back_km=line.signals_back_km
            )
            self.shown.add((ends, "signals"))
        return section

    def _station(self, station: Station, facts: StationFacts) -> Station:
        here = station.id
        figures: dict[Topic, float | None] = {
            "station tracks": facts.tracks and min(MOST_STATION_TRACKS, facts.tracks),
            "loop length": facts.loop_length_m,
            "crossover": facts.crossover,
        }
        for topic, value in figures.items():
            if value is not None:
                station = replace(station, **{STATION_FIELDS[topic][0]: value})  # type: ignore[arg-type]
                self.shown.add((here, topic))
        self.shown.add((here, "reversal"))
        if facts.neighbours == self._network.sections_at[here].keys():
            dead_end = facts.track_ends or (station.dead_end and len(facts.neighbours) == 1)
            return replace(
                station, dead_end=dead_end, same_side=() if dead_end else facts.same_side
            )
        self.partial.add((here, "reversal"))
        if station.dead_end and facts.track_ends:
            return station
        unseen = (pair for pair in station.same_side if not facts.neighbours.issuperset(pair))
        dead_end = station.dead_end and len(facts.neighbours) == 1
        return replace(station, dead_end=dead_end, same_side=(*facts.same_side, *unseen))
