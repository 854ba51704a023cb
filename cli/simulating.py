"""The command that runs a timetable on random days."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from trainpath.cli.answering import Report, answer, table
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
)
from trainpath.cli.progress import watched
from trainpath.cli.reading import FileReading
from trainpath.engine import Timetable, find_train
from trainpath.engine.model import format_duration
from trainpath.engine.model.errors import faults_at
from trainpath.engine.simulation import Effect, Randomness, Robustness, robustness
from trainpath.engine.simulation.robustness import PUNCTUAL_S

_MOST_LISTED = 8
_USUAL = Randomness()


def _rounded(name: str, metavar: str, help_text: str, usual: float) -> Any:
    """Declare an option whose default is shown rounded."""
    help_text += f"  [default: {usual:.3g}]"
    return typer.Option(name, metavar=metavar, help=help_text, show_default=False)


@dataclass(frozen=True)
class _Chances:
    late_share: LateShare = _USUAL.late_share
    entry_shape: Annotated[
        float, option("--entry-shape", "K", "The Weibull shape of their delay.")
    ] = _USUAL.entry_shape
    entry_scale_s: EntryScale = _USUAL.entry_scale_s
    dwell_spread: Annotated[
        float, option("--dwell-spread", "SHARE", "A dwell's deviation, over the least dwell.")
    ] = _USUAL.dwell_spread
    freight_stops_per_hour: Annotated[
        float,
        _rounded(
            "--freight-stops",
            "N",
            "A freight train's unscheduled stops an hour.",
            _USUAL.freight_stops_per_hour,
        ),
    ] = _USUAL.freight_stops_per_hour
    passenger_stops_per_hour: Annotated[
        float, option("--passenger-stops", "N", "The same for a passenger train.")
    ] = _USUAL.passenger_stops_per_hour
    stop_mean_s: Annotated[
        float,
        _rounded("--stop-mean", "SECONDS", "The mean length of such a stop.", _USUAL.stop_mean_s),
    ] = _USUAL.stop_mean_s


def simulate(
    file: File,
    *,
    runs: Runs = 100,
    seed: Annotated[int, option("--seed", "N", "Fixes the days.")] = 0,
    window: Annotated[
        str | None, option("--window", "HH:MM-HH:MM", "Only the trains that start then.")
    ] = None,
    late: Annotated[int, option("--late", "SECONDS", "The least delay that is late.")] = PUNCTUAL_S,
    without: Annotated[
        str | None, option("--without", "TRAIN", "Also run the days without it, for its effect.")
    ] = None,
    chances: _Chances,
    workers: Workers = None,
    scheduler: Scheduler = None,
    reading: FileReading,
    as_json: Json = False,
) -> None:
    """Run the timetable on random days, and say how punctual it is."""
    span_s = span_of("--window", window)
    randomness = Randomness(**asdict(chances))
    timetable = reading.read(file)
    with faults_at("--without"):
        path = None if without is None else find_train(timetable, without).id
    with watched("Laying out the signals") as (announce, stop):

        def progress(done: int) -> None:
            announce(f"Day {done} of {runs}. Ctrl+C takes those so far.")

        result = robustness(
            timetable,
            runs=runs,
            seed=seed,
            span_s=span_s,
            randomness=randomness,
            late_s=late,
            without=path,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            stop=stop,
        )
    answer(as_json, *_report(timetable, result, late))


def _report(timetable: Timetable, result: Robustness, late_s: int) -> Report:
    trains = result.trains
    delay_s = sum(train.delay_s for train in trains) / len(trains)
    knock_on_s = sum(train.knock_on_s for train in trains) / len(trains)
    energy_kwh = sum(train.energy_kwh for train in trains)
    data: dict[str, Any] = {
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
    lines = [heading, *table(figures), "", "The least punctual:", *table(worst)]
    if result.effect is not None:
        name = timetable.train(result.effect.train).name
        data["effect"] = vars(result.effect) | {"train": name}
        lines += ["", f"The effect of {name}, on the same days:", *_effect_lines(result.effect)]
    return data, lines


def _effect_lines(effect: Effect) -> list[str]:
    added_s, error_s = effect.added_delay_s, effect.added_delay_error_s
    return table(
        [
            ["The others' punctuality without it", f"{effect.others_without:.2%}"],
            ["With it", f"{effect.others_with:.2%}"],
            ["Change", f"{100 * effect.change:+.2f} ± {100 * effect.change_error:.2f} points"],
            ["Delay added at their destinations", f"{added_s:,.0f} ± {error_s:,.0f} s a day"],
            ["Its own punctuality", f"{effect.own:.1%} ± {100 * effect.own_error:.1f}"],
        ]
    )
