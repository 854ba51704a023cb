"""Where a train is held, as `delay`, `repath` and `flow` are told it."""

from trainpath.engine import Delay, InputError, Network, Timetable, find_station, find_train
from trainpath.engine.model.errors import require_range


def delay_at(timetable: Timetable, train: str, at: str, minutes: float, visit: int = 1) -> Delay:
    """Read --train, --at and --minutes as a late departure."""
    require_range("--minutes", "the delay", minutes, 0, 1440)
    train_id, call = find_call(timetable, train, at, visit)
    return Delay(train=train_id, call=call, delay_s=round(minutes * 60))


def find_call(timetable: Timetable, name: str, at: str, visit: int) -> tuple[str, int]:
    """Look up a train's id and its call at a station, from their names."""
    train = find_train(timetable, name)
    # Among the train's own stations first, where fewer share a name or a prefix.
    on_route = tuple(map(timetable.network.station, dict.fromkeys(train.route)))
    try:
        station = find_station(Network(stations=on_route), at)
    except InputError:
        station = find_station(timetable.network, at)
    visits = [k for k, here in enumerate(train.route) if here == station.id]
    if not visits:
        ends = timetable.network.place_name(train.route[0], train.route[-1])
        raise InputError(f"Train {train.name} ({ends}) does not run through {station.name}.")
    require_range("--visit", f"the visit to {station.name}", visit, 1, len(visits))
    return train.id, visits[visit - 1]
