"""The trains that it could make sense to wait for."""

from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.gui.wording import minute

_BEFORE_S, _AFTER_S, _MOST = 300, 3600, 6
_FIRST = "to go first"


class TrainToWaitFor(NamedTuple):
    time_s: int
    train: str
    text: str


def meetings(timetable: Timetable, train_id: str, call: int) -> list[TrainToWaitFor]:
    """The trains that follow, cross or feed one at a call, soonest first, at the times given."""
    train = timetable.train(train_id)
    if call == len(train.calls) - 1:
        return []
    own = train.calls[call]
    found: dict[str, TrainToWaitFor] = {}
    from_s = own.arrival_s - _BEFORE_S
    for other, k, purpose in _partners(timetable, train, call):
        met, time_s = other.calls[k], other.calls[k].arrival_s
        if timetable.daily:
            time_s = from_s + (time_s - from_s) % DAY_S
        shift_s = time_s - met.arrival_s
        first_anyway = (
            purpose == _FIRST
            and met.departure_s + shift_s < own.departure_s
            and met.due_departure_s + shift_s < own.due_departure_s
        )
        if from_s <= time_s <= own.departure_s + _AFTER_S and not first_anyway:
            text = f"{other.name} {purpose}, here {minute(time_s)}"
            found.setdefault(other.id, TrainToWaitFor(time_s, other.id, text))
    return sorted(found.values())[:_MOST]


def _partners(timetable: Timetable, train: Train, call: int) -> Iterator[tuple[Train, int, str]]:
    here, ahead = train.route[call : call + 2]
    for link in timetable.links:
        if (link.kind, link.to_train, link.to_call) == ("connection", train.id, call):
            yield timetable.train(link.from_train), link.from_call, "to connect"
    shared = timetable.network.section(here, ahead).tracks == 1 or any(
        {item.start, item.end} == {here, ahead} and item.speed_kmh is None
        for item in timetable.restrictions
    )
    for other in timetable.trains:
        if other.id != train.id and here in other.route:
            for k in (k for k, station in enumerate(other.route) if station == here):
                if other.route[k + 1 : k + 2] == (ahead,):
                    yield other, k, _FIRST
                elif shared and k and other.route[k - 1] == ahead:
                    yield other, k, "to cross"
