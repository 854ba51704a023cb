"""Where passengers travel and change. Stations are given by id, lines by name."""

from dataclasses import dataclass

from trainpath.engine.model.clock import DAY_S, TIME_LIMIT_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import InputError, require_range

LONGEST_WALK_S = 3600


@dataclass(frozen=True, kw_only=True, slots=True)
class Journeys:
    """A cell of an origin-destination table: so many set out in this slice of time."""

    origin: str
    destination: str
    passengers: float
    from_s: int = 0
    until_s: int = DAY_S

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Journeys {self.origin} – {self.destination}"
        require_range(owner, "the number of passengers", self.passengers, 0, 1e7)
        require_range(owner, "the start in s", self.from_s, -TIME_LIMIT_S, TIME_LIMIT_S)
        require_range(owner, "the end in s", self.until_s, self.from_s + 1, TIME_LIMIT_S)


@dataclass(frozen=True, kw_only=True)
class TransferFlow:
    """Passengers who get off one line at `station`, and go on by another."""

    station: str
    from_line: str
    to_line: str
    passengers_per_hour: float
    coming_from: str | None = None  # any earlier stop of the feeders; None: either direction
    towards: str | None = None  # any later stop of the connecting trains

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Transfer at {self.station}"
        require_range(owner, "the passengers an hour", self.passengers_per_hour, 0, 1e7)
        if not self.from_line or not self.to_line:
            raise InputError(f"{owner}: both lines must be named.")

    @property
    def stations(self) -> tuple[str, ...]:
        """The ids of all the stations that it names."""
        return tuple(filter(None, (self.station, self.coming_from, self.towards)))


@dataclass(frozen=True, kw_only=True)
class Walk:
    """The time to change within a station, or to another. It holds both ways by default."""

    start: str
    end: str
    walk_s: int

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Walk {self.start} – {self.end}"
        require_range(owner, "the time in s", self.walk_s, 0, LONGEST_WALK_S)
