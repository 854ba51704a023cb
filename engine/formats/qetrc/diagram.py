"""What a diagram file holds, whether it is JSON or text."""

from dataclasses import dataclass, field
from typing import NamedTuple

# Bits of a station's directions. Down is the order in which a railway lists its stations.
DOWN, UP = 1, 2
BOTH_WAYS = DOWN | UP
FARTHEST_KM = 100_000
WINDOW_KINDS = {"maintenance": "Maintenance windows", "construction": "Construction windows"}


class LineStation(NamedTuple):
    name: str
    km: float
    directions: int = BOTH_WAYS
    single_before: bool = False
    tracks: tuple[str, ...] = ()


class Window(NamedTuple):
    """A daily closure of the way from `start` to `end`, but not of the way back."""

    kind: str
    start: str
    end: str
    from_s: int
    until_s: int


@dataclass(kw_only=True)
class Railway:
    name: str
    places: list[LineStation] = field(default_factory=list)
    windows: list[Window] = field(default_factory=list)


class ListedCall(NamedTuple):
    station: str
    arrival_s: int | None  # by the clock, which wraps
    departure_s: int | None
    commercial: bool = False
    track: str = ""


@dataclass(kw_only=True)
class ListedTrain:
    number: str
    origin: str
    destination: str
    rows: list[ListedCall] = field(default_factory=list)
    type: str = ""
    passenger: bool | None = None
    colour: str = ""
    hidden: bool = False


@dataclass(kw_only=True)
class Diagram:
    railways: list[Railway] = field(default_factory=list)
    trains: list[ListedTrain] = field(default_factory=list)
    routings: list[list[str | None]] = field(default_factory=list)  # None: a train not in the file
    type_colours: dict[str, str] = field(default_factory=dict)
    max_skipped: int = 3  # stations, beyond which the program takes a train to have left the line
    notes: list[str] = field(default_factory=list)
