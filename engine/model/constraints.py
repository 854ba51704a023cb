"""What binds trains apart from each other's presence: works on the line, and links between runs."""

from dataclasses import dataclass
from typing import Literal

from trainpath.engine.model.clock import DAY_S, TIME_LIMIT_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """A closure, or with `speed_kmh` a speed restriction, of the section between two stations."""

    start: str
    end: str
    from_s: int
    until_s: int
    track: int | None = None  # None: all of them
    speed_kmh: float | None = None
    reason: str = ""
    known_s: int | None = None  # trains that entered before it became known run out as they are

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Restriction {self.start} – {self.end}"
        require_range(owner, "the start in s", self.from_s, -TIME_LIMIT_S, TIME_LIMIT_S)
        require_range(owner, "the end in s", self.until_s, self.from_s + 1, TIME_LIMIT_S)
        require_range(owner, "the speed in km/h", self.speed_kmh, 1, 1000)
        require_range(owner, "the time it is known in s", self.known_s, -TIME_LIMIT_S, TIME_LIMIT_S)


@dataclass(frozen=True, kw_only=True)
class Link:
    """A turnround or connection: one call may leave only `min_s` after another has arrived.

    A turnround always binds; a connection only if it is guaranteed. Between the end of one
    run and the start of the next, the stock keeps its station track unless it is stabled.
    """

    kind: Literal["turnround", "connection"]
    from_train: str
    from_call: int
    to_train: str
    to_call: int
    min_s: int = 240
    guaranteed: bool = False
    days_later: int = 0  # in a daily timetable, 1 links to tomorrow's run of `to_train`
    passengers: int = 20  # who change, at a connection
    stabled: bool = False
    guessed: bool = False  # by an import, from the times alone

    def __post_init__(self) -> None:
        conform(self)
        owner = f"The {self.kind} from {self.from_train} to {self.to_train}"
        require_range(owner, "the least time in s", self.min_s, 0, DAY_S)
        require_range(owner, "the number of days", self.days_later, -30, 30)
        require_range(owner, "the number of passengers", self.passengers, 0, 100_000)

    @property
    def binds(self) -> bool:
        """Whether the onward train must wait for it."""
        return self.kind == "turnround" or self.guaranteed


@dataclass(frozen=True, kw_only=True)
class InheritedConflict:
    """A conflict that came with an imported timetable, and how bad it was then."""

    kind: str
    calls: tuple[tuple[str, int], ...]  # train id and position in its run
    shortfall_s: int
