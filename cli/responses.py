"""The dispatcher's command: mark disturbances, and respond to them."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, cast

from trainpath import engine
from trainpath.cli import response_reports
from trainpath.cli.answering import Output
from trainpath.cli.marks import delay_at, find_call
from trainpath.cli.options import File, Visit, option
from trainpath.cli.reading import FileReading
from trainpath.cli.searching import PathSearching, search
from trainpath.engine import InputError, Order, Restriction, SlowTrain, Timetable
from trainpath.engine.cost import CRITERIA
from trainpath.engine.dispatch import METHODS
from trainpath.engine.editing.infrastructure_links import add_restriction
from trainpath.engine.formats.realtime import with_updates
from trainpath.engine.model import parse_window, validate
from trainpath.engine.model.disturbances import DELAY_KINDS, DelayKind
from trainpath.engine.model.line_tracks import heading_for
from trainpath.engine.model.routes import find_route

Three = tuple[str, str, str] | None


@dataclass(frozen=True)
class _Responding(PathSearching):
    method: Annotated[str, option("--method", "|".join(METHODS), "How to respond.")] = "auto"


def delay(
    file: File,
    *,
    train: Annotated[
        list[str] | None,
        option("--train", "TRAIN", "A late train. Repeat with --at and --minutes for more."),
    ] = None,
    at: Annotated[list[str] | None, option("--at", "STATION", "Where it is late.")] = None,
    minutes: Annotated[list[float] | None, option("--minutes", "M", "How late.")] = None,
    kind: Annotated[
        list[str] | None,
        option("--kind", "|".join(DELAY_KINDS), "What is late; by default the departure."),
    ] = None,
    visit: Visit = 1,
    slow: Annotated[
        tuple[str, str, float] | None,
        option("--slow", "TRAIN STATION KMH", "A train that can only run slowly from there on."),
    ] = None,
    close: Annotated[
        Three, option("--close", "FROM TO 09:00-10:00", "Close the line between two stations.")
    ] = None,
    track: Annotated[
        int | None,
        option("--track", "N", "With --close: one track, as the first section numbers it."),
    ] = None,
    speed: Annotated[
        float | None, option("--speed", "KMH", "With --close: restrict the speed instead.")
    ] = None,
    now: Annotated[
        str | None, option("--now", "HH:MM", "What lies before it has happened.")
    ] = None,
    updates: Annotated[
        Path | None, option("--updates", "FILE", "GTFS-Realtime trip updates.")
    ] = None,
    wait: Annotated[
        Three, option("--wait", "TRAIN STATION OTHER", "Your own order: wait there for that train.")
    ] = None,
    criterion: Annotated[str, option("--criterion", "|".join(CRITERIA), "What is best.")] = "cost",
    searching: _Responding,
    reading: FileReading,
    output: Output,
) -> None:
    """Respond to delays and closures: those named here, and those saved in the file.

    Exits with 1 if there is no response.
    """
    if not close and (track is not None or speed is not None):
        raise InputError("--track and --speed go with --close.")
    timetable = reading.read(file)
    if updates is not None:
        timetable = with_updates(timetable, updates)
    if now is not None:
        timetable = replace(timetable, now_s=engine.parse_time(now))
    timetable = _with_delays(timetable, train or [], at or [], minutes or [], kind or [], visit)
    if slow:
        train_id, call = find_call(timetable, slow[0], slow[1], visit)
        mark = SlowTrain(train=train_id, call=call, speed_kmh=slow[2])
        timetable = replace(timetable, slow_trains=(*timetable.slow_trains, mark))
    if close:
        timetable = _with_works(timetable, close, track, speed)
    if wait:
        train_id, call = find_call(timetable, wait[0], wait[1], visit)
        order = Order(train=train_id, call=call, wait_for=engine.find_train(timetable, wait[2]).id)
        timetable = replace(timetable, orders=(*timetable.orders, order))
    if not (
        timetable.delays or timetable.slow_trains or timetable.restrictions or timetable.orders
    ):
        raise InputError(
            "Nothing is disturbed. Give --train, --at and --minutes, --slow or --close."
        )
    validate(timetable)
    respond = partial(engine.respond, timetable, criterion=criterion, orders=timetable.orders)
    response = search(respond, searching.options(timetable))
    data, lines = response_reports.response(response)
    if close and track is not None:
        closed, sentence = _closed_track(timetable, close, track, speed)
        data, lines = data | {"closed_track": closed}, [sentence, "", *lines]
    output.finish(response, (data, lines))


def _with_delays(
    timetable: Timetable,
    trains: list[str],
    stations: list[str],
    minutes: list[float],
    kinds: list[str],
    visit: int,
) -> Timetable:
    if not len(trains) == len(stations) == len(minutes):
        raise InputError("Each late train needs one --train, one --at and one --minutes.")
    if len(kinds) not in (0, len(trains)):
        raise InputError("Give --kind for every late train, or for none.")
    delays = list(timetable.delays)
    for n, (name, station, late_min) in enumerate(zip(trains, stations, minutes, strict=True)):
        late = delay_at(timetable, name, station, late_min, visit)
        ends = late.call == len(timetable.train(late.train).calls) - 1
        kind = cast(DelayKind, kinds[n] if kinds else "arrival" if ends else "departure")
        delays.append(replace(late, kind=kind))
    return replace(timetable, delays=tuple(delays))


def _with_works(
    timetable: Timetable, close: tuple[str, str, str], track: int | None, speed_kmh: float | None
) -> Timetable:
    ends = [engine.find_station(timetable.network, name).id for name in close[:2]]
    if ends[0] == ends[1]:
        raise InputError("--close needs two different stations.")
    from_s, until_s = parse_window(close[2])
    if until_s == from_s:
        raise InputError(f"--close needs a span of time such as 09:00-10:00, not '{close[2]}'.")
    works = Restriction(
        start=ends[0],
        end=ends[1],
        from_s=from_s,
        until_s=until_s,
        track=track,
        speed_kmh=speed_kmh,
        known_s=timetable.now_s,
    )
    return add_restriction(timetable, works)


def _closed_track(
    timetable: Timetable, close: tuple[str, str, str], track: int, speed_kmh: float | None
) -> tuple[dict[str, Any], str]:
    """Say which direction a track's number stands for, as data and in a sentence."""
    network = timetable.network
    route = find_route(network, [engine.find_station(network, name).id for name in close[:2]])
    end = heading_for(network, route, track)
    towards = None if end is None else network.place_name(end)
    whose = "which is used both ways" if towards is None else f"the one for trains to {towards}"
    state = "closed" if speed_kmh is None else f"limited to {speed_kmh:g} km/h"
    line = network.place_name(route[0], route[-1])
    return {"track": track, "towards": towards}, f"{line}: track {track}, {whose}, is {state}."
