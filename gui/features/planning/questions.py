"""What the planner can be asked, and how a hand on the diagram changes a request."""

from dataclasses import dataclass, replace

from trainpath.engine.model import Pin, Request, Train

# A window that is pulled along keeps this much room ahead, for the path to snap into.
_ROOM_S = 900


@dataclass(frozen=True)
class Repath:
    train: str


@dataclass(frozen=True)
class Several:
    requests: tuple[Request, ...]


PathQuestion = Request | Repath | Several


@dataclass(frozen=True)
class HeldPath:
    """A request with one more pin, which has still to snap to a free time."""

    request: Request
    pin: Pin
    whole: bool  # the whole path is being moved, so the wanted time goes with it

    @property
    def loose(self) -> Request:
        """What to solve around the pin."""
        return replace(self.request, wanted_s=None) if self.whole else self.request

    def rested(self, train: Train | None) -> Request:
        """The request for the path as it has come to rest; with no path, for the pin as held."""
        if train is None or train.request is None:
            return with_pin(self.request, self.pin)
        request = replace(self.request, pins=_in_order(train.request.pins))
        if self.whole and request.wanted_s is not None:
            return replace(request, wanted_s=timed_s(request, train))
        return request


def timed_s(request: Request, train: Train) -> int:
    """The train's time at the end that the request's window is for."""
    return train.arrival_s if request.timed == "arrival" else train.departure_s


def timed_call(request: Request, train: Train) -> int:
    """The call that the request's window is for: the first or the last."""
    return len(train.calls) - 1 if request.timed == "arrival" else 0


def pin_time_s(train: Train, call: int) -> int:
    """The time that a pin at a call fixes: the departure, or at the end the arrival."""
    return train.arrival_s if call == len(train.calls) - 1 else train.calls[call].departure_s


def without_pin(request: Request, call: int) -> Request:
    """The request with no pin at that call."""
    return replace(request, pins=tuple(pin for pin in request.pins if pin.call != call))


def with_pin(request: Request, pin: Pin) -> Request:
    """The request with this pin, in place of any at the same call."""
    return replace(request, pins=_in_order((*without_pin(request, pin.call).pins, pin)))


def towed(request: Request, time_s: int) -> Request:
    """Wanted at that time, with the window moved no further than it must be to hold it."""
    width_s = max(request.latest_s - request.earliest_s, 2 * _ROOM_S)
    minute_s = 60 * round(time_s / 60)
    from_s = min(max(request.earliest_s, minute_s + _ROOM_S - width_s), minute_s - _ROOM_S)
    wanted_s = None if request.wanted_s is None else time_s
    return replace(request, earliest_s=from_s, latest_s=from_s + width_s, wanted_s=wanted_s)


def moved(request: Request, train: Train, call: int, by_s: int) -> HeldPath:
    """The whole path, held at one call. Its pins are lifted, or it could hardly move."""
    free = towed(replace(request, pins=()), timed_s(request, train) + by_s)
    return HeldPath(free, Pin(call=call, time_s=pin_time_s(train, call) + by_s), whole=True)


def leaving_at(request: Request, time_s: int) -> HeldPath:
    """The whole path, held to leave at that time."""
    free = towed(replace(request, pins=(), timed="departure"), time_s)
    return HeldPath(free, Pin(call=0, time_s=time_s), whole=True)


def shifted(train: Train, by_s: int) -> Train:
    """The same run at another time, as if it had been asked for then."""
    calls = tuple(
        replace(call, arrival_s=call.arrival_s + by_s, departure_s=call.departure_s + by_s)
        for call in train.calls
    )
    request = train.request
    if request is not None:
        request = towed(replace(request, pins=()), timed_s(request, train) + by_s)
    return replace(train, calls=calls, request=request)


def _in_order(pins: tuple[Pin, ...]) -> tuple[Pin, ...]:
    return tuple(sorted(pins, key=lambda pin: pin.call))
