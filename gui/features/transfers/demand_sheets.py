"""The tables of who changes where: typed transfers, journeys, and walking times."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from trainpath.engine.model import Journeys, Timetable, TransferFlow, Walk, parse_window
from trainpath.engine.transfers.streams import line_names
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import (
    Column,
    number,
    one_of,
    required_number,
    station_named,
    station_names,
    whole_number,
)
from trainpath.gui.widgets.tables.sheet import Form, Prompt, Rows, Sheet, numbered, swapped, without


def _flow_form(timetable: Timetable, current: TransferFlow | None) -> Form:
    def answered(timetable: Timetable, *texts: str) -> Timetable:
        station, from_line, coming_from, to_line, towards, passengers = texts
        lines = line_names(timetable)
        flow = TransferFlow(
            station=station_named(timetable, station),
            from_line=one_of(from_line, lines, "From line"),
            to_line=one_of(to_line, lines, "To line"),
            passengers_per_hour=required_number(passengers, "Passengers an hour"),
            coming_from=station_named(timetable, coming_from) if coming_from else None,
            towards=station_named(timetable, towards) if towards else None,
        )
        return replace(timetable, transfer_flows=(*timetable.transfer_flows, flow))

    at = timetable.network.place_name(current.station) if current else ""
    return Form(
        "Without a direction, the passengers are shared out over both.",
        (
            Prompt("At", at, choices=station_names),
            Prompt("From line", choices=line_names),
            Prompt("Coming from", "", "either way", station_names),
            Prompt("To line", choices=line_names),
            Prompt("Towards", "", "either way", station_names),
            Prompt("Passengers an hour"),
        ),
        answered,
    )


def _journeys_form(timetable: Timetable, current: Journeys | None) -> Form:
    def answered(timetable: Timetable, *texts: str) -> Timetable:
        origin, destination, hours, passengers = texts
        from_s, until_s = parse_window(hours)
        journeys = Journeys(
            origin=station_named(timetable, origin),
            destination=station_named(timetable, destination),
            passengers=required_number(passengers, "Passengers"),
            from_s=from_s,
            until_s=until_s,
        )
        return replace(timetable, journeys=(*timetable.journeys, journeys))

    return Form(
        "The passengers who set out in those hours.",
        (
            Prompt("Origin", choices=station_names),
            Prompt("Destination", choices=station_names),
            Prompt("Hours", "", "such as 08:00-08:15"),
            Prompt("Passengers"),
        ),
        answered,
    )


def _walk_form(timetable: Timetable, current: Walk | None) -> Form:
    def answered(timetable: Timetable, start: str, end: str, seconds: str) -> Timetable:
        walk = Walk(
            start=station_named(timetable, start),
            end=station_named(timetable, end or start),
            walk_s=whole_number(seconds, "Walk, s"),
        )
        return replace(timetable, walks=(*timetable.walks, walk))

    return Form(
        "A walk between two stations makes them one interchange.",
        (
            Prompt("From", choices=station_names),
            Prompt("To", "", "the same station", station_names),
            Prompt("Walk, s"),
        ),
        answered,
    )


def _listing(field: str, *own: Column, **more: Any) -> Sheet:
    def edited(change: Callable[..., object], timetable: Timetable, rows: Rows) -> Timetable:
        changes: dict[str, Any] = {field: change(getattr(timetable, field), rows)}
        return replace(timetable, **changes)

    return Sheet(
        columns=own,
        rows=lambda timetable: numbered(getattr(timetable, field)),
        name=lambda timetable, item: own[0].show(timetable, item),
        put=partial(edited, swapped),
        remove=partial(edited, without),
        **more,
    )


SHEETS = {
    sheet.title: sheet
    for sheet in (
        _listing(
            "transfer_flows",
            columns.station("At", "station"),
            columns.choice("From line", "from_line", line_names),
            columns.station("Coming from", "coming_from", "either way"),
            columns.choice("To line", "to_line", line_names),
            columns.station("Towards", "towards", "either way"),
            number("Passengers an hour", "passengers_per_hour"),
            title="Typed transfers",
            noun="transfer",
            about="Each takes the place of what the journeys give for that change.",
            add=_flow_form,
        ),
        _listing(
            "journeys",
            columns.station("Origin", "origin"),
            columns.station("Destination", "destination"),
            columns.time("From", "from_s"),
            columns.time("Until", "until_s"),
            number("Passengers", "passengers"),
            title="Journeys",
            noun="journeys",
            about="They take the way with the fewest changes, and then the fewest stops.",
            add=_journeys_form,
            filtered_columns=2,
        ),
        _listing(
            "walks",
            columns.station("From", "start"),
            columns.station("To", "end"),
            number("Walk, s", "walk_s", whole=True),
            title="Walks",
            noun="walk",
            about="Within a station, or to another. It holds both ways unless the other has a row.",
            add=_walk_form,
        ),
    )
}
