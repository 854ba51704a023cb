"""Some hours of a timetable as one day that does not repeat."""

import datetime
from dataclasses import replace

from trainpath.engine.editing.runs import shifted
from trainpath.engine.model import DAY_S, InputError, Timetable, Train
from trainpath.engine.rules import inherit_conflicts
from trainpath.engine.rules.index import days_touching

_ANY_DAY = datetime.date(2001, 1, 1)


def excerpt(timetable: Timetable, span_s: tuple[int, int]) -> Timetable:
    """The trains that run at some time in the span, whole, with their links and marks.

    A daily train's run of another day gets its own id, and that day's times.
    """
    trains: list[Train] = []
    shifts_s = {}
    for train in timetable.trains:
        run_s = train.departure_s, train.arrival_s
        shifts_s[train.id] = days_touching(timetable.daily, run_s, span_s)
        trains += (_on_day(train, shift_s) for shift_s in shifts_s[train.id])
    if not trains:
        raise InputError("No train runs at that time.")
    hours_s = min(t.departure_s for t in trains), max(t.arrival_s for t in trains) + DAY_S // 2
    part = replace(
        timetable,
        date=timetable.date or _ANY_DAY,
        trains=tuple(trains),
        links=tuple(
            replace(
                link,
                from_train=_id(link.from_train, shift_s),
                to_train=_id(link.to_train, later_s),
                days_later=0,
            )
            for link in timetable.links
            for shift_s in shifts_s[link.from_train]
            if (later_s := shift_s + link.days_later * DAY_S) in shifts_s[link.to_train]
        ),
        restrictions=tuple(
            replace(
                item,
                from_s=item.from_s + shift_s,
                until_s=item.until_s + shift_s,
                known_s=None if item.known_s is None else item.known_s + shift_s,
            )
            for item in timetable.restrictions
            for shift_s in days_touching(timetable.daily, (item.from_s, item.until_s), hours_s)
        ),
        delays=tuple(mark for mark in timetable.delays if 0 in shifts_s[mark.train]),
        slow_trains=tuple(mark for mark in timetable.slow_trains if 0 in shifts_s[mark.train]),
        orders=(),
        requests=(),
        now_s=None,
    )
    if not timetable.inherited:
        return part
    return replace(part, inherited=inherit_conflicts(replace(part, restrictions=())).inherited)


def _id(train_id: str, shift_s: int) -> str:
    return f"{train_id}{shift_s // DAY_S:+}d" if shift_s else train_id


def _on_day(train: Train, shift_s: int) -> Train:
    if not shift_s:
        return train
    calls = shifted(train, shift_s).calls
    return replace(train, id=_id(train.id, shift_s), calls=calls, day=shift_s // DAY_S)
