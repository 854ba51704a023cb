"""What is evaluated, and how far a synchronisation may change the timetable."""

from dataclasses import dataclass

from trainpath.engine.model import DAY_S, InputError
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.passengers import LONGEST_WALK_S

METHODS = ("auto", "paper")
MOST_SHIFT_S = 1800


@dataclass(frozen=True, kw_only=True)
class SyncSettings:
    """Which transfers count, and how far times may move either way. Most are the paper's."""

    window_s: tuple[int, int] | None = None  # in which feeders arrive; None: the busiest hour
    walk_s: int = 60  # where the timetable gives none
    shift_s: int = 300  # of any time
    dwell_s: int = 5
    run_s: int = 0  # on each section, and only longer
    trip_s: int = 5
    headway_s: int = 30
    turnround_s: int = 5
    gap_s: int = 60  # between two trains on one station track, unless they have less now
    longest_wait_s: int | None = None
    # The most by which a line's dwells, or its headways, may differ at one station.
    regular_dwell_s: int | None = None
    regular_headway_s: int | None = None
    reorder: bool = False  # trains of different lines may change places on a shared track
    even: bool = False  # long waits count for more

    def __post_init__(self) -> None:
        conform(self)
        owner = "Transfers"
        require_range(owner, "the walk in s", self.walk_s, 0, LONGEST_WALK_S)
        require_range(owner, "the longest wait in s", self.longest_wait_s, 0, DAY_S)
        for what, value in (
            ("shift", self.shift_s),
            ("allowance for dwells", self.dwell_s),
            ("allowance for runs", self.run_s),
            ("allowance for trips", self.trip_s),
            ("allowance for headways", self.headway_s),
            ("allowance for turnrounds", self.turnround_s),
            ("gap", self.gap_s),
            ("regularity of dwells", self.regular_dwell_s),
            ("regularity of headways", self.regular_headway_s),
        ):
            require_range(owner, f"the {what} in s", value, 0, MOST_SHIFT_S)
        if self.window_s is not None:
            from_s, until_s = self.window_s
            require_range(owner, "the window's start in s", from_s, -TIME_LIMIT_S, TIME_LIMIT_S)
            if not 0 < until_s - from_s <= DAY_S:
                raise InputError("The window must end after it begins, and within a day.")
