"""One inferred fact that an answer needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trainpath.engine.model import Link
from trainpath.engine.model.names import listed

RelianceKind = Literal[
    "loop",
    "station-track",
    "line-track",
    "line",
    "crossover",
    "dead-end",
    "turnround",
    "loop-length",
    "headway",
    "crossing-interval",
]
# How much it matters if one is wrong. Track that is not there stops a train; a gap only delays it.
_WEIGHTS: dict[RelianceKind, float] = {
    "loop": 1.0,
    "line-track": 1.0,
    "line": 1.0,
    "station-track": 0.8,
    "crossover": 0.7,
    "turnround": 0.5,
    "dead-end": 0.4,
    "loop-length": 0.3,
    "headway": 0.25,
    "crossing-interval": 0.2,
}
_MOST_NAMED = 3


class Moment(NamedTuple):
    """When a train needs a fact: at a call, or with `running` in the section after it."""

    train: str
    call: int
    time_s: int
    running: bool = False


@dataclass(frozen=True, kw_only=True)
class Reliance:
    """Something that an import guessed or left open, and that a proposal takes to be so."""

    kind: RelianceKind
    place: str
    claim: str  # the fact, in a few words
    text: str  # what the answer needs it for
    evidence: str  # what it rests on
    thin: bool  # too little to trust it
    support: int  # how often the published trains bear it out
    denial: str  # what holds if it is denied
    moments: tuple[Moment, ...]
    station: str | None = None  # an id; else it is about `sections`
    sections: tuple[tuple[str, str], ...] = ()
    link: Link | None = None
    neighbours: tuple[str, str] | None = None  # between which a train reverses
    denied_figure: int = 0  # the tracks, seconds or metres that a denial leaves
    confirmed_figure: float = 0.0  # the metres that a loop is known to have once confirmed

    @property
    def time_s(self) -> int:
        """When it is first needed."""
        return min(moment.time_s for moment in self.moments)

    @property
    def doubt(self) -> float:
        """From 0 to 1: how much it matters, and how little bears it out."""
        return float(_WEIGHTS[self.kind] * (1 if self.thin else 0.3) / (1 + self.support) ** 0.25)


def some_of(names: Iterable[str]) -> str:
    """Trains by name, each once, such as "A, B, C and 4 more"."""
    every = list(dict.fromkeys(names))
    return listed(every, _MOST_NAMED if len(every) > _MOST_NAMED + 1 else None)


def first_of(sentences: Sequence[str]) -> str:
    """The first sentence, and how many more there would be like it."""
    first, *rest = dict.fromkeys(sentences)
    more = f", and {len(rest)} more such {'cases' if len(rest) > 1 else 'case'}" if rest else ""
    return f"{first}{more}."


def times_a_day(count: int) -> str:
    """A frequency in words, such as "twice a day"."""
    return {1: "once a day", 2: "twice a day"}.get(count, f"{count} times a day")


def how_known(count: int, firm: int) -> str:
    """The end of a sentence about `count` cases, of which `firm` are at published times."""
    if firm == count:
        return "."
    if not firm:
        return ", but only at estimated times."
    return f": {firm} at published times and {count - firm} at estimated times."
