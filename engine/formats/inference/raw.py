"""What a file states. None always means that it does not say."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple


class RawCall(NamedTuple):
    """A station that the run lists. One time stands for both, and it may have neither."""

    station: str
    arrival_s: int | None = None
    departure_s: int | None = None
    stop: bool = True
    km: float | None = None  # from any origin: only the step from the call before counts
    track_rank: int | None = None  # on the section ahead, as `tracks_by_rank` counts
    estimated: bool = False  # the file gives the times, but as a guess


@dataclass(frozen=True, kw_only=True, slots=True)
class RawRun:
    """Runs that differ only in `offset_s` should share one `calls` object, to be read once."""

    id: str
    name: str
    calls: tuple[RawCall, ...]
    offset_s: int = 0  # added to every time
    category: str | None = None
    service: str = ""  # a passenger service, whose runs all get one guess at their category
    day: int = 0


@dataclass(frozen=True, kw_only=True)
class RawStation:
    id: str
    name: str
    km: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    tracks: int | None = None


@dataclass(frozen=True, kw_only=True)
class RawSection:
    """Two stations known to be neighbours."""

    start: str
    end: str
    length_km: float | None = None
    tracks: int | None = None
    speed_kmh: float | None = None
    headway_s: int | None = None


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
