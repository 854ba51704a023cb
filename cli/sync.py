"""The `sync` command: transfer waits, and shifting trains to shorten them."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from trainpath.cli.answering import Output, Report, answer, table
from trainpath.cli.options import File, option, span_of, switch
from trainpath.cli.progress import watched
from trainpath.cli.reading import FileReading
from trainpath.cli.searching import Searching
from trainpath.engine import InputError, Options, Proposal, Timetable, format_time
from trainpath.engine.formats import load_journeys
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.freedom import Variant, study_freedom
from trainpath.engine.transfers.settings import METHODS, SyncSettings
from trainpath.engine.transfers.synchronising import synchronise
from trainpath.engine.transfers.waits import Figures, Waits, transfer_waits

_MOST_LISTED = 25
_USUAL = SyncSettings()


def _seconds(name: str, help_text: str) -> Any:
    return option(name, "SECONDS", help_text)


@dataclass(frozen=True)
class _SyncBounds:
    walk_s: Annotated[int, _seconds("--walk", "Where the file has none.")] = _USUAL.walk_s
    shift_s: Annotated[int, _seconds("--shift", "The most that a time moves.")] = _USUAL.shift_s
    dwell_s: Annotated[int, _seconds("--dwell-change", "Either way.")] = _USUAL.dwell_s
    run_s: Annotated[int, _seconds("--run-change", "Longer, on each section.")] = _USUAL.run_s
    trip_s: Annotated[int, _seconds("--trip-change", "Either way.")] = _USUAL.trip_s
    headway_s: Annotated[int, _seconds("--headway-change", "Either way.")] = _USUAL.headway_s
    turnround_s: Annotated[int, _seconds("--turnround-change", "Either way.")] = _USUAL.turnround_s
    gap_s: Annotated[int, _seconds("--gap", "Between trains on a platform.")] = _USUAL.gap_s
    longest_wait_s: Annotated[int | None, _seconds("--longest-wait", "For any change.")] = None
    regular_dwell_s: Annotated[
        int | None, _seconds("--regular-dwells", "The most that a line's dwells may differ.")
    ] = None
    regular_headway_s: Annotated[
        int | None, _seconds("--regular-headways", "The same for its headways.")
    ] = None
    reorder: Annotated[bool, switch("--reorder", "Lines that share a track may change places.")] = (
        False
    )
    even: Annotated[bool, switch("--even", "Long waits count for more.")] = False


@dataclass(frozen=True)
class _SyncSearching(Searching):
    method: Annotated[str, option("--method", "|".join(METHODS), "How to search.")] = "auto"


def sync(
    file: File,
    *,
    window: Annotated[
        str | None, option("--window", "HH:MM-HH:MM", "When feeders arrive; else the busiest hour.")
    ] = None,
    demand: Annotated[
        Path | None, option("--demand", "TABLE", "Passengers by origin, destination and time.")
    ] = None,
    bounds: _SyncBounds,
    evaluate: Annotated[bool, switch("--evaluate", "Only give the waits.")] = False,
    freedom: Annotated[
        bool, switch("--freedom", "Compare other bounds, each for the time limit.")
    ] = False,
    searching: _SyncSearching,
    reading: FileReading,
    output: Output,
) -> None:
    """Shorten the waits of passengers who change, by small shifts of dispatch, dwell and run times.

    Exits with 1 if there is no interchange, or the bounds cannot be met.
    """
    settings = SyncSettings(window_s=span_of("--window", window), **asdict(bounds))
    if evaluate + freedom + (output.path is not None) > 1:
        raise InputError("Give only one of --evaluate, --freedom and -o.")
    timetable = reading.read(file)
    if demand is not None:
        timetable = replace(timetable, journeys=load_journeys(demand, timetable.network))
    options = searching.options(timetable)
    if evaluate or freedom:
        waits = transfer_waits(timetable, settings)
        data, lines = _report(waits, None)
        if freedom and not waits.reason:
            data["freedom"], more = _freedom(timetable, settings, options)
            lines += ["", *more]
        answer(output.as_json, data, lines, yes=not waits.reason)
        return
    with watched("Getting ready") as (announce, stop):

        def heard(best: Proposal) -> None:
            assert isinstance(best, Synchronisation)
            announce(
                f"Mean wait {best.after.overall.mean_s:.0f} s so far. Ctrl+C takes this answer."
            )

        options = replace(options, progress=heard, stop=stop)
        found = synchronise(timetable, settings, options)
    answered = not (found.impossible or found.before.reason)
    output.finish(found, _proposal(found), or_as_it_is=answered)


def _proposal(found: Synchronisation) -> Report:
    data, lines = _report(found.before, found.after if found.trains else None)
    data |= {
        "status": found.status,
        "reason": found.reason,
        "after": _waits(found.after),
        "gain_percent": round(found.gain_percent, 2),
        "trains_moved": len(found.trains),
        "objective": {
            "before": round(found.objective_before_s, 3),
            "after": round(found.objective_s, 3),
            "bound": round(found.bound_s, 3),
        },
        "seconds": round(found.seconds, 3),
    }
    if found.trains:
        lines += [
            "",
            f"Moving {len(found.trains):,} trains shortens the mean wait by "
            f"{found.gain_percent:.1f} %.",
            found.verdict,
        ]
    elif not found.before.reason:
        lines += ["", found.reason]
    return data, lines


def _report(before: Waits, after: Waits | None) -> Report:
    window = [format_time(time_s, seconds=False) for time_s in before.window_s]
    data = {
        "window": "-".join(window),
        "equal_weights": before.equal_weights,
        "notes": list(before.notes),
        "reason": before.reason,
        "before": _waits(before),
    }
    if before.reason:
        return data, [before.reason]

    def row(name: str, was: Figures, now: Figures | None) -> list[str]:
        cells = [
            " → ".join(f"{getattr(each, field):4.0f}" for each in (was, now) if each)
            for field in ("mean_s", "longest_s", "just_missed_percent")
        ]
        worse = now is not None and round(now.mean_s) > round(was.mean_s)
        return [name, f"{was.passengers:7,.0f}", *cells, "worse" * worse]

    places = sorted(before.by_place, key=lambda place: -before.by_place[place].passengers)
    rows = [row(p, before.by_place[p], after.by_place[p] if after else None) for p in places]
    # Those that got worse are never among the ones left out.
    listed = [cells for k, cells in enumerate(rows) if k < _MOST_LISTED or cells[-1]]
    counted = "Changes" if before.equal_weights else "Passengers"
    heading = ["Interchange", counted, "Mean wait, s", "Longest, s", "Just miss, %", ""]
    return data, [
        f"Transfers from feeders that arrive {' to '.join(window)}",
        *table([heading, row("All", before.overall, after.overall if after else None), *listed]),
        *[f"  and {len(rows) - len(listed)} smaller ones"] * (len(rows) > len(listed)),
        *before.notes,
    ]


def _waits(waits: Waits) -> dict[str, Any]:
    return _figures(waits.overall) | {
        "interchanges": [{"place": p} | _figures(each) for p, each in waits.by_place.items()],
        "transfers": [
            {"place": t.place, "from": t.feeders, "to": t.onward, "walk": t.walk_s} | _figures(each)
            for t, each in waits.by_transfer.items()
        ],
    }


def _figures(figures: Figures) -> dict[str, Any]:
    anybody = figures.passengers > 0
    return {
        "passengers": round(figures.passengers, 1),
        "mean_wait": round(figures.mean_s, 3) if anybody else None,
        "longest_wait": figures.longest_s if anybody else None,
        "spread": round(figures.spread_s, 3) if anybody else None,
        "just_missed": round(figures.just_missed, 1),
    }


def _freedom(
    timetable: Timetable, settings: SyncSettings, options: Options
) -> tuple[list[dict[str, Any]], list[str]]:
    with watched("Comparing bounds") as (announce, stop):

        def found(variant: Variant) -> None:
            announce(f"Done: {variant.name}. Ctrl+C takes those so far.")

        options = replace(options, stop=stop)
        variants = study_freedom(timetable, settings, options, found)
    data = [
        {"bounds": v.name, "gain_percent": round(v.gain_percent, 2), "reason": v.reason}
        | _figures(v.waits or Figures())
        for v in variants
    ]
    rows = [
        [v.name, *(f"{x:5.1f}" for x in (w.mean_s, v.gain_percent, w.just_missed_percent))]
        for v in variants
        if (w := v.waits)
    ]
    return data, [
        *table([["Bounds", "Mean wait, s", "Gain, %", "Just miss, %"], *rows]),
        *(f"  {variant.name}: {variant.reason}" for variant in variants if variant.reason),
    ]
