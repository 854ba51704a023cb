"""Adding trains: new ones, copies, series and return workings. They come last in `trains`."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from trainpath.engine.editing import numbering, runs
from trainpath.engine.editing.infrastructure_links import with_links
from trainpath.engine.editing.trains import require_route, require_unused, with_valid
from trainpath.engine.model import (
    DAY_S,
    Call,
    InputError,
    Link,
    Timetable,
    Train,
    find_category,
    format_time,
)
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.reversing import reversals

SUPPLEMENT_PERCENT = 5.0
LEAST_TURNROUND_S = 240


@dataclass(frozen=True, kw_only=True)
class NewTrain:
    route: tuple[str, ...]  # every station on the way
    category: str
    departure_s: int
    name: str = ""  # empty: the next free number
    stops: Collection[int] = ()  # positions in the route; it always stops at the ends
    dwell_s: int = 60
    supplement_percent: float = SUPPLEMENT_PERCENT
    whole_minutes: bool = False  # it leaves each stop on a whole minute


def never_served(timetable: Timetable) -> set[str]:
    """Stations that passenger trains pass and none stops at, such as junctions."""
    calls = [c for t in timetable.trains if timetable.category_of(t).passenger for c in t.calls]
    return {call.station for call in calls} - {call.station for call in calls if call.stop}


def add_train(timetable: Timetable, wanted: NewTrain) -> Timetable:
    """Add a train that runs as quickly as its stock and supplement allow."""
    route, name = wanted.route, " ".join(wanted.name.split())
    require_route(timetable, route)
    require_unused(timetable, name)
    require_range("A new train", "the stop in minutes", wanted.dwell_s / 60, 0, DAY_S / 60)
    require_range("A new train", "the supplement in %", wanted.supplement_percent, 0, 100)
    calls = [runs.stop_at(route[0], 0)]
    for position, station in enumerate(route[1:-1], 1):
        stops = position in wanted.stops
        calls.append(runs.stop_at(station, wanted.dwell_s) if stops else Call(station, 0, 0))
    name = name or _next_number(timetable, route)
    train = Train(
        id=numbering.free_id(name, timetable.train_by_id),
        name=name,
        category=find_category(timetable, wanted.category).id,
        calls=(*calls, runs.stop_at(route[-1], 0)),
        supplement_percent=wanted.supplement_percent,
    )
    train = _stopping_to_reverse(timetable, train, reversals(timetable.network, route))
    timed = runs.timed(timetable, train, wanted.departure_s, whole_minutes=wanted.whole_minutes)
    return with_valid(timetable, [timed])


def duplicate_train(timetable: Timetable, train_id: str, by_s: int) -> Timetable:
    """Add a copy of a train so much later, under the next free number."""
    return with_valid(timetable, _copies(timetable, timetable.train(train_id), [by_s], 2))


def repeat_train(
    timetable: Timetable, train_id: str, every_s: int, until_s: int, number_step: int = 2
) -> Timetable:
    """Add copies of a train that leave every so often, the last no later than `until_s`.

    An `until_s` before the train's departure is on the next day. A daily series stops short of
    the train's own run tomorrow.
    """
    train = timetable.train(train_id)
    require_range("A series", "the interval in minutes", every_s / 60, 1, DAY_S / 60)
    require_range("A series", "the step between numbers", number_step, 1, 10_000)
    span_s = until_s - train.departure_s
    span_s = span_s % DAY_S if span_s < 0 else span_s
    require_range("A series", "its length in hours", span_s / 3600, 0, 48)
    shifts_s = range(every_s, min(span_s + 1, DAY_S) if timetable.daily else span_s + 1, every_s)
    if not shifts_s:
        leaves, until = format_time(train.departure_s + every_s), format_time(until_s)
        raise InputError(
            f"The first repeat would leave at {leaves}, after the series ends ({until})."
        )
    return with_valid(timetable, _copies(timetable, train, shifts_s, number_step))


def add_returns(
    timetable: Timetable, train_ids: Sequence[str], turnround_s: int, *, whole_minutes: bool = False
) -> Timetable:
    """Add each train's return working, with the same stops and the same stock."""
    require_range("A return working", "the turnround in minutes", turnround_s / 60, 0, DAY_S / 60)
    namer, returns, links = _TrainNumbering(timetable), [], []
    turning = {link.from_train: link for link in timetable.links if link.kind == "turnround"}
    for train in map(timetable.train, train_ids):
        if train.id in turning and not turning[train.id].guessed:
            onward = timetable.train(turning[train.id].to_train).name
            raise InputError(
                f"The stock of {train.name} already goes on as {onward}. "
                "Remove that turnround first, or make a new train."
            )
        last = len(train.calls) - 1
        between = (_on_the_way_back(call, whole_minutes) for call in train.calls[-2:0:-1])
        calls = runs.stop_at(train.route[-1], 0), *between, runs.stop_at(train.route[0], 0)
        departure_s = train.calls[-1].due_arrival_s + turnround_s
        departure_s += -departure_s % 60 * whole_minutes
        back = replace(train, calls=calls, request=None)
        passed = [k for k in reversals(timetable.network, back.route) if not calls[k].stop]
        back = _stopping_to_reverse(timetable, back, passed)
        back = runs.timed(timetable, back, departure_s, whole_minutes=whole_minutes)
        returns.append(namer.named(back, numbering.of_return(train.name), 2))
        links.append(
            Link(
                kind="turnround",
                from_train=train.id,
                from_call=last,
                to_train=returns[-1].id,
                to_call=0,
                min_s=min(turnround_s, LEAST_TURNROUND_S),
            )
        )
    return with_links(with_valid(timetable, returns), links)


