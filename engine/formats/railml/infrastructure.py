"""Stations, and the sections that the tracks between them make."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats import limits
from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawSection, RawStation
from trainpath.engine.formats.inference.hops import Pair, pair_of
from trainpath.engine.formats.inference.line_graph import shortest_way
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import MOST_LINE_TRACKS, Progress
from trainpath.engine.formats.railml.dialect import ids_of, is_ours
from trainpath.engine.formats.railml.profiles import Profiles, against_main
from trainpath.engine.formats.railml.ways import TrackPiece, TrackPlan, TrackWay
from trainpath.engine.model import Corridor
from trainpath.engine.model.line_profile import NO_LIMIT, LineProfile

_WGS_84 = re.compile(r"(^|\D)(4326|4258|4979)$|^$")


class Infrastructure:
    def __init__(self, root: Element, progress: Progress) -> None:
        self._root, self._ours = root, is_ours(root)
        self._ocps = root.all("infrastructure", "operationControlPoints", "ocp")
        limits.require_at_most(len(self._ocps), limits.STATIONS, "stations")
        self.station_ids = ids_of(self._ocps, self._ours)
        tracks = root.all("infrastructure", "tracks", "track")
        self._plan = TrackPlan(tracks, self.station_ids)
        self._profiles = Profiles(root, self._plan)
        ways = grouped((pair_of(way.start, way.end), way) for way in self._plan.ways(progress))
        self._parallel = {pair: _side_by_side(found) for pair, found in ways.items()}
        self.sections = {pair: self._section(found) for pair, found in self._parallel.items()}
        self._lengths_km: dict[str, dict[str, float]] = defaultdict(dict)
        for (one, other), section in self.sections.items():
            self._lengths_km[one][other] = self._lengths_km[other][one] = section.length_km or 0.0
        self._distances_km: dict[Pair, float | None] = {}
        self._fold_in_through_tracks(progress)

    def stations(self) -> Iterator[RawStation]:
        for ocp in self._ocps:
            station = self.station_ids[ocp.get("id")]
            tracks = len(self.station_tracks(station))
            latitude, longitude = _coordinates(ocp.first("geoCoord"))
            yield RawStation(
                id=station,
                name=_station_name(ocp),
                km=self._plan.km.get(station),
                latitude=latitude,
                longitude=longitude,
                # Most files model only some of a station's tracks.
                tracks=tracks if self._ours and tracks else None,
                least_tracks=max(1, tracks),
            )

    def station_tracks(self, station: str) -> list[str]:
        """The ids of those that trains can run on."""
        tracks = self._plan.tracks_at.get(station, {})
        return [key for key, track in tracks.items() if track.get("type") != "sidingTrack"]

    def distance_km(self, one: str, other: str) -> float | None:
        """Along the tracks."""
        if other in self._lengths_km.get(one, ()):
            return self._lengths_km[one][other]
        if (pair := pair_of(one, other)) not in self._distances_km:
            self._distances_km[pair], _ = shortest_way(self._steps, one, other, math.inf, other)
        return self._distances_km[pair]

    def track_rank(self, one: str, other: str, track_id: str) -> int | None:
        """As a train from `one` to `other` counts them: its own, the shared, the opposite ones."""
        ways = sorted(
            self._parallel.get(pair_of(one, other), ()),
            key=lambda way: against_main(way, way.start == one),
        )
        ids = [way.stretches[0].track.get("id") for way in ways if len(way.stretches) == 1]
        return ids.index(track_id) + 1 if len(ids) == len(ways) and track_id in ids else None

    def lines(self) -> Iterator[Corridor]:
        """Those whose tracks lead from one station to another without a branch."""
        pairs_on: dict[str, list[Pair]] = defaultdict(list)
        for pair in self.sections:
            for way in self._parallel[pair]:
                pairs_on[max(way.stretches, key=_length_m).track.get("id")].append(pair)
        for line in self._root.all("infrastructure", "trackGroups", "line"):
            track_ids = dict.fromkeys(item.get("ref") for item in line.all("trackRef"))
            if stations := _chain(pair for key in track_ids for pair in pairs_on.get(key, ())):
                yield Corridor(name=line.get("name", "code"), stations=stations)

    def _section(self, ways: list[TrackWay]) -> RawSection:
        first, tracks = ways[0], min(len(ways), MOST_LINE_TRACKS)
        upwards = first.stretches[0].to_m >= first.stretches[0].from_m
        # One track with no word on its direction may be a sketch of a double line.
        certain = all(len(way.stretches) == 1 for way in ways) and (
            tracks > 1 or first.stretches[0].track.get("mainDir") in ("none", "both")
        )
        start = first.start if upwards else first.end
        profile = self._profiles.of_section(start, ways)
        return RawSection(
            start=start,
            end=first.end if upwards else first.start,
            length_km=first.length_m / 1000 if first.length_m or self._ours else None,
            tracks=tracks if certain else None,
            least_tracks=tracks,
            speed_kmh=_line_speed_kmh(profile),
            profile=profile,
            directed=self._ours,
        )

    def _fold_in_through_tracks(self, progress: Progress) -> None:
        """A track that passes a station without naming it is part of that line, not a bypass."""
        for (one, other), section in list(self.sections.items()):
            progress("Following the tracks")
            track = self._parallel[one, other][0].stretches[0].track
            if len(track.all("trackTopology", "trackBegin", "macroscopicNode")) and not track.all(
                "trackTopology", "crossSections"
            ):
                continue
            length_km = self._lengths_km[one][other]
            _, way = shortest_way(self._steps, one, other, 1.02 * length_km + 0.05, not_to=other)
            if not way or any(self._lengths_km[a][b] >= length_km for a, b in pairwise(way)):
                continue
            del self.sections[one, other], self._lengths_km[one][other]
            del self._lengths_km[other][one]
            for pair in (pair_of(*step) for step in pairwise(way)):
                tracks = self.sections[pair].least_tracks + section.least_tracks
                self.sections[pair] = replace(
                    self.sections[pair], tracks=None, least_tracks=min(tracks, MOST_LINE_TRACKS)
                )

    def _steps(self, station: str) -> Iterable[tuple[str, float]]:
        return self._lengths_km.get(station, {}).items()


def _line_speed_kmh(profile: LineProfile) -> float | None:
    """The highest limit, unless most of the line has none: one restriction is no line speed."""
    ends_km = [*(km for km, _ in profile.limits[1:]), profile.length_km]
    pairs = zip(profile.limits, ends_km, strict=True)
    open_km = sum(end_km - km for (km, kmh), end_km in pairs if kmh == NO_LIMIT)
    return profile.top_kmh if 2 * open_km <= profile.length_km else None


def _side_by_side(ways: list[TrackWay]) -> list[TrackWay]:
    """As many as share no piece of track, those with the fewest changes of track first."""
    taken: dict[Element, list[tuple[float, float]]] = defaultdict(list)
    chosen: list[TrackWay] = []
    for way in sorted(ways, key=lambda way: len(way.stretches)):
        pieces = [(s.track, min(s[1:]), max(s[1:])) for s in way.stretches]
        if len(chosen) < MOST_LINE_TRACKS and not any(
            (low_m < to_m and from_m < high_m) or (low_m, high_m) == (from_m, to_m)
            for track, low_m, high_m in pieces
            for from_m, to_m in taken[track]
        ):
            chosen.append(way)
            for track, low_m, high_m in pieces:
                taken[track].append((low_m, high_m))
    return chosen


def _length_m(stretch: TrackPiece) -> float:
    return abs(stretch.to_m - stretch.from_m)


def _chain(pairs: Iterable[Pair]) -> tuple[str, ...]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for one, other in pairs:
        neighbours[one].add(other)
        neighbours[other].add(one)
    chain = [station for station, around in neighbours.items() if len(around) == 1][:1]
    if not chain or any(len(around) > 2 for around in neighbours.values()):
        return ()
    while onward := neighbours[chain[-1]] - set(chain[-2:]):
        chain += onward
    return tuple(chain)


def _station_name(ocp: Element) -> str:
    """OpenTrack puts the code in `name`, and the real name in `description`."""
    name = ocp.get("name")
    if name == name.upper() and name in (ocp.get("code"), ocp.get("abbrevation")):
        name = ocp.get("description") or name
    return name or ocp.get("description", "code", "abbrevation", "id")


def _coordinates(point: Element) -> tuple[float | None, float | None]:
    if not _WGS_84.search(point.get("epsgCode")):
        return None, None
    values = [point.number("coord", part.strip(",")) or 0.0 for part in point.get("coord").split()]
    if len(values) < 2 or not any(values[:2]) or abs(values[0]) > 90 or abs(values[1]) > 180:
        return None, None
    return values[0], values[1]
