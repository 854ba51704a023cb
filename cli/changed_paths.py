"""The command that finds a new path for a train already in the timetable."""

from typing import Annotated

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import File, Json, find_call
from trainpath.cli.reading import AS_IT_IS, Reading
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
from trainpath.engine import Delay, InputError, Options, Proposal
from trainpath.engine.insertion import correct_delay
from trainpath.engine.model.errors import require_range


def repath(
    file: File,
    train: Annotated[str, option("--train", "TRAIN", "The train to take out and lay again.")],
    leeway: Annotated[float, option("--leeway", "M", "Minutes that its departure may move.")] = 30,
    at: Annotated[
        str | None, option("--at", "STATION", "Keep its path up to here, where it is held.")
    ] = None,
    minutes: Annotated[float, option("--minutes", "M", "With --at: how late it can leave.")] = 0,
    visit: Annotated[int, option("--visit", "N", "Which visit, if it is there twice.")] = 1,
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Find a train a cheaper path, or the cheapest way on from where it is held.

    Exits with 1 if there is none.
    """
    require_range("--leeway", "the minutes", leeway, 0, 720)
    require_range("--minutes", "the delay", minutes, 0, 1440)
    if minutes and at is None:
        raise InputError("--minutes needs --at, the station where the train is held.")
    timetable = reading.read(file)
    train_id, leeway_s = engine.find_train(timetable, train).id, round(leeway * 60)
    options = options_for(timetable, no_yield, untouchable, method, seed, time_limit, iterations)

    def solve(live: Options) -> Proposal:
        if at is None:
            return engine.repath(timetable, train_id, live, leeway_s=leeway_s)
        _, call = find_call(timetable, train, at, visit)
        held = Delay(train=train_id, call=call, delay_s=round(minutes * 60))
        return correct_delay(timetable, held, live)

    proposal = search(solve, options, output)
    finish(proposal, reports.proposal(proposal), output, as_json)
