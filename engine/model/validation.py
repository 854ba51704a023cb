"""Whether the parts of a timetable fit together. Conflicts between trains are not errors."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from trainpath.engine.model.clock import DAY_S, TIME_LIMIT_S, format_time
from trainpath.engine.model.constraints import Link
from trainpath.engine.model.disturbances import Delay, Order, SlowTrain
from trainpath.engine.model.errors import InputError, faults_at, require_range
from trainpath.engine.model.freight import require_stop_records
from trainpath.engine.model.timetable import Timetable
from trainpath.engine.model.train import Call, Train


def validate(timetable: Timetable) -> None:
    """Raise `InputError` for the first duplicate id, dangling reference or backward time."""
    network = timetable.network
    _require_unique("station id", (station.id for station in network.stations))
    _require_unique("train id", (train.id for train in timetable.trains))
    _require_unique("category", (category.id for category in timetable.categories))
    _require_unique("rolling stock", (stock.id for stock in timetable.stock))
    _require_unique("section", (" – ".join(sorted((s.start, s.end))) for s in network.sections))
    for time_s in timetable.known_s or ():
        require_range("The known span", "a time in s", time_s, -TIME_LIMIT_S, TIME_LIMIT_S)
    for section in network.sections:
        with faults_at(f"Section {section.start} – {section.end}"):
            if network.station(section.start) is network.station(section.end):
                raise InputError("It must join two different stations.")
            for category_id in section.closed_to:
                if category_id not in timetable.category_by_id:
                    raise InputError(f"It is closed to '{category_id}', which is no category.")
    for category in timetable.categories:
        if category.stock not in timetable.stock_by_id:
            raise InputError(f"Category {category.id}: there is no stock '{category.stock}'.")
    for corridor in timetable.corridors:
        with faults_at(f"Corridor {corridor.name}"):
            if len(corridor.stations) < 2:
                raise InputError("It needs at least two stations.")
            network.distances_km(corridor.stations)
    for train in timetable.trains:
        with faults_at(f"Train {train.name}"):
            _validate_train(timetable, train)
    for restriction in timetable.restrictions:
        with faults_at(f"Restriction {restriction.start} – {restriction.end}"):
            tracks = network.section(restriction.start, restriction.end).tracks
            require_range("The section", "the track", restriction.track, 1, tracks)
    validate_links(timetable, timetable.links)
    for threshold in timetable.criteria.thresholds:
        with faults_at("Threshold"):
            if threshold.station is not None:
                network.station(threshold.station)
            if threshold.category not in (None, *timetable.category_by_id):
                raise InputError(f"There is no category '{threshold.category}'.")
    for what, stations in (
        ("Walks", {s for walk in timetable.walks for s in (walk.start, walk.end)}),
        ("Journeys", {s for row in timetable.journeys for s in (row.origin, row.destination)}),
        ("Transfers", {s for flow in timetable.transfer_flows for s in flow.stations}),
    ):
        with faults_at(what):
            network.place_name(*sorted(stations))
    if timetable.unscheduled_stops_s:
        with faults_at("Unscheduled stops"):
            require_stop_records(timetable.unscheduled_stops_s)
    validate_disturbances(timetable, timetable.orders)


def validate_links(timetable: Timetable, links: Iterable[Link]) -> None:
    """Raise `InputError` for the first link to a train or call that is not there."""
    for link in links:
        with faults_at(f"The {link.kind} from {link.from_train} to {link.to_train}"):
            for train_id, call in (link.from_train, link.from_call), (link.to_train, link.to_call):
                last = len(timetable.train(train_id).calls) - 1
                require_range(f"Train {train_id}", "the call", call, 0, last)


def validate_disturbances(timetable: Timetable, orders: Iterable[Order] = ()) -> None:
    """Raise `InputError` for the first mark or order that does not fit its train."""
    require_range("Now", "the time in s", timetable.now_s, -TIME_LIMIT_S, TIME_LIMIT_S)
    for delay in timetable.delays:
        train, station = _marked(timetable, delay)
        if delay.kind == "entry" and delay.call > 0:
            raise InputError(f"Train {train.name} does not enter at {station}, but before it.")
        if delay.kind in ("departure", "stop"):
            _require_onward(train, delay.call, station)
    for slow in timetable.slow_trains:
        train, station = _marked(timetable, slow)
        _require_onward(train, slow.call, station)
        owner, last = f"Train {train.name}", len(train.calls) - 1
        require_range(owner, "its last slow call", slow.until_call, slow.call + 1, last)
    for order in orders:
        train, station = _marked(timetable, order)
        here = timetable.network.station(train.route[order.call])
        require_range(station, "the track", order.track, 1, here.tracks)
        if order.wait_for is not None or order.until_s is not None:
            _require_onward(train, order.call, station)
        if order.wait_for is not None and here.id not in timetable.train(order.wait_for).route:
            other = timetable.train(order.wait_for).name
            raise InputError(f"{train.name} cannot wait for {other} at {station}: it never comes.")


def _marked(timetable: Timetable, mark: Delay | SlowTrain | Order) -> tuple[Train, str]:
    train = timetable.train(mark.train)
    require_range(f"Train {train.name}", "the call", mark.call, 0, len(train.calls) - 1)
    return train, timetable.network.place_name(train.route[mark.call])


def _require_onward(train: Train, call: int, station: str) -> None:
    if call == len(train.calls) - 1:
        raise InputError(f"Train {train.name} ends at {station}: it can only arrive late there.")


def _validate_train(timetable: Timetable, train: Train) -> None:
    network = timetable.network
    if train.category not in timetable.category_by_id:
        raise InputError(f"There is no category '{train.category}'.")
    if train.stock is not None and train.stock not in timetable.stock_by_id:
        raise InputError(f"There is no rolling stock '{train.stock}'.")
    timetable.stock_of(train)
    require_range("Its path", "the supplement in %", train.supplement_percent, 0, 100)
    require_range("Its path", "the recovery in %", train.recovery_percent, 0, 100)
    require_range("Its load", "the number of passengers", train.passengers, 0, 100_000)
    require_range("Its path", "the priority", train.priority, 0.01, 100)
    if len(train.calls) < 2:
        raise InputError("A run needs at least two calls.")
    for call, following in pairwise(train.calls):
        section = network.section(call.station, following.station)
        if call.line_track is not None:
            place = network.place_name(call.station, following.station)
            require_range(place, "the line track", call.line_track, 1, section.tracks)
        if following.arrival_s < call.departure_s:
            raise InputError(
                f"It reaches {network.place_name(following.station)} at "
                f"{format_time(following.arrival_s)}, before it leaves "
                f"{network.place_name(call.station)} at {format_time(call.departure_s)}."
            )
    for call in train.calls:
        if fault := _call_fault(call):
            raise InputError(f"At {network.place_name(call.station)} {fault}.")
        if call.supplement_percent is not None:
            place = network.place_name(call.station)
            require_range(place, "the supplement in %", call.supplement_percent, 0, 1000)
        if call.track is not None or call.alighting is not None:
            station = network.station(call.station)
            require_range(station.name, "the track", call.track, 1, station.tracks)
            require_range(station.name, "the passengers alighting", call.alighting, 0, 100_000)


def _call_fault(call: Call) -> str | None:
    if call.departure_s < call.arrival_s:
        leaves, arrives = format_time(call.departure_s), format_time(call.arrival_s)
        return f"it leaves at {leaves}, before it arrives at {arrives}"
    if not 0 <= call.min_dwell_s <= DAY_S or not 0 <= (call.proven_run_s or 0) <= TIME_LIMIT_S:
        return "the least dwell or running time is negative or far too long"
    for time_s in (
        call.arrival_s,
        call.departure_s,
        call.planned_arrival_s,
        call.planned_departure_s,
        call.held_until_s,
    ):
        if time_s is None:
            continue
        if type(time_s) is not int:
            return f"the time {time_s!r} is not an int"
        if not -TIME_LIMIT_S <= time_s <= TIME_LIMIT_S:
            return f"a time is over {TIME_LIMIT_S // DAY_S} days from the service day"
    return None


def _require_unique(what: str, keys: Iterable[str]) -> None:
    for key, count in Counter(keys).items():
        if count > 1:
            raise InputError(f"The {what} '{key}' appears {count} times.")
