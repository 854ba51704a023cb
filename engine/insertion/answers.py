"""What the searches for more than one path return."""

from dataclasses import dataclass, field

from trainpath.engine.model import Request, Train
from trainpath.engine.solving import Proposal


@dataclass(frozen=True, kw_only=True)
class CostStrip:
    """What leaving costs in each of the day's 1,440 minutes, and when; None where it cannot."""

    costs: tuple[float | None, ...] = field(repr=False)
    departures_s: tuple[int | None, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """One of several paths for a request, with what it is best at."""

    # Among "cheapest", "fastest", "least energy", "disturbs nobody", "nearest the wanted time".
    merits: tuple[str, ...]
    proposal: Proposal


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one request: its train and what that added to the cost, or why not."""

    request: Request
    turn: int  # its place, from 0, in the order in which the paths were laid
    train: Train | None = None
    cost: float | None = None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The paths for several requests, and what became of each."""

    proposal: Proposal  # all the paths found, as one change
    outcomes: tuple[Outcome, ...]  # in the order of the requests
    orders_tried: int
