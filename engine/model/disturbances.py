"""What has gone wrong with a train, and what a dispatcher may tell it to do."""

from dataclasses import dataclass
from typing import Literal, get_args

from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import InputError, require_range
from trainpath.engine.model.train import Call

DelayKind = Literal["departure", "arrival", "entry", "stop"]
DELAY_KINDS: tuple[DelayKind, ...] = get_args(DelayKind)


@dataclass(frozen=True, kw_only=True)
class Delay:
    """A train that is `delay_s` behind its due time at its call number `call` (from 0).

    It leaves late, arrives late, or stops that much longer. An "entry" is at call 0: the train
    is not there yet, so it takes no track while it is awaited.
    """

    train: str
    call: int
    delay_s: int
    kind: DelayKind = "departure"

    def __post_init__(self) -> None:
        conform(self)
        require_range(f"Train {self.train}", "the delay in minutes", self.delay_s / 60, 0, 1440)
        if self.kind not in DELAY_KINDS:
            kinds = ", ".join(DELAY_KINDS)
            raise InputError(f"There is no kind of delay '{self.kind}'. Choose from: {kinds}.")

    def shortfall_s(self, call: Call) -> int:
        """By how much the call's times are still too good for it."""
        if self.kind == "departure":
            return call.due_departure_s + self.delay_s - call.departure_s
        if self.kind == "stop":
            due_s = call.due_departure_s - call.due_arrival_s
            return due_s + self.delay_s - (call.departure_s - call.arrival_s)
        return call.due_arrival_s + self.delay_s - call.arrival_s


@dataclass(frozen=True, kw_only=True)
class SlowTrain:
    """A train that can run no faster than this from one of its calls to a later one."""

    train: str
    call: int
    speed_kmh: float
    until_call: int | None = None  # None: to the end of its run

    def __post_init__(self) -> None:
        conform(self)
        require_range(f"Train {self.train}", "the speed in km/h", self.speed_kmh, 5, 1000)

    def covers(self, call: int) -> bool:
        """Whether the train is slow on the section after that call."""
        return self.call <= call and (self.until_call is None or call < self.until_call)


@dataclass(frozen=True, kw_only=True)
class Order:
    """A train is to wait at a call for another train, or until a time, or to use a track there.

    It waits for the other to go on ahead if both leave for the same station, else to arrive.
    """

    train: str
    call: int
    wait_for: str | None = None
    until_s: int | None = None
    track: int | None = None

    def __post_init__(self) -> None:
        conform(self)
        owner = f"The order to {self.train}"
        if (self.wait_for, self.until_s, self.track) == (None, None, None):
            raise InputError(f"{owner} needs a train to wait for, a time or a track.")
        if self.wait_for == self.train:
            raise InputError(f"{owner}: a train cannot wait for itself.")
        require_range(owner, "the time in s", self.until_s, -TIME_LIMIT_S, TIME_LIMIT_S)
