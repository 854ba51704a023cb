"""Commands that find a new path for a train already in the timetable."""

from typing import Annotated

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import Date, File, Headway, Json, LineTracks, read
from trainpath.cli.running import (
    Iterations,
    Method,
    NoYield,
    Output,
    Seed,
    TimeLimit,
    Untouchable,
    finish,
    option,
    options_for,
    search,
)
from trainpath.engine import Delay, InputError, Options, Timetable, Train
from trainpath.engine.model.errors import require_range


def delay(
    file: File,
    train: Annotated[str, option("--train", "TRAIN", "The train that is late.")],
    at: Annotated[str, option("--at", "STATION", "Where it is held.")],
    minutes: Annotated[float, option("--minutes", "M", "How long after its time it can leave.")],
    visit: Annotated[int, option("--visit", "N", "Which visit, if it is there twice.")] = 1,
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest way on for a delayed train. Exits with 1 if there is none."""
    require_range("--minutes", "the delay", minutes, 0, 1440)
    timetable = read(file, date, headway, line_tracks)
    late = engine.find_train(timetable, train)
    held = Delay(train=late.id, call=_call(timetable, late, at, visit), delay_s=round(minutes * 60))
    options = options_for(
        timetable,
        no_yield,
        untouchable,
        method=method,
        seed=seed,
        time_limit_s=time_limit,
        iterations=iterations,
    )
    proposal = search(lambda live: engine.correct_delay(timetable, held, live), options, output)
    finish(proposal, reports.proposal(proposal), output, as_json)


def repath(
    file: File,
    train: Annotated[str, option("--train", "TRAIN", "The train to take out and lay again.")],
    leeway: Annotated[float, option("--leeway", "M", "Minutes that its departure may move.")] = 30,
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    as_json: Json = False,
) -> None:
    """Find a train a cheaper path. Exits with 1 if there is none."""
    require_range("--leeway", "the minutes", leeway, 0, 720)
    timetable = read(file, date, headway, line_tracks)
    train_id, leeway_s = engine.find_train(timetable, train).id, round(leeway * 60)
    options = options_for(
        timetable,
        no_yield,
        untouchable,
        method=method,
        seed=seed,
        time_limit_s=time_limit,
        iterations=iterations,
    )
    proposal = search(
        lambda live: engine.repath(timetable, train_id, live, leeway_s=leeway_s), options, output
    )
    finish(proposal, reports.proposal(proposal), output, as_json)


def _call(timetable: Timetable, train: Train, at: str, visit: int) -> int:
    # Among the train's own stations first, where fewer share a name or a prefix.
    on_route = tuple(map(timetable.network.station, dict.fromkeys(train.route)))
    try:
        station = engine.find_station(engine.Network(stations=on_route), at)
    except InputError:
        station = engine.find_station(timetable.network, at)
    visits = [k for k, here in enumerate(train.route) if here == station.id]
    if not visits:
        ends = timetable.network.place_name(train.route[0], train.route[-1])
        raise InputError(f"Train {train.name} ({ends}) does not run through {station.name}.")
    require_range("--visit", f"the visit to {station.name}", visit, 1, len(visits))
    return visits[visit - 1]
