"""What a file states. None always means that it does not say."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trainpath.engine.formats.inference.geometry import Point
from trainpath.engine.model import Corridor, Restriction
from trainpath.engine.model.line_profile import LineProfile


class RawCall(NamedTuple):
    """A station that the run lists. One time stands for both, and it may have neither."""

    station: str
    arrival_s: int | None = None
    departure_s: int | None = None
    stop: bool = True
    km: float | None = None  # from any origin: only the step from the call before counts
    track_rank: int | None = None  # on the section ahead, as `tracks_by_rank` counts
    estimated: bool = False  # the file gives the times, but as a guess
    track: int | None = None  # in the station, from 1; dropped where two trains would share it
    min_dwell_s: int | None = None
    # If the step in km is along a coarse drawing: the latitude and longitude of each of its bends.
    corners: tuple[Point, ...] = ()

    @property
    def times_s(self) -> list[int]:
        """Those that are given, the arrival first."""
        return [time_s for time_s in (self.arrival_s, self.departure_s) if time_s is not None]

    @property
    def dwell_s(self) -> int:
        """Of a call that has both times or neither, as in a cleaned run."""
        return (self.departure_s or 0) - (self.arrival_s or 0)


@dataclass(frozen=True, kw_only=True, slots=True)
class RawRun:
    """Runs that differ only in `offset_s` should share one `calls` object, to be read once."""

    id: str
    name: str
    calls: tuple[RawCall, ...]
    offset_s: int = 0  # added to every time
    category: str | None = None
    service: str = ""  # a passenger service, whose runs all get one guess at their category
    line: str = ""
    day: int = 0
    mass_t: float | None = None
    length_m: float | None = None
    top_speed_kmh: float | None = None
    # The train itself begins or ends elsewhere, off the file's lines.
    comes_from_beyond: bool = False
    goes_beyond: bool = False


@dataclass(frozen=True, kw_only=True)
class RawStation:
    id: str
    name: str
    km: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    tracks: int | None = None
    least_tracks: int = 1  # those that the file names, if there may be more

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


@dataclass(frozen=True, kw_only=True)
class RawSection:
    """Two stations known to be neighbours."""

    start: str
    end: str
    length_km: float | None = None
    tracks: int | None = None
    speed_kmh: float | None = None
    headway_s: int | None = None
    least_tracks: int = 1  # where the file's figure may be a default that nobody changed
    profile: LineProfile | None = None  # from `start`; where it has no limit, `speed_kmh` holds
    directed: bool = False  # it is to point from `start` to `end`, whichever way its line runs


@dataclass(frozen=True, kw_only=True)
class RawCategory:
    """One of the file's own, under the name that runs give as their category."""

    id: str
    like: str | None = None  # a built-in category; None: guessed from its name and its trains
    colour: str | None = None  # such as #0072B2


@dataclass(frozen=True, kw_only=True)
class RawLink:
    """Between runs by id, at stations by id: None is where the one ends, or the other begins."""

    kind: Literal["turnround", "connection"]
    from_run: str
    to_run: str
    from_station: str | None = None
    to_station: str | None = None
    min_s: int | None = None  # never more than the timetable allows
    guaranteed: bool = False


@dataclass(frozen=True, kw_only=True)
class RawTimetable:
    name: str
    stations: tuple[RawStation, ...]
    runs: tuple[RawRun, ...]
    sections: tuple[RawSection, ...] = ()
    other_runs: tuple[RawRun, ...] = ()  # of other dates: they only show where the lines go
    date: datetime.date | None = None
    known_s: tuple[int, int] | None = None
    notes: tuple[str, ...] = ()
    categories: tuple[RawCategory, ...] = ()
    links: tuple[RawLink, ...] = ()
    restrictions: tuple[Restriction, ...] = ()  # between any two stations; without a track
    lines: tuple[Corridor, ...] = ()  # the file's own, as corridors; they may skip stations
