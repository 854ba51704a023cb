"""The command that runs a timetable on random days."""

from typing import Annotated

from trainpath.cli.common import (
    Choices,
    Date,
    File,
    Headway,
    Json,
    LineTracks,
    answer,
    flag,
    read,
    status,
)
from trainpath.cli.reports import Report, table
from trainpath.cli.running import ctrl_c, option
from trainpath.engine import Timetable
from trainpath.engine.model import format_duration, parse_window
from trainpath.engine.simulation import Robustness, robustness
from trainpath.engine.simulation.robustness import PUNCTUAL_S

_MOST_LISTED = 8


def simulate(
    file: File,
    runs: Annotated[int, option("--runs", "N", "How many random days.")] = 100,
    seed: Annotated[int, option("--seed", "N", "Fixes the days.")] = 0,
    window: Annotated[
        str | None, option("--window", "HH:MM-HH:MM", "Only the trains that start then.")
    ] = None,
    late: Annotated[int, option("--late", "SECONDS", "The least delay that is late.")] = PUNCTUAL_S,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    choices: Choices = None,
    as_json: Json = False,
) -> None:
    """Run the timetable on random days, and say how punctual it is."""
    with flag("--window"):
        span_s = None if window is None else parse_window(window)
    timetable = read(file, date, headway, line_tracks, choices)
    with status("Laying out the signals") as show, ctrl_c() as catch:

        def progress(done: int) -> None:
            catch.arm()
            show(f"Day {done} of {runs}. Ctrl+C takes those so far.")

        result = robustness(
            timetable,
            runs=runs,
            seed=seed,
            span_s=span_s,
            late_s=late,
            progress=progress,
            stop=catch.pressed.is_set,
        )
    answer(as_json, *_report(timetable, result, late))


def _report(timetable: Timetable, result: Robustness, late_s: int) -> Report:
    trains = result.trains
    delay_s = sum(train.delay_s for train in trains) / len(trains)
    knock_on_s = sum(train.knock_on_s for train in trains) / len(trains)
    energy_kwh = sum(train.energy_kwh for train in trains)
    data = {
        "runs": result.runs,
        "punctuality": result.punctuality,
        "punctuality_error": result.punctuality_error,
        "calm_punctuality": result.calm_punctuality,
        "delay_s": delay_s,
        "knock_on_s": knock_on_s,
        "energy_kwh": energy_kwh,
        "trains": [vars(each) | {"train": timetable.train(each.train).name} for each in trains],
    }
    worst = [
        [
            timetable.train(each.train).name,
            f"{each.punctuality:.0%} punctual",
            f"{format_duration(round(each.delay_s))} late at its destination",
            f"{format_duration(round(each.knock_on_s))} of it knock-on",
        ]
        for each in sorted(trains, key=lambda each: each.punctuality)[:_MOST_LISTED]
    ]
    figures = [
        [
            f"Arrivals under {format_duration(late_s)} late",
            f"{result.punctuality:.1%} ± {100 * result.punctuality_error:.1f}",
        ],
        ["The same when nothing goes wrong", f"{result.calm_punctuality:.1%}"],
        ["Mean delay at the destination", format_duration(round(delay_s))],
        ["Of that, knock-on", format_duration(round(knock_on_s))],
        ["Energy a day", f"{energy_kwh:,.0f} kWh"],
    ]
    heading = f"Trains: {len(trains):,}. Random days: {result.runs:,}."
    return data, [heading, *table(figures), "", "The least punctual:", *table(worst)]
