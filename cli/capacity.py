"""The `capacity` command: UIC 406 occupancy, and how many more paths fit."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Annotated, Any

from trainpath import engine
from trainpath.cli.answering import Output, Report, answer, joined, table, wrote
from trainpath.cli.journeys import TYPES, JourneyOptions
from trainpath.cli.options import File, option, span_of, switch
from trainpath.cli.progress import COMPILING, status, watched
from trainpath.cli.reading import FileReading
from trainpath.engine import InputError, Network, Request, Timetable, Train, format_time
from trainpath.engine.analysis.capacity import (
    HOUR_S,
    LIMITS_NOTE,
    OVERFULL_NOTE,
    Limits,
    Load,
    Usage,
    busiest_first,
    measure_capacity,
    stretch_name,
)
from trainpath.engine.analysis.filling import LOWER_BOUND_NOTE, Filling, fill_line
from trainpath.engine.insertion import draft_path
from trainpath.engine.model import DAY_S, format_duration

_MOST_LISTED = 20


@dataclass(frozen=True)
class _FurtherPaths(JourneyOptions):
    origin: Annotated[
        str | None, option("--from", "STATION", "Count the further paths that fit from here.")
    ] = None
    destination: Annotated[str | None, option("--to", "STATION", "Where they end.")] = None
    category: Annotated[str, option("--type", "TYPE", TYPES)] = "freight"
    depart: Annotated[
        str | None, option("--depart", "HH:MM-HH:MM", "When they may leave; all day if not said.")
    ] = None


def capacity(
    file: File,
    *,
    peak_limit: Annotated[
        float, option("--peak-limit", "PERCENT", "The most that any hour should be occupied.")
    ] = Limits.peak_percent,
    day_limit: Annotated[
        float, option("--day-limit", "PERCENT", "The same for the whole day.")
    ] = Limits.day_percent,
    hourly: Annotated[
        bool, switch("--hours", "List every stretch, with each hour's figure.")
    ] = False,
    further: _FurtherPaths,
    reading: FileReading,
    output: Output,
) -> None:
    """Measure line occupancy by UIC 406 compression, and count the further paths that fit.

    Exits with 1 if paths are asked for and none fits.
    """
    limits = Limits(peak_percent=peak_limit, day_percent=day_limit)
    asked = further != _FurtherPaths() or output.path is not None
    if asked and (further.origin is None or further.destination is None):
        raise InputError("To count further paths, give both --from and --to.")
    span_s = span_of("--depart", further.depart) or (0, DAY_S - 1)
    timetable = reading.read(file)
    with status("Compressing") as show:
        usages = measure_capacity(timetable, show)
    occupancy = _occupancy(timetable.network, usages, limits, hourly)
    if not asked:
        answer(output.as_json, *occupancy)
        return
    request = replace(further.request(timetable, span_s), category=further.category)
    filling = _fill(timetable, request)
    data, lines = _paths(timetable, request, filling)
    report = joined(occupancy, ({"more_paths": data}, lines))
    if output.path is not None and filling.paths:
        engine.save(timetable.with_trains(filling.paths), output.path)
        report = joined(report, wrote(output.path))
    answer(output.as_json, *report, yes=bool(filling.paths))


def _fill(timetable: Timetable, request: Request) -> Filling:
    with watched(COMPILING) as (announce, stop):

        def found(path: Train) -> None:
            announce(
                f"Filled up to {format_time(path.departure_s)}. Ctrl+C takes the paths so far."
            )

        return fill_line(timetable, request, stop, found)


def _occupancy(network: Network, usages: Sequence[Usage], limits: Limits, hourly: bool) -> Report:
    ranked = busiest_first(usages, limits)
    over = sum(usage.strain(limits) > 1 for usage in ranked)
    data: dict[str, Any] = {
        "limits": asdict(limits),
        "bottleneck": _usage_data(network, ranked[0], limits) if ranked else None,
        "over_limit": over,
        "sections": [
            _usage_data(network, usage, limits) | {"hours": list(map(_load_data, usage.hours))}
            for usage in usages
        ],
    }
    if not ranked:
        return data, ["No train runs, so nothing is occupied."]
    worst, listed = ranked[0], ranked[:_MOST_LISTED]
    lines = [
        f"Bottleneck: {stretch_name(network, worst.stretch)}",
        f"  {worst.peak.percent:.0f} % in the hour from {_clock(worst.peak.from_s)}, "
        f"{worst.day.percent:.0f} % over the day",
        *[f"  {OVERFULL_NOTE}"] * (worst.peak.percent > 100),
        "",
        *(_by_hour(network, usages, limits) if hourly else _ranking(network, listed, limits)),
    ]
    if not hourly and len(ranked) > len(listed):
        lines.append(f"  and {len(ranked) - len(listed)} less busy; --hours lists them all")
    verdict = f"! marks the {over} over" if over else "None is over"
    lines += [
        "",
        f"{verdict} {limits.peak_percent:g} % in an hour or {limits.day_percent:g} % a day.",
        LIMITS_NOTE,
    ]
    return data, lines


def _ranking(network: Network, usages: Sequence[Usage], limits: Limits) -> list[str]:
    rows = [
        [
            _figure(usage.peak, limits.peak_percent),
            _clock(usage.peak.from_s),
            _figure(usage.day, limits.day_percent),
            f"{usage.day.trains:6}",
            stretch_name(network, usage.stretch),
        ]
        for usage in usages
    ]
    return table([["Peak %", "from", "Day %", "Trains", "Stretch"], *rows])


def _by_hour(network: Network, usages: Sequence[Usage], limits: Limits) -> list[str]:
    heading = "".join(f"{load.from_s // HOUR_S:3} " for load in usages[0].hours)
    return [
        f"{heading} Day  % occupied; x: closed",
        *(
            "".join(_figure(load, limits.peak_percent) for load in usage.hours)
            + f" {_figure(usage.day, limits.day_percent)} {stretch_name(network, usage.stretch)}"
            for usage in usages
        ),
    ]


def _figure(load: Load, limit_percent: float) -> str:
    if not load.open_s:
        return "  x "
    return f"{load.percent:3.0f}{'!' if load.percent > limit_percent else ' '}"


def _usage_data(network: Network, usage: Usage, limits: Limits) -> dict[str, Any]:
    return {
        "place": stretch_name(network, usage.stretch),
        "stations": [network.station(station).name for station in usage.stretch.stations],
        "track": usage.stretch.track,
        "peak": _load_data(usage.peak),
        "day": _load_data(usage.day),
        "over_limit": usage.strain(limits) > 1,
    }


def _load_data(load: Load) -> dict[str, Any]:
    return {
        "from": format_time(load.from_s),
        "percent": round(load.percent, 1) if load.open_s else None,
        "trains": load.trains,
        "occupied_s": load.occupied_s,
        "closed_s": load.closed_s,
    }


def _paths(timetable: Timetable, request: Request, filling: Filling) -> Report:
    draft, count = draft_path(timetable, request), len(filling.paths)
    rows = [
        {
            "name": path.name,
            "departure": format_time(path.departure_s),
            "arrival": format_time(path.arrival_s),
            "journey": format_duration(path.arrival_s - path.departure_s),
        }
        for path in filling.paths
    ]
    data = {"count": count, "complete": filling.complete, "reason": filling.reason, "paths": rows}
    asked = (
        f"{timetable.network.place_name(request.origin, request.destination)}, leaving "
        f"{_clock(request.earliest_s)} to {_clock(request.latest_s)}"
    )
    if not count:
        return data, [f"No further {draft.category} path fits {asked}.", filling.reason]
    fit = "path fits" if count == 1 else "paths fit"
    return data, [
        f"At least {count} more {draft.category} {fit} {asked}.",
        *table([["Path", "Leaves", "Arrives", "Takes"], *(list(row.values()) for row in rows)]),
        f"On an empty line it takes {format_duration(draft.arrival_s - draft.departure_s)}.",
        LOWER_BOUND_NOTE if filling.complete else "Stopped before the end of the span.",
    ]


def _clock(time_s: int) -> str:
    return format_time(time_s, seconds=False)
