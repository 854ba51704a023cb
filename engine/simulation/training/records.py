"""What a trainee decides, sees and is told afterwards."""

from dataclasses import dataclass
from typing import NamedTuple

from trainpath.engine.model import Order, Timetable, Train
from trainpath.engine.simulation.training.exercise import Incident

STEP_S = 10  # of the clock


class Withdrawal(NamedTuple):
    order: Order


@dataclass(frozen=True)
class OtherTrack:
    """The train is to pass the closures known now on a track that is open."""

    train: str


@dataclass(frozen=True)
class FollowHint:
    """The solver's plan of that moment takes the place of all orders."""


Deed = Order | Withdrawal | OtherTrack | FollowHint


class Decision(NamedTuple):
    time_s: int
    deed: Deed


class News(NamedTuple):
    time_s: int
    incident: Incident


@dataclass(frozen=True, kw_only=True)
class View:
    """It holds nothing that has not happened yet."""

    now_s: int
    known: Timetable  # the booked trains, with the known incidents and the standing orders
    trains: tuple[Train, ...]  # as run, and then as expected
    news: tuple[News, ...]
    score: float  # if nothing more happens


class Hint(NamedTuple):
    instructions: tuple[str, ...]
    trains: tuple[Train, ...]
    score: float


class PlayedDay(NamedTuple):
    decisions: tuple[Decision, ...]
    score: float
    as_run: Timetable


class DecisionCost(NamedTuple):
    decision: Decision
    cost: float  # by the criterion; negative if it helped
    missed: bool  # it was not taken, and would have saved so much


@dataclass(frozen=True, kw_only=True)
class Debrief:
    trainee: PlayedDay
    nothing: PlayedDay
    solver: PlayedDay
    findings: tuple[DecisionCost, ...]  # the dearest first

    @property
    def points(self) -> int | None:
        """0 for doing nothing and 100 for the solver. None if the solver gains nothing."""
        room = self.nothing.score - self.solver.score
        return round(100 * (self.nothing.score - self.trainee.score) / room) if room > 0 else None
