"""Changing and deleting trains. Each function returns a valid copy or raises `InputError`.

In a dated timetable each day's run is a train of its own, so an edit leaves the other days alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.editing import runs
from trainpath.engine.editing.numbering import names_in_use
from trainpath.engine.model import Change, InputError, Timetable, Train, validate
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.references import Kept, shared_stations
from trainpath.engine.model.routes import Routing, find_route


def with_valid(
    timetable: Timetable, trains: Sequence[Train], kept: Mapping[str, Kept] | None = None
) -> Timetable:
    """Replace or add trains. Only they are validated, so a drag can afford it."""
    alone = Timetable(
        network=timetable.network,
        stock=timetable.stock,
        categories=timetable.categories,
        trains=tuple(trains),
    )
    validate(alone)
    return Change(trains=tuple(trains), kept=kept or {}).apply(timetable)


def shift_train(timetable: Timetable, train_id: str, by_s: int) -> Timetable:
    """Move a whole run earlier or later."""
    return with_valid(timetable, [runs.shifted(timetable.train(train_id), by_s)])


def move_time(
    timetable: Timetable,
    train_id: str,
    position: int,
    event: runs.Event,
    by_s: int,
    *,
    later: bool = False,
) -> Timetable:
    """Move an arrival or departure, and with `later` all the times after it."""
    train = _calling(timetable, train_id, position)
    moved = runs.with_time_moved(timetable, train, position, event, by_s, later=later)
    return with_valid(timetable, [moved])


def set_stop(timetable: Timetable, train_id: str, position: int, dwell_s: int | None) -> Timetable:
    """Add a stop, change its length, or with None remove it and the connections made there."""
    train = runs.with_dwell(timetable, _calling(timetable, train_id, position), position, dwell_s)
    return with_valid(timetable, [train])


def set_least_dwell(timetable: Timetable, train_id: str, position: int, least_s: int) -> Timetable:
    """Set the shortest time to which a booked stop can be cut."""
    train = _calling(timetable, train_id, position)
    if not train.calls[position].stop:
        place = timetable.network.place_name(train.route[position])
        raise InputError(f"{train.name} has no booked stop at {place}.")
    return with_valid(timetable, [runs.with_call(train, position, min_dwell_s=least_s)])


def set_track(timetable: Timetable, train_id: str, position: int, track: int | None) -> Timetable:
    """Put a train on a station track, or with None on any that is free."""
    train = _calling(timetable, train_id, position)
    return with_valid(timetable, [runs.with_call(train, position, track=track)])


def set_line_track(
    timetable: Timetable, train_id: str, position: int, track: int | None
) -> Timetable:
    """Put a train on a track of the section after a call, or with None on its usual one."""
    train = _calling(timetable, train_id, position)
    if track is not None and position == len(train.calls) - 1:
        place = timetable.network.place_name(train.route[-1])
        raise InputError(f"{train.name} ends at {place}, so it takes no line track from there.")
    return with_valid(timetable, [runs.with_call(train, position, line_track=track)])


def delete_train(timetable: Timetable, train_id: str) -> Timetable:
    """Remove a train, with the links, marks and orders that concern it."""
    return Change(removed=(train_id,)).apply(timetable)


def set_route(timetable: Timetable, train_id: str, route: Sequence[str]) -> Timetable:
    """Extend, shorten or divert the run. `route` has every station on the way."""
    train = timetable.train(train_id)
    return _rerouted(timetable, train, route, shared_stations(train.route, route))


def shorten_run(timetable: Timetable, train_id: str, first: int, last: int) -> Timetable:
    """Cut a run down to the calls from `first` to `last`, allowing for starting and stopping."""
    train = _calling(timetable, train_id, first)
    _calling(timetable, train_id, last)
    kept = {old: old - first for old in range(first, last + 1)}
    return _rerouted(timetable, train, train.route[first : last + 1], kept)


def extend_run(timetable: Timetable, train_id: str, station: str, *, start: bool) -> Timetable:
    """Run on to a station by the quickest way open to it, or with `start` come from it."""
    train, network = timetable.train(train_id), timetable.network
    network.station(station)
    old, routing = train.route, Routing.of(timetable.category_of(train), timetable.stock_of(train))
    if start:
        route = find_route(network, (station, old[0]), routing, after=old[1]) + old[1:]
    else:
        route = old[:-1] + find_route(network, (old[-1], station), routing, before=old[-2])
    ahead = len(route) - len(old) if start else 0
    return _rerouted(timetable, train, route, {k: k + ahead for k in range(len(old))})


def move_end(timetable: Timetable, train_id: str, station: str, *, start: bool) -> Timetable:
    """Shorten the run to the nearest visit of a station, or else extend it there."""
    route = timetable.train(train_id).route
    visits, last = [k for k, at in enumerate(route) if at == station], len(route) - 1
    if not visits:
        return extend_run(timetable, train_id, station, start=start)
    return shorten_run(timetable, train_id, *((visits[0], last) if start else (0, visits[-1])))


def describe_train(timetable: Timetable, described: Train) -> Timetable:
    """Take over a train's name, category and figures. Its times stay, even if now too tight."""
    old = timetable.train(described.id)
    new = replace(described, name=" ".join(described.name.split()), calls=old.calls)
    if not new.name:
        raise InputError("A train needs a number or a name.")
    if new.name != old.name:
        require_unused(timetable, new.name, new.day)
    if new != old:
        new = replace(new, request=None)
    edited = with_valid(timetable, [new])
    limit_kmh = new.top_speed_kmh
    if limit_kmh is not None and limit_kmh < timetable.stock_of(old).top_speed_kmh:
        # Published times prove nothing for a train that is said to be slower.
        calls = tuple(replace(call, proven_run_s=None) for call in new.calls)
        return timetable.with_trains([replace(new, calls=calls)])
    return edited


def retime_train(timetable: Timetable, train_id: str) -> Timetable:
    """Calculate a train's running times anew. The departure and the dwells stay."""
    train = timetable.train(train_id)
    retimed = runs.timed(timetable, train, train.departure_s, whole_minutes=False)
    return with_valid(timetable, [retimed])


def require_unused(timetable: Timetable, name: str, day: int = 0) -> None:
    """Refuse a name that another train of that day has."""
    if name in names_in_use(timetable, day):
        raise InputError(f"There is already a train called '{name}'. Choose another name.")


def require_route(timetable: Timetable, route: Sequence[str]) -> None:
    """Refuse a route that goes nowhere, or whose stations are not joined by sections."""
    if len(route) < 2:
        raise InputError("A train must run from one station to another. Name another end or a via.")
    for one, other in pairwise(route):
        timetable.network.section(one, other)


def _rerouted(timetable: Timetable, train: Train, route: Sequence[str], kept: Kept) -> Timetable:
    if tuple(route) == train.route:
        return timetable
    require_route(timetable, route)
    return with_valid(timetable, [runs.on_route(timetable, train, route, kept)], {train.id: kept})


def _calling(timetable: Timetable, train_id: str, position: int) -> Train:
    train = timetable.train(train_id)
    require_range(f"Train {train.name}", "the call", position, 0, len(train.calls) - 1)
    return train
