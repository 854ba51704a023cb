"""A train part's calls: times, stops, tracks and distances."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawCall
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.railml.dialect import ESTIMATED, EXTRA_STOP
from trainpath.engine.formats.railml.fields import duration_s, in_sequence
from trainpath.engine.formats.railml.infrastructure import Infrastructure
from trainpath.engine.model import DAY_S

_PLANNED = ("scheduled", "published", "calculated")
_SCOPES = (*_PLANNED, "expected", "actual", "earliest", "latest")
# Timing points are never this few metres apart as a rule, so such distances are in km.
_TOO_CLOSE_M = 50


class CallReader:
    def __init__(
        self, parts: Sequence[Element], infrastructure: Infrastructure, options: ReadOptions
    ) -> None:
        self._infrastructure = infrastructure
        rows = [row for part in parts for row in part.all("ocpsTT", "ocpTT")]
        self._scopes = _choose_scopes(rows, options)
        self.notes = [f"Read the {self._scopes[0]} times."] if len(self._scopes) > 1 else []
        distances = [d for row in rows if (d := row.first("sectionTT").number("distance"))]
        self._unit_km = 1.0 if distances and median(distances) < _TOO_CLOSE_M else 0.001
        if self._unit_km == 1:
            self.notes.append("The distances are too short for metres, and were read as km.")
        self.track_numbers = self._number_tracks(rows)

    def station_of(self, element: Element, key: str = "ocpRef") -> str:
        reference = element.required(key)
        return self._infrastructure.station_ids.get(reference, reference)

    def calls_of(self, part: Element) -> tuple[RawCall, ...]:
        """`km` is the distance to the next call, as parts have yet to be joined."""
        rows = in_sequence(part.all("ocpsTT", "ocpTT"))
        times = self._times(rows)
        dwells = any(arrival_s not in (None, departure_s) for arrival_s, departure_s in times[1:-1])
        # A file that marks neither stops nor dwells lists only the stops.
        lists_passes = dwells or any(row.get("ocpType") for row in rows)
        stations = [self.station_of(row) for row in rows]
        calls = []
        for position, (row, (arrival_s, departure_s)) in enumerate(zip(rows, times, strict=True)):
            station, stop = stations[position], row.first("stopDescription")
            if kind := row.get("ocpType"):
                stops = kind != "pass" and stop.get("purpose") != EXTRA_STOP
            else:
                stops = not lists_passes or position in (0, len(rows) - 1)
                stops = stops or arrival_s not in (None, departure_s) or stop.flag("commercial")
            calls.append(
                RawCall(
                    station,
                    arrival_s,
                    departure_s,
                    stop=stops,
                    estimated=row.get("remarks") == ESTIMATED,
                    track=self.track_numbers[station].get(self._track_name(row, station)),
                    min_dwell_s=duration_s(stop.first("stopTimes"), "minimalTime"),
                )
            )
        for position, (here, there) in enumerate(pairwise(stations)):
            section = rows[position].first("sectionTT")
            stated_km = max(0, section.number("distance") or 0) * self._unit_km
            track_id = section.first("trackRef").get("ref")
            calls[position] = calls[position]._replace(
                km=stated_km
                or (self._infrastructure.distance_km(here, there) if here != there else 0),
                track_rank=self._infrastructure.track_rank(here, there, track_id)
                if track_id
                else None,
            )
        return tuple(calls)

    def _times(self, rows: list[Element]) -> list[tuple[int | None, int | None]]:
        """Of the first scope that times the part. Plans fill each other's gaps."""
        stated = [{_scope(t): t for t in row.all("times") if _is_timed(t)} for row in rows]
        usable = (s for s in self._scopes if sum(s in scopes for scopes in stated) > 1)
        first = next(usable, self._scopes[0])
        order = (first, *_PLANNED) if first in _PLANNED else (first,)
        chosen = [next((scopes[s] for s in order if s in scopes), None) for scopes in stated]
        return [(_time_s(times, "arrival"), _time_s(times, "departure")) for times in chosen]

    def _track_name(self, row: Element, station: str) -> str:
        if self._by_reference[station]:
            return row.get("trackRef")
        return _track_text(row)

    def _number_tracks(self, rows: list[Element]) -> dict[str, dict[str, int]]:
        """The infrastructure's tracks where trains refer to them, else the names in their order."""
        numbers, self._by_reference = {}, {}
        for station, own in grouped((self.station_of(row), row) for row in rows).items():
            tracks = self._infrastructure.station_tracks(station)
            self._by_reference[station] = any(row.get("trackRef") in tracks for row in own)
            if not self._by_reference[station]:
                tracks = sorted(set(map(_track_text, own)) - {""}, key=_naturally)
            numbers[station] = {name: number for number, name in enumerate(tracks, 1)}
        return numbers


def _choose_scopes(rows: list[Element], options: ReadOptions) -> list[str]:
    """The chosen scope first, then the others for trains that lack it."""
    found = {_scope(times) for row in rows for times in row.all("times") if _is_timed(times)}
    scopes = [s for s in _SCOPES if s in found] + sorted(found - set(_SCOPES))[: len(_SCOPES)]
    if len(scopes) > 1 or (scopes and "times" in options.choices):
        labels = {scope: scope.capitalize() for scope in scopes}
        chosen = options.choose("times", "Times", labels, scopes[0])
        scopes.sort(key=lambda scope: scope != chosen)
    return scopes or [_SCOPES[0]]


def _scope(times: Element) -> str:
    return times.get("scope") or _SCOPES[0]


def _is_timed(times: Element) -> bool:
    return bool(times.get("arrival", "departure"))


def _time_s(times: Element | None, key: str) -> int | None:
    if times is None or (clock_s := times.clock_s(key)) is None:
        return None
    days = times.whole(f"{key}Day") or 0
    # 24:10 on day 1 names the same midnight twice.
    return (clock_s % DAY_S if clock_s // DAY_S == days else clock_s) + days * DAY_S


def _track_text(row: Element) -> str:
    return row.get("trackInfo") or row.first("stopDescription", "trackInfo").get("track")


def _naturally(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), name), name
