"""What the checker reports."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

ConflictKind = Literal[
    "following",
    "opposing",
    "station",
    "loop-length",
    "running-time",
    "dwell",
    "early-departure",
    "closure",
    "speed-restriction",
    "turnround",
    "connection",
    "disturbance",
    "section-full",
    "crossover",
    "reversal",
    "closed-line",
]


class Party(NamedTuple):
    """A call in a conflict; on a section, the call from which the train enters it."""

    train: str
    call: int
    shift_s: int = 0  # whole days to add to its times, where a daily train meets it on another day


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """A breach of the rules: which trains, where and when, and by how much."""

    kind: ConflictKind
    parties: tuple[Party, ...]
    stations: tuple[str, ...]  # ids: one for a station, two for a section
    place: str
    time_s: int
    until_s: int
    shortfall_s: int  # how far a train would have to move to clear it
    text: str
    inherited: bool = False

    @property
    def trains(self) -> tuple[str, ...]:
        """The ids of the trains involved."""
        return tuple(dict.fromkeys(party.train for party in self.parties))
