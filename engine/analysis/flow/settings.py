"""What a study of the flow assumes."""

from dataclasses import dataclass

from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import InputError, require_range
from trainpath.engine.model.network import LONGEST_HEADWAY_S

PAPER_RATE_PER_MIN = 0.26
PAPER_SAFE_HEADWAY_S = 240
LAWS = ("auto", "exponential", "weibull", "gamma", "sample")


@dataclass(frozen=True, kw_only=True)
class FlowSettings:
    """What a study of the freight flow assumes, and the risk that it accepts.

    At the critical headway, one stop halts `stops` or more followers with probability `risk`.
    """

    risk: float = 0.1
    stops: int = 5
    safe_headway_s: int | None = None  # None: the longest between freight trains on the line
    law: str = "auto"  # fitted to the timetable's records of unscheduled stops
    rate_per_min: float | None = None  # of an exponential law, in place of the records
    stops_per_hour: float = 1 / 3  # unscheduled, for each hour that a freight train runs

    def __post_init__(self) -> None:
        conform(self)
        owner = "Freight flow"
        require_range(owner, "the risk", self.risk, 0.0001, 0.9999)
        require_range(owner, "the number of knock-on stops", self.stops, 1, 100)
        require_range(owner, "the safe headway in s", self.safe_headway_s, 0, LONGEST_HEADWAY_S)
        require_range(owner, "the rate a minute", self.rate_per_min, 0.001, 1000)
        require_range(owner, "the stops an hour", self.stops_per_hour, 0, 10)
        if self.law not in LAWS:
            raise InputError(f"There is no law '{self.law}'. Choose from: {', '.join(LAWS)}.")