def _stopping_to_reverse(timetable: Timetable, train: Train, positions: Collection[int]) -> Train:
    calls = (
        runs.reversing(timetable, train, call) if k in positions else call
        for k, call in enumerate(train.calls)
    )
    return replace(train, calls=tuple(calls))


def _on_the_way_back(call: Call, whole_minutes: bool) -> Call:
    if not call.stop:
        return Call(call.station, 0, 0)
    dwell_s = call.due_departure_s - call.due_arrival_s
    if whole_minutes and dwell_s - call.min_dwell_s < 60:
        # The rest only rounded up its departure on the way out.
        dwell_s = call.min_dwell_s
    return Call(call.station, 0, dwell_s, True, call.min_dwell_s)


def _copies(timetable: Timetable, train: Train, shifts_s: Iterable[int], step: int) -> list[Train]:
    """Of the plan: a copy is neither late nor held, and answers no request."""
    calls = (call.moved_to(call.due_arrival_s, call.due_departure_s) for call in train.calls)
    plan = replace(train, calls=tuple(replace(c, held_until_s=None) for c in calls), request=None)
    namer, name, copies = _TrainNumbering(timetable), train.name, []
    for by_s in shifts_s:
        copies.append(namer.named(runs.shifted(plan, by_s), numbering.stepped(name, step), step))
        name = copies[-1].name
    return copies


def _next_number(timetable: Timetable, route: Sequence[str]) -> str:
    forward = timetable.network.section(route[0], route[1]).start == route[0]
    first = numbering.stepped(numbering.FIRST_NUMBER, 0 if forward else 1)
    return numbering.first_free(first, numbering.names_in_use(timetable))


class _TrainNumbering:
    def __init__(self, timetable: Timetable) -> None:
        self._ids = set(timetable.train_by_id)
        self._names = {train.name for train in timetable.trains}

    def named(self, train: Train, wanted: str, step: int) -> Train:
        name = numbering.first_free(wanted, self._names, step)
        train_id = numbering.free_id(name, self._ids)
        self._names.add(name)
        self._ids.add(train_id)
        day = 0 if 0 <= train.departure_s < DAY_S else train.day
        return replace(train, id=train_id, name=name, day=day)
