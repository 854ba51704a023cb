"""The command that asks how much advice changes under a rolling horizon."""

import os
from pathlib import Path
from typing import Annotated, Any

from trainpath.cli.answering import Report, answer, joined, table, wrote
from trainpath.cli.options import (
    EntryScale,
    File,
    Json,
    LateShare,
    Runs,
    Scheduler,
    Workers,
    option,
    span_of,
    switch,
)
from trainpath.cli.progress import watched
from trainpath.cli.reading import FileReading
from trainpath.engine import InputError, find_station
from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import format_time
from trainpath.engine.model.errors import faults_at
from trainpath.engine.simulation import Randomness
from trainpath.engine.simulation.stability import (
    Estimate,
    Figures,
    Stability,
    StabilitySettings,
    study,
)
from trainpath.engine.simulation.stability.export import to_csv

_USUAL = StabilitySettings()


def stability(
    file: File,
    *,
    horizons: Annotated[
        str, option("--horizons", "MIN,MIN", "How far ahead the advice looks.")
    ] = ",".join(map(str, _USUAL.horizons_min)),
    runs: Runs = _USUAL.runs,
    seed: Annotated[int, option("--seed", "N", "Fixes the result.")] = _USUAL.seed,
    closed: Annotated[bool, switch("--closed", "Adopt every plan, not only the first.")] = False,
    price: Annotated[
        float, option("--price", "P", "Of a reordering of earlier advice, in the criterion's unit.")
    ] = _USUAL.price,
    sweep: Annotated[
        str, option("--sweep", "P,P", "Also find what these prices cost in delay.")
    ] = "",
    window: Annotated[
        str | None, option("--window", "HH:MM-HH:MM", "When to advise; else the busiest hour.")
    ] = None,
    interval: Annotated[
        int, option("--interval", "MIN", "Between one advice and the next.")
    ] = _USUAL.interval_min,
    at: Annotated[
        list[str] | None, option("--at", "STATION", "Watch the order at its exits; repeatable.")
    ] = None,
    criterion: Annotated[
        str, option("--criterion", "NAME", f"One of {', '.join(CRITERIA)}.")
    ] = _USUAL.criterion,
    iterations: Annotated[
        int, option("--iterations", "N", "Of the solver, for each advice.")
    ] = _USUAL.iterations,
    late_share: LateShare = _USUAL.randomness.late_share,
    entry_scale_s: EntryScale = _USUAL.randomness.entry_scale_s,
    csv: Annotated[Path | None, option("--csv", "OUT", "Save every figure here.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    reading: FileReading,
    as_json: Json = False,
) -> None:
    """Ask for advice again and again on random days, and say how much it changes."""
    with faults_at("--horizons"):
        horizons_min = study.parse_horizons(horizons)
    with faults_at("--sweep"):
        prices = study.parse_prices(sweep)
    span_s = span_of("--window", window)
    if csv is not None:
        _require_target(csv)
    timetable = reading.read(file)
    with faults_at("--at"):
        stations = tuple(find_station(timetable.network, name).id for name in at or ())
    settings = StabilitySettings(
        horizons_min=horizons_min,
        runs=runs,
        seed=seed,
        closed=closed,
        price=price,
        sweep=prices,
        span_s=span_s,
        interval_min=interval,
        stations=stations,
        criterion=criterion,
        iterations=iterations,
        randomness=Randomness(late_share=late_share, entry_scale_s=entry_scale_s),
    )
    with watched("Running the first day") as (announce, stop):

        def progress(done: int) -> None:
            if days := done // len(settings.policies):
                announce(f"Day {days} of {runs} is done. Ctrl+C takes those so far.")

        result = study.stability(
            timetable,
            settings,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            stop=stop,
        )
    report = _report(result)
    if csv is not None:
        write_atomically(csv, to_csv(result))
        report = joined(report, wrote(csv))
    answer(as_json, *report)


def _require_target(path: Path) -> None:
    """Refuse a file that cannot be written, before the long work."""
    if path.suffix.lower() != ".csv":
        raise InputError(f"--csv: the name {path} must end in .csv.")
    if path.is_dir() or not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"--csv: cannot write {path}. Is its folder there, and writable?")


def _report(result: Stability) -> Report:
    stages = [format_time(time_s, seconds=False) for time_s in result.stages_s]
    loop = "closed" if result.horizons[0].policy.closed else "open"
    data = {
        "runs": result.runs,
        "loop": loop,
        "criterion": result.criterion,
        "stages": stages,
        "horizons": [_data(result, figures) for figures in result.horizons],
        "prices": [
            _data(result, figures)
            | _with_error("added_delay_s", figures.added_delay_s(result.prices[0]))
            for figures in result.prices
        ],
    }
    horizons = result.horizons
    places = zip(result.checkpoints, *(each.checkpoints for each in horizons), strict=True)
    rows = [
        ["Horizon", *(f"{each.policy.horizon_min} min" for each in horizons)],
        ["Reordering instructions (NRI)", *(each.nri.text() for each in horizons)],
        *([f"  {name}", *(each.nri.text() for each in series)] for name, *series in places),
        ["Average retiming (AR), s", *(each.ar_s.text(0) for each in horizons)],
        ["Delay at the destination, s", *(each.delay_s.text(0) for each in horizons)],
    ]
    if any(each.unanswered for each in horizons):
        rows.append(["Stages without a plan", *(str(each.unanswered) for each in horizons)])
    lines = [
        f"Random days: {result.runs:,}. Advice {len(stages)} times from {stages[0]} to "
        f"{stages[-1]}, in {loop} loop. Means, with 95 % confidence intervals.",
        *table(rows),
    ]
    if prices := result.prices:
        rows = [
            ["Price of a reordering", *(f"{each.policy.price:g}" for each in prices)],
            ["NRI", *(each.nri.text() for each in prices)],
            ["Added delay a train, s", *(each.added_delay_s(prices[0]).text(1) for each in prices)],
        ]
        heading = f"Calmer advice, in closed loop, {prices[0].policy.horizon_min} min ahead:"
        lines += ["", heading, *table(rows)]
    return data, lines


def _data(result: Stability, figures: Figures) -> dict[str, Any]:
    checkpoints = [
        {
            "name": name,
            **_with_error("nri", series.nri),
            "nrr": [each._asdict() for each in series.nrr_by_stage],
            "ar_s": [each._asdict() for each in series.ar_s_by_stage],
            "solution_ids": series.ids,
        }
        for name, series in zip(result.checkpoints, figures.checkpoints, strict=True)
    ]
    return {
        "minutes": figures.policy.horizon_min,
        "price": figures.policy.price,
        **_with_error("nri", figures.nri),
        **_with_error("ar_s", figures.ar_s),
        **_with_error("delay_s", figures.delay_s),
        "unanswered": figures.unanswered,
        "checkpoints": checkpoints,
    }


def _with_error(key: str, value: Estimate) -> dict[str, float | None]:
    return {key: value.mean, f"{key}_error": value.error}
