"""A solver's answer."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Literal

from trainpath.engine.cost import Cost
from trainpath.engine.model import Change, InputError, Timetable, Train
from trainpath.engine.physics.driving import Drive, drive
from trainpath.engine.physics.profile import SpeedProfile, profile_of
from trainpath.engine.solving.buffers import Buffer, buffers_of
from trainpath.engine.solving.reliances import Reliance, reliances_of


class Situation(StrEnum):
    """What a train meets in a section. A to F are those of Mišauskaitė and Bagdonas."""

    FREE = "A"  # runs free, or passes a train at its booked stop without holding it
    HOLDS_AT_STOP = "B"
    FORCES_STOP = "C"
    FOLLOWS = "D"
    FOLLOWS_THEN_PASSES = "E"
    LETS_PASS = "F"
    HOLDS_FOLLOWER = "K"  # goes first, and a train behind loses time
    WAITS = "W"  # for a closure to end, a track to clear, or a connection
    WAITS_FOR_CROSSING = "X"
    HOLDS_OPPOSING = "Y"


@dataclass(frozen=True, kw_only=True)
class Step:
    """What happens in the section after call number `call`. A section can have several steps."""

    call: int
    place: str
    situation: Situation
    speed_kmh: float
    text: str
    other_train: str | None = None


@dataclass(frozen=True, kw_only=True)
class Blockage:
    """Where a train that has no path comes to a halt, and the nearest path that there is."""

    stations: tuple[str, ...]  # ids: one for a station, two for a section
    trains: tuple[str, ...] = ()  # ids
    closure: bool = False
    nearest_departure_s: int | None = None
    nearest_arrival_s: int | None = None


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """A change that has passed the checker, or with status "none" the reason why there is none."""

    status: Literal["optimal", "feasible", "none"]
    base: Timetable = field(repr=False)
    trains: tuple[Train, ...] = field(default=(), repr=False)  # new or changed; the subject first
    besides: Change = field(default=Change(), repr=False)  # trains to remove, and links to alter
    cost: Cost | None = None
    bound: float | None = None  # no path can cost less, whoever waits
    steps: tuple[Step, ...] = field(default=(), repr=False)
    reason: str = ""
    blockage: Blockage | None = None
    method: str = ""
    seconds: float = 0.0  # of search, without loading or compiling
    iterations: int = 0
    # The subject's run, if the search has it at hand. Whoever replaces `trains` must clear it.
    _drive: Drive | None = field(default=None, repr=False, compare=False)

    @property
    def change(self) -> Change:
        """All that it does to the timetable."""
        return replace(self.besides, trains=self.besides.trains + self.trains)

    @property
    def train(self) -> Train:
        """The inserted or corrected train."""
        self._require_path()
        return self.trains[0]

    @cached_property
    def profile(self) -> SpeedProfile:
        """How that train is driven to keep its times with the least energy."""
        return profile_of(drive_of(self))

    @cached_property
    def relies_on(self) -> tuple[Reliance, ...]:
        """The inferred facts that it needs, the most doubtful first. Worked out when first read."""
        return reliances_of(self.base, self.change)

    @cached_property
    def buffers(self) -> tuple[Buffer, ...]:
        """That train's crossings, and the trains that it runs close to."""
        return buffers_of(self.change.apply(self.base), self.train) if self.trains else ()

    def apply(self, timetable: Timetable) -> Timetable:
        """The timetable with this change, provided that it is still the one that was searched."""
        self._require_path()
        if timetable is not self.base and timetable != self.base:
            raise InputError("The timetable has changed since this path was found. Search again.")
        return self.change.apply(timetable)

    def _require_path(self) -> None:
        if self.status == "none":
            raise InputError(f"No path was found. {self.reason}")


def drive_of(proposal: Proposal) -> Drive:
    """The run of a proposal's subject. It is worked out only if the search has not sent it."""
    return proposal._drive or drive(proposal.base, proposal.train)
