"""Edits of one train, each with the name of its undo step."""

from typing import NamedTuple

from trainpath.engine.editing import services, trains
from trainpath.engine.editing.runs import Event
from trainpath.engine.model import Timetable, Train, format_duration
from trainpath.gui.wording import clock, signed


class Edit(NamedTuple):
    name: str
    timetable: Timetable
    subject: str | None  # the id of the train that it is about


def shift(timetable: Timetable, train: Train, by_s: int) -> Edit:
    """Run the whole train earlier or later."""
    shifted = trains.shift_train(timetable, train.id, by_s)
    return Edit(f"Shift {train.name} by {signed(by_s)}", shifted, train.id)


def copy(timetable: Timetable, train: Train, by_s: int) -> Edit:
    """Add a copy of the train, so much later."""
    copied = services.duplicate_train(timetable, train.id, by_s)
    new = copied.trains[-1]
    return Edit(f"Copy {train.name} as {new.name} at {clock(new.departure_s)}", copied, new.id)


def delete(timetable: Timetable, train: Train) -> Edit:
    """Take the train out of the timetable."""
    return Edit(f"Delete {train.name}", trains.delete_train(timetable, train.id), None)


def retime(timetable: Timetable, train: Train) -> Edit:
    """Work the train's running times out anew from its stock and the line."""
    retimed = trains.retime_train(timetable, train.id)
    return Edit(f"Recalculate the times of {train.name}", retimed, train.id)


def move_time(
    timetable: Timetable, train: Train, position: int, event: Event, by_s: int, *, later: bool
) -> Edit:
    """Move an arrival or a departure, and with `later` all the times after it."""
    moved = trains.move_time(timetable, train.id, position, event, by_s, later=later)
    call, place = moved.train(train.id).calls[position], place_of(timetable, train, position)
    if event == "arrival" or position == len(train.calls) - 1:
        what = f"reach {place} at {clock(call.arrival_s)}"
    else:
        verb = "leave" if call.stands or position == 0 else "pass"
        what = f"{verb} {place} at {clock(call.departure_s)}"
    return Edit(f"Make {train.name} {what}", moved, train.id)


def stop(timetable: Timetable, train: Train, position: int, dwell_s: int | None) -> Edit:
    """Set the dwell at a call. With None the train passes."""
    edited = trains.set_stop(timetable, train.id, position, dwell_s)
    place = place_of(timetable, train, position)
    if dwell_s is None:
        return Edit(f"Remove the stop of {train.name} at {place}", edited, train.id)
    return Edit(f"Stop {train.name} at {place} for {format_duration(dwell_s)}", edited, train.id)


def track(timetable: Timetable, train: Train, position: int, number: int | None) -> Edit:
    """Name the station track at a call. With None any will do."""
    edited = trains.set_track(timetable, train.id, position, number)
    which = "any track" if number is None else f"track {number}"
    place = place_of(timetable, train, position)
    return Edit(f"Put {train.name} on {which} at {place}", edited, train.id)


def move_end(timetable: Timetable, train: Train, station: str, *, start: bool) -> Edit:
    """Extend or shorten the run, so that it starts or ends at a station."""
    edited = trains.move_end(timetable, train.id, station, start=start)
    return _ends(edited, train, station, start)


def cut(timetable: Timetable, train: Train, position: int, *, start: bool) -> Edit:
    """Shorten the run, so that it starts or ends at one of its calls."""
    kept = (position, len(train.calls) - 1) if start else (0, position)
    edited = trains.shorten_run(timetable, train.id, *kept)
    return _ends(edited, train, train.route[position], start)


def place_of(timetable: Timetable, train: Train, position: int) -> str:
    """The name of the station at a call."""
    return timetable.network.place_name(train.route[position])


def _ends(edited: Timetable, train: Train, station: str, start: bool) -> Edit:
    place = edited.network.place_name(station)
    return Edit(f"{'Start' if start else 'End'} {train.name} at {place}", edited, train.id)
