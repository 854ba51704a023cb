"""Whether a list of events is a legal way to run trains through their operations."""

from collections import defaultdict
from collections.abc import Sequence

from trainpath.engine.model.operations import Event, Trains


def events_cost(trains: Trains, events: Sequence[Event]) -> int:
    """What the lateness of these events costs."""
    return round(
        sum(
            cost.at(event.time_s)
            for event in events
            for cost in trains[event.train][event.operation].costs
        )
    )


def first_fault(trains: Trains, events: Sequence[Event]) -> str | None:
    """What is wrong with the first illegal event, or None. It shares no code with the kernels."""
    current: dict[int, Event] = {}
    holder: dict[str, int] = {}
    free_at: dict[str, dict[int, int]] = defaultdict(dict)  # by resource and last user
    for number, event in enumerate(events):
        previous = current.get(event.train)
        fault = _route_fault(trains, previous, event)
        if fault is None and number and event.time_s < events[number - 1].time_s:
            fault = "it is earlier than the event before it in the list"
        if fault is None:
            for hold in trains[event.train][previous.operation].holds if previous else ():
                holder.pop(hold.resource, None)
                known_s = free_at[hold.resource].get(event.train, 0)
                free_at[hold.resource][event.train] = max(known_s, event.time_s + hold.release_s)
            fault = _take(trains, event, holder, free_at)
        if fault is not None:
            return f"Event {number} (train {event.train}, operation {event.operation}): {fault}."
        current[event.train] = event
    for train, operations in enumerate(trains):
        if train not in current or current[train].operation != len(operations) - 1:
            return f"Train {train} does not reach its last operation."
    return None


def _route_fault(trains: Trains, previous: Event | None, event: Event) -> str | None:
    if not (0 <= event.train < len(trains) and 0 <= event.operation < len(trains[event.train])):
        return "there is no such operation"
    operation = trains[event.train][event.operation]
    if event.time_s < operation.earliest_s:
        return f"it may not start before {operation.earliest_s}"
    if operation.latest_s is not None and event.time_s > operation.latest_s:
        return f"it may not start after {operation.latest_s}"
    if previous is None:
        return "a train must begin with its operation 0" if event.operation else None
    before = trains[event.train][previous.operation]
    if event.operation not in before.successors:
        return f"it does not follow operation {previous.operation}"
    if event.time_s < previous.time_s + before.least_s:
        return f"operation {previous.operation} takes at least {before.least_s} s"
    return None


def _take(
    trains: Trains, event: Event, holder: dict[str, int], free_at: dict[str, dict[int, int]]
) -> str | None:
    for hold in trains[event.train][event.operation].holds:
        other = holder.setdefault(hold.resource, event.train)
        if other != event.train:
            return f"train {other} still holds {hold.resource}"
        for other, free_s in free_at[hold.resource].items():
            if other != event.train and event.time_s < free_s:
                return f"train {other} releases {hold.resource} only at {free_s}"
    return None
