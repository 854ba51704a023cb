"""From a trip's updates to its delay at every call, and on to the fewest marks that give it.

Event 2k of a run is the arrival at call k, and 2k + 1 the departure.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from trainpath.engine.formats.realtime.message import StopUpdate
from trainpath.engine.model import Delay, Timetable, Train
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.rules.running import catching_up_s

# A prediction that the marks so far give to within this needs none of its own.
TOLERANCE_S = 60


def stated_delays_s(
    train: Train, stops: Mapping[int, StopUpdate], origin_s: int
) -> dict[int, int | None]:
    """The delays that a trip's updates state, by event. None ends what is known."""
    due_s = _due_s(train)
    delays_s: dict[int, int | None] = {}
    for k, stop in stops.items():
        if stop.relationship == "NO_DATA":
            delays_s[2 * k] = None
        elif stop.relationship != "SKIPPED":
            for event, told in (2 * k, stop.arrival), (2 * k + 1, stop.departure):
                if told is not None:
                    time_s = told.time_s  # it takes precedence over the delay
                    delays_s[event] = time_s - origin_s - due_s[event] if time_s else told.delay_s
    return delays_s


def predicted_delays_s(
    train: Train, stated_s: Mapping[int, int | None], trip_delay_s: int | None, now_s: int | None
) -> dict[int, int]:
    """The delay at each event from where the train was last seen. One holds until the next."""
    due_s, stated_s = _due_s(train), dict(stated_s)
    if trip_delay_s is not None:
        events = (e for e in range(1, len(due_s) - 1) if train.calls[e // 2].stop)
        coming = next((e for e in events if now_s is None or due_s[e] + trip_delay_s >= now_s), 0)
        if coming and all(event > coming for event in stated_s):
            stated_s[coming] = trip_delay_s
    seen = [
        event
        for event, delay_s in stated_s.items()
        if delay_s is not None and now_s is not None and due_s[event] + delay_s <= now_s
    ]
    delays_s, delay_s = {}, None
    for event in range(max(seen, default=0) // 2 * 2, len(due_s)):
        delay_s = stated_s.get(event, delay_s)
        if delay_s is not None and (event in stated_s or train.calls[event // 2].stop):
            delays_s[event] = delay_s
    # A delay that was only carried on gives way to an earlier time stated further on.
    for later, event in pairwise(reversed(delays_s)):
        if event not in stated_s:
            delays_s[event] = min(delays_s[event], due_s[later] + delays_s[later] - due_s[event])
    return delays_s


def marks(timetable: Timetable, train: Train, delays_s: Mapping[int, int]) -> Iterator[Delay]:
    """Mark a delay wherever the train, making up time as in a forecast, would be too early."""
    last = 2 * len(train.calls) - 2
    # Lateness at the origin is in leaving it, and at the destination in reaching it.
    wanted_s = {last: delays_s.get(last + 1, 0), **delays_s}
    late_s = 0
    for event, reserve_s in enumerate(_reserves_s(timetable, train), start=1):
        late_s = max(0, late_s - reserve_s)
        if wanted_s.get(event, 0) - late_s >= TOLERANCE_S:
            late_s = wanted_s[event]
            yield Delay(
                train=train.id,
                call=event // 2,
                delay_s=late_s,
                kind="departure" if event % 2 else "arrival",
            )


def outruns(timetable: Timetable, train: Train, delays_s: Mapping[int, int]) -> bool:
    """Whether it is predicted to make up more time than it can in a forecast."""
    late_s = 0
    for event, reserve_s in enumerate(_reserves_s(timetable, train), start=1):
        late_s = max(0, late_s - reserve_s, delays_s.get(event, 0))
        if late_s - max(0, delays_s.get(event, late_s)) >= 2 * TOLERANCE_S:
            return True
    return False


def _reserves_s(timetable: Timetable, train: Train) -> Iterator[int]:
    """The time that can be made up before each event, from the first departure to the end."""
    legs = legs_of(timetable, train)
    for k, (call, following) in enumerate(pairwise(train.calls)):
        dwell_s = call.due_departure_s - call.due_arrival_s
        yield max(0, dwell_s - call.min_dwell_s * call.stop) if k else 0
        due_s = following.due_arrival_s - call.due_departure_s
        due_s -= legs[k].additions_s(call.stands, following.stands)
        yield max(0, due_s - catching_up_s(legs[k], train, call, following))


def _due_s(train: Train) -> list[int]:
    return [time_s for call in train.calls for time_s in (call.due_arrival_s, call.due_departure_s)]
