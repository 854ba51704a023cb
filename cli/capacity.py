"""The `capacity` command: UIC 406 occupancy, and how many more paths fit."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Annotated, Any

import typer

from trainpath import engine
from trainpath.cli.common import File, Json, answer, flag, status
from trainpath.cli.new_paths import Length, Mass, Stops, TopSpeed, Type, Via, journey
from trainpath.cli.reading import AS_IT_IS, Reading
from trainpath.cli.reports import Report, table
from trainpath.cli.running import Output, ctrl_c, option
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
from trainpath.engine.formats import require_writable
from trainpath.engine.insertion import draft_path
from trainpath.engine.model import DAY_S, format_duration, parse_window

_MOST_LISTED = 20


def capacity(
    file: File,
    peak_limit: Annotated[
        float, option("--peak-limit", "PERCENT", "The most that any hour should be occupied.")
    ] = Limits.peak_percent,
    day_limit: Annotated[
        float, option("--day-limit", "PERCENT", "The same for the whole day.")
    ] = Limits.day_percent,
    hourly: Annotated[
        bool, typer.Option("--hours", help="List every stretch, with each hour's figure.")
    ] = False,
    origin: Annotated[
        str | None, option("--from", "STATION", "Count the further paths that fit from here.")
    ] = None,
    destination: Annotated[str | None, option("--to", "STATION", "Where they end.")] = None,
    depart: Annotated[
        str | None, option("--depart", "HH:MM-HH:MM", "When they may leave; all day if not said.")
    ] = None,
    via: Via = None,
    stops: Stops = None,
    category: Type = "freight",
    mass: Mass = None,
    length: Length = None,
    top_speed: TopSpeed = None,
    output: Output = None,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Measure line occupancy by UIC 406 compression, and count the further paths that fit.

    Exits with 1 if paths are asked for and none fits.
    """
    limits = Limits(peak_percent=peak_limit, day_percent=day_limit)
    about_paths = origin, destination, depart, via, stops, mass, length, top_speed, output
    asked = category != "freight" or any(value is not None for value in about_paths)
    if asked and (origin is None or destination is None):
        raise InputError("To count further paths, give both --from and --to.")
    with flag("--depart"):
        earliest_s, latest_s = (0, DAY_S - 1) if depart is None else parse_window(depart)
    if output is not None:
        require_writable(output)
    timetable = reading.read(file)
    with status("Compressing") as show:
        usages = measure_capacity(timetable, show)
    data, lines = _occupancy(timetable.network, usages, limits, hourly)
    if origin is None or destination is None:
        answer(as_json, data, lines)
        return
    request = replace(
        journey(timetable, origin, destination, via, stops),
        earliest_s=earliest_s,
        latest_s=latest_s,
        category=category,
        mass_t=mass,
        length_m=length,
        top_speed_kmh=top_speed,
    )
    filling = _fill(timetable, request)
    data["more_paths"], more_lines = _paths(timetable, request, filling)
    if output is not None and filling.paths:
        engine.save(timetable.with_trains(filling.paths), output)
        data["output"], more_lines = str(output), [*more_lines, "", f"Wrote {output}."]
    answer(as_json, data, [*lines, "", *more_lines], yes=bool(filling.paths))


def _fill(timetable: Timetable, request: Request) -> Filling:
    with status("Getting ready; the first search compiles for a while") as show, ctrl_c() as catch:

        def found(path: Train) -> None:
            catch.arm()
            show(f"Filled up to {format_time(path.departure_s)}. Ctrl+C takes the paths so far.")

        return fill_line(timetable, request, catch.pressed.is_set, found)


def _occupancy(network: Network, usages: Sequence[Usage], limits: Limits, hourly: bool) -> Report:
    ranked = busiest_first(usages, limits)
    over = sum(usage.strain(limits) > 1 for usage in ranked)
    data: dict[str, Any] = {
        "limits": asdict(limits),
        "bottleneck": _usage(network, ranked[0], limits) if ranked else None,
        "over_limit": over,
        "sections": [
            _usage(network, usage, limits) | {"hours": list(map(_load, usage.hours))}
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


def _usage(network: Network, usage: Usage, limits: Limits) -> dict[str, Any]:
    return {
        "place": stretch_name(network, usage.stretch),
        "stations": [network.station(station).name for station in usage.stretch.stations],
        "track": usage.stretch.track,
        "peak": _load(usage.peak),
        "day": _load(usage.day),
        "over_limit": usage.strain(limits) > 1,
    }


def _load(load: Load) -> dict[str, Any]:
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
