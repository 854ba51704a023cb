"""The `flow` command: the critical headway, the day's periods, and what to do in them."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from trainpath.cli import flow_reports
from trainpath.cli.answering import Output, answer, joined
from trainpath.cli.marks import delay_at
from trainpath.cli.options import Seed, argument, option, span_of, switch
from trainpath.cli.reading import FileReading
from trainpath.cli.searching import search
from trainpath.engine import InputError, Options, Timetable, find_station, find_train
from trainpath.engine.analysis.flow.economy import save_energy
from trainpath.engine.analysis.flow.intensive import order_trains
from trainpath.engine.analysis.flow.profit import profit_curve
from trainpath.engine.analysis.flow.settings import LAWS, FlowSettings
from trainpath.engine.analysis.flow.study import Flow, study_flow
from trainpath.engine.formats import load_stop_records, load_waiting_trains
from trainpath.engine.model import validate
from trainpath.engine.model.routes import find_route

_NO_LIMIT_S = 1e7


def flow(
    file: Annotated[str | None, argument("[FILE]", "A timetable, or sample:NAME.")] = None,
    *,
    records: Annotated[
        Path | None, option("--records", "TABLE", "Durations of unscheduled stops.")
    ] = None,
    law: Annotated[str, option("--law", "|".join(LAWS), "What to make of the records.")] = "auto",
    rate: Annotated[
        float | None, option("--rate", "PER_MIN", "An exponential law, in place of records.")
    ] = None,
    risk: Annotated[
        float, option("--risk", "P", "The accepted probability of so many knock-on stops.")
    ] = FlowSettings.risk,
    stops: Annotated[int, option("--stops", "K", "So many knock-on stops.")] = FlowSettings.stops,
    safe_headway: Annotated[
        int | None, option("--safe-headway", "SECONDS", "By default the line's, or 240.")
    ] = None,
    stops_per_hour: Annotated[
        float, option("--freight-stops", "N", "Unscheduled stops in an hour of running.")
    ] = FlowSettings.stops_per_hour,
    origin: Annotated[str | None, option("--from", "STATION", "One end of the line.")] = None,
    destination: Annotated[str | None, option("--to", "STATION", "The other.")] = None,
    drop_stops: Annotated[
        bool, switch("--drop-stops", "Booked freight stops may be removed too.")
    ] = False,
    waiting: Annotated[
        Path | None, option("--waiting", "TABLE", "Trains to order, with income and deadline.")
    ] = None,
    depart: Annotated[
        str | None, option("--depart", "HH:MM-HH:MM", "Order the waiting trains in this span.")
    ] = None,
    train: Annotated[str | None, option("--train", "TRAIN", "Give its profit curve.")] = None,
    income: Annotated[float | None, option("--income", "MONEY", "What that train earns.")] = None,
    at: Annotated[str | None, option("--at", "STATION", "Suppose that it is held here.")] = None,
    minutes: Annotated[float | None, option("--minutes", "M", "For so long.")] = None,
    seed: Seed = 0,
    reading: FileReading,
    output: Output,
) -> None:
    """Find the critical headway of a freight flow, and with FILE save energy in its thin periods.

    With --waiting or --depart it orders waiting trains instead, and exits with 1 if none can
    leave. With --train it gives that train's profit along its route.
    """
    settings = FlowSettings(
        risk=risk,
        stops=stops,
        safe_headway_s=safe_headway,
        law=law,
        rate_per_min=rate,
        stops_per_hour=stops_per_hour,
    )
    ordering = waiting is not None or depart is not None
    if rate is not None and records is not None:
        raise InputError("Give either --rate or --records.")
    if train is None and (income, at, minutes) != (None, None, None):
        raise InputError("--income, --at and --minutes are about the train named by --train.")
    if train is not None and (ordering or output.path is not None):
        raise InputError("--train only reports: it does not go with --waiting, --depart or -o.")
    if file is None and (ordering or drop_stops or any((origin, destination, train, output.path))):
        raise InputError("That needs a timetable: trainpath flow FILE.")
    timetable = Timetable() if file is None else reading.read(file)
    if records is not None:
        timetable = replace(timetable, unscheduled_stops_s=load_stop_records(records))
    if waiting is not None:
        timetable = replace(timetable, waiting=load_waiting_trains(waiting))
    study = study_flow(timetable, settings, _corridor(timetable, origin, destination))
    report = flow_reports.study(study)
    options = Options(seed=seed, time_limit_s=_NO_LIMIT_S)
    if file is None:
        answer(output.as_json, *report)
    elif train is not None:
        held = _held(timetable, train, at, minutes)
        train_id = find_train(timetable, train).id
        profit = search(partial(profit_curve, held, train_id, income), Options(seed=seed))
        data, lines = flow_reports.profit(timetable, profit)
        answer(output.as_json, *joined(report, ({"profit": data}, lines)))
    elif ordering:
        span_s, line = _span_s(study, depart), study.directions[0].stations
        order = search(partial(order_trains, study, line[0], line[-1], span_s), options)
        data, lines = flow_reports.ordering(order)
        output.finish(order, joined(report, ({"ordering": data}, lines)))
    else:
        economy = search(partial(save_energy, study, drop_stops=drop_stops), options)
        data, lines = flow_reports.economy(economy)
        output.finish(economy, joined(report, ({"economy": data}, lines)), or_as_it_is=True)


def _corridor(
    timetable: Timetable, origin: str | None, destination: str | None
) -> tuple[str, ...] | None:
    if origin is None and destination is None:
        return None
    if origin is None or destination is None:
        raise InputError("Give both --from and --to, or neither.")
    ends = [find_station(timetable.network, name).id for name in (origin, destination)]
    if ends[0] == ends[1]:
        raise InputError("--from and --to name the same station.")
    return find_route(timetable.network, ends)


def _span_s(study: Flow, depart: str | None) -> tuple[int, int]:
    if not study.directions:
        raise InputError("The timetable has no line to send trains along.")
    if span_s := span_of("--depart", depart):
        return span_s
    for period in study.directions[0].periods:
        if period.intensive:
            return period.from_s, period.until_s
    raise InputError("That direction has no intensive period. Give the hours with --depart.")


def _held(timetable: Timetable, train: str, at: str | None, minutes: float | None) -> Timetable:
    if at is None and minutes is None:
        return timetable
    if at is None or minutes is None:
        raise InputError("Give both --at and --minutes, or neither.")
    delay = delay_at(timetable, train, at, minutes)
    validate(held := replace(timetable, delays=(*timetable.delays, delay)))
    return held
