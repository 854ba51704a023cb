"""Writing the network as macroscopic infrastructure: a track for each line and station track."""

from collections.abc import Iterator
from itertools import pairwise

from trainpath.engine.formats.railml.tags import group, tag
from trainpath.engine.model import Corridor, Section, Station, Timetable
from trainpath.engine.model.line_profile import LineProfile


class NetworkWriter:
    """XML ids are numbered, since ours may be any text. Those go into `code`."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self._network = timetable, timetable.network
        self.ocp_ids = {s.id: f"ocp{k}" for k, s in enumerate(self._network.stations, 1)}
        self._section_ids = {
            (s.start, s.end): f"sec{k}" for k, s in enumerate(self._network.sections, 1)
        }
        # A track must have a length, so one that every train fits gets the longest train's.
        self._longest_m = max((timetable.stock_of(t).length_m for t in timetable.trains), default=1)

    def station_track_id(self, station: str, track: int) -> str:
        return f"{self.ocp_ids[station]}_{track}"

    def line_track_id(self, section: Section, track: int) -> str:
        return f"{self._section_ids[section.start, section.end]}_{track}"

    def infrastructure(self) -> str:
        network = self._network
        tracks = [track for section in network.sections for track in self._line_tracks(section)]
        tracks += (track for station in network.stations for track in self._station_tracks(station))
        corridors = enumerate(self._timetable.corridors, 1)
        return tag(
            "infrastructure",
            group("tracks", tracks),
            group("trackGroups", (self._line(corridor, k) for k, corridor in corridors)),
            group("operationControlPoints", map(self._ocp, network.stations)),
            id="infrastructure",
        )

    def _line_tracks(self, section: Section) -> Iterator[str]:
        length_m = 1000 * section.length_km
        for number in range(1, section.tracks + 1):
            key = self.line_track_id(section, number)
            shared = number == section.tracks and number % 2
            yield tag(
                "track",
                tag("trackTopology", self._ends(key, section.start, section.end, length_m)),
                _profile(key, LineProfile.of(section)),
                id=key,
                name=str(number),
                type="mainTrack",
                mainDir="none" if shared else "up" if number % 2 else "down",
            )

    def _station_tracks(self, station: Station) -> Iterator[str]:
        main = max((s.tracks for s in self._network.sections_at[station.id].values()), default=1)
        length_m = station.loop_length_m or self._longest_m
        for number in range(1, station.tracks + 1):
            key = self.station_track_id(station.id, number)
            middle = tag(
                "crossSection",
                id=f"{key}_middle",
                pos=length_m / 2,
                absPos=None if station.km is None else 1000 * station.km,
                ocpRef=self.ocp_ids[station.id],
            )
            ends = self._ends(key, station.id, station.id, length_m)
            yield tag(
                "track",
                tag("trackTopology", ends, tag("crossSections", middle)),
                id=key,
                name=str(number),
                type="mainTrack" if number <= main else "secondaryTrack",
            )

    def _ends(self, key: str, start: str, end: str, length_m: float) -> str:
        first, last = (tag("macroscopicNode", ocpRef=self.ocp_ids[s]) for s in (start, end))
        begin = tag("trackBegin", first, id=f"{key}_begin", pos=0)
        return begin + tag("trackEnd", last, id=f"{key}_end", pos=length_m)

    def _line(self, corridor: Corridor, number: int) -> str:
        sections = dict.fromkeys(
            self._network.section(*pair) for pair in pairwise(corridor.stations)
        )
        references = (
            tag("trackRef", ref=self.line_track_id(section, track))
            for section in sections
            for track in range(1, section.tracks + 1)
        )
        return tag("line", *references, id=f"line{number}", name=corridor.name)

    def _ocp(self, station: Station) -> str:
        tracks = (self.station_track_id(station.id, k) for k in range(1, station.tracks + 1))
        place = ""
        if station.latitude is not None and station.longitude is not None:
            coordinates = f"{station.latitude} {station.longitude}"
            place = tag("geoCoord", coord=coordinates, epsgCode="urn:ogc:def:crs:EPSG::4326")
        return tag(
            "ocp",
            group("propEquipment", (tag("trackRef", ref=key) for key in tracks)),
            place,
            id=self.ocp_ids[station.id],
            code=station.id,
            name=station.name,
        )


def _profile(key: str, profile: LineProfile) -> str:
    """Each limit stands where a train of its direction meets it."""
    back = [(profile.length_km - km, kmh) for km, kmh in profile.turned().limits]
    speeds = (
        tag("speedChange", id=f"{key}_{way}{k or ''}", pos=1000 * km, dir=way, vMax=round(kmh, 1))
        for way, limits in (("up", profile.limits), ("down", back))
        for k, (km, kmh) in enumerate(limits)
    )
    level = profile.gradients == ((0, 0),)
    slopes = (
        tag("gradientChange", id=f"{key}_slope{k}", pos=1000 * km, slope=round(permille, 3))
        for k, (km, permille) in enumerate(() if level else profile.gradients)
    )
    return tag("trackElements", group("speedChanges", speeds), group("gradientChanges", slopes))
