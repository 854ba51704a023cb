"""Trains and their runs."""

from dataclasses import dataclass
from functools import cached_property

from trainpath.engine.model.network import Section
from trainpath.engine.model.request import Request


@dataclass(frozen=True, slots=True)
class Call:
    """A train at a station, stopping or passing. Its position in the run identifies it."""

    station: str
    arrival_s: int
    departure_s: int
    stop: bool = False  # booked; a wait without this flag is an extra stop
    min_dwell_s: int = 0
    line_track: int | None = None  # on the section ahead; None: the direction's usual one
    # A published time to the next call, booked stops included, that beats the calculated one.
    proven_run_s: int | None = None
    # The published times, kept once the call has been moved away from them.
    planned_arrival_s: int | None = None
    planned_departure_s: int | None = None
    held_until_s: int | None = None  # a marked delay
    estimated: bool = False  # an import had to guess the times
    track: int | None = None  # in the station, from 1; None: any that is free
    alighting: int | None = None  # passengers; None: an even share of the train's
    # From this booked stop, or the origin, to the next; None: the train's.
    supplement_percent: float | None = None

    @property
    def stands(self) -> bool:
        """Whether the train comes to rest here, booked or not."""
        return self.stop or self.departure_s > self.arrival_s

    @property
    def due_arrival_s(self) -> int:
        """The published arrival, from which lateness counts."""
        return self.arrival_s if self.planned_arrival_s is None else self.planned_arrival_s

    @property
    def due_departure_s(self) -> int:
        """The published departure, from which lateness counts."""
        return self.departure_s if self.planned_departure_s is None else self.planned_departure_s

    def moved_to(self, arrival_s: int, departure_s: int) -> "Call":
        """The call at other times, remembering when it was due."""
        due_arrival_s, due_departure_s = self.due_arrival_s, self.due_departure_s
        return self._timed(
            arrival_s,
            departure_s,
            None if arrival_s == due_arrival_s else due_arrival_s,
            None if departure_s == due_departure_s else due_departure_s,
        )

    def _timed(
        self, arrival_s: int, departure_s: int, due_s: int | None = None, out_s: int | None = None
    ) -> "Call":
        # Spelt out, since `replace` would take most of a forecast's time.
        return Call(
            self.station,
            arrival_s,
            departure_s,
            self.stop,
            self.min_dwell_s,
            self.line_track,
            self.proven_run_s,
            due_s,
            out_s,
            self.held_until_s,
            self.estimated,
            self.track,
            self.alighting,
            self.supplement_percent,
        )


def planned_at(call: Call, arrival_s: int, departure_s: int) -> Call:
    """The call with other times as its plan."""
    return call._timed(arrival_s, departure_s)


def track_of(section: Section, call: Call) -> int:
    """The line track on which the train leaves that call."""
    return call.line_track or section.usual_track(call.station)


@dataclass(frozen=True, kw_only=True)
class Train:
    """A run with a call at every station on its way, so neighbouring calls share a section."""

    id: str
    name: str
    category: str
    calls: tuple[Call, ...]
    line: str = ""  # the service that passengers know it by
    stock: str | None = None  # None: the category's
    mass_t: float | None = None  # these three override the stock's
    length_m: float | None = None
    top_speed_kmh: float | None = None
    supplement_percent: float = 0.0
    # The most that a search may take off a planned running time. None: whatever the stock can do.
    recovery_percent: float | None = None
    untouchable: bool = False
    passengers: int | None = None  # None: the category's
    priority: float = 1.0  # 2 makes its delay minutes weigh double, and halves its thresholds
    day: int = 0  # in a dated timetable, -1 or 1 for a neighbouring day's train; times include it
    request: Request | None = None  # what an inserted train was asked for

    @cached_property
    def route(self) -> tuple[str, ...]:
        """The id of the station at each call."""
        return tuple(call.station for call in self.calls)

    @property
    def departure_s(self) -> int:
        """When it leaves its origin."""
        return self.calls[0].departure_s

    @property
    def arrival_s(self) -> int:
        """When it reaches its destination."""
        return self.calls[-1].arrival_s
