"""What a planner or dispatcher asks for."""

from dataclasses import dataclass
from typing import Literal

from trainpath.engine.model.clock import DAY_S, TIME_LIMIT_S, format_time
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import InputError, require_range
from trainpath.engine.model.stock import RollingStock


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A booked stop on the way."""

    station: str
    dwell_s: int = 60
    usual: bool = False  # as long as its kind stand there; `dwell_s` if nothing shows that

    def __post_init__(self) -> None:
        conform(self)
        require_range(f"Stop at {self.station}", "the dwell in s", self.dwell_s, 0, DAY_S)


def parse_stop(text: str) -> Stop:
    """Read a stop: "Station=MINUTES", or "Station" for the usual dwell there."""
    station, equals, minutes = text.rpartition("=")
    if not equals:
        return Stop(station=text.strip(), usual=True)
    try:
        dwell_s = round(float(minutes.replace(",", ".")) * 60)
    except (ValueError, OverflowError):
        raise InputError(f"'{minutes}' is not a number of minutes.") from None
    return Stop(station=station.strip(), dwell_s=dwell_s)


@dataclass(frozen=True, kw_only=True)
class Pin:
    """A fixed time at which the train leaves or passes its call number `call` (from 0).

    At the destination it is the arrival.
    """

    call: int
    time_s: int

    def __post_init__(self) -> None:
        conform(self)
        require_range("Pin", "the time in s", self.time_s, -TIME_LIMIT_S, TIME_LIMIT_S)


@dataclass(frozen=True, kw_only=True)
class Request:
    """One more train. Stations are given by id or by name.

    It leaves `origin`, or with `timed="arrival"` reaches `destination`, from `earliest_s` to
    `latest_s`. Without a `wanted_s`, every time in that window is as good as any other.

    With `like`, whatever is left empty or at its default is as that train has it: the ends, route,
    stops, category, stock and load. It also gets that train's margins.
    """

    origin: str
    destination: str
    earliest_s: int
    latest_s: int
    wanted_s: int | None = None
    timed: Literal["departure", "arrival"] = "departure"
    via: tuple[str, ...] = ()
    stops: tuple[Stop, ...] = ()
    pins: tuple[Pin, ...] = ()
    category: str = "freight"
    mass_t: float | None = None  # these three override the category's stock
    length_m: float | None = None
    top_speed_kmh: float | None = None
    # Published trains are taken to have the default, so another figure departs from their times.
    supplement_percent: float = 5.0
    name: str = ""  # empty: the next free "Extra N"
    like: str = ""  # a train's id or name
    # In place of the category's: the id of one in the timetable, or one that comes with the train.
    stock: str | RollingStock | None = None

    def __post_init__(self) -> None:
        conform(self)
        owner = "Request"
        for time_s in (self.earliest_s, self.latest_s):
            require_range(owner, "a time in s", time_s, -TIME_LIMIT_S, TIME_LIMIT_S)
        window = f"{format_time(self.earliest_s)} to {format_time(self.latest_s)}"
        if self.latest_s < self.earliest_s:
            raise InputError(f"The window {window} ends before it begins.")
        if self.latest_s - self.earliest_s > 2 * DAY_S:
            raise InputError(f"The window {window} is longer than two days.")
        if self.wanted_s is not None and not self.earliest_s <= self.wanted_s <= self.latest_s:
            wanted = format_time(self.wanted_s)
            raise InputError(f"The wanted time {wanted} is outside the window {window}.")
        if self.timed not in ("departure", "arrival"):
            raise InputError(f"A window is for 'departure' or 'arrival', not '{self.timed}'.")
        if not isinstance(self.stock, str | RollingStock | None):
            raise InputError(f"Request: stock takes an id or a RollingStock, not {self.stock!r}.")
        require_range(owner, "the mass in t", self.mass_t, 1, 100_000)
        require_range(owner, "the length in m", self.length_m, 1, 10_000)
        require_range(owner, "the top speed in km/h", self.top_speed_kmh, 5, 1000)
        require_range(owner, "the supplement in %", self.supplement_percent, 0, 100)
