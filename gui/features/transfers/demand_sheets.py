"""The tables of who changes where: typed transfers, journeys, and walking times."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from trainpath.engine.model import Journeys, Timetable, TransferFlow, Walk, parse_window
from trainpath.engine.transfers.streams import line_names
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import ColumnSpec, number
from trainpath.gui.widgets.tables.sheet import (
    Form,
    Rows,
    SheetSpec,
    appending,
    numbered,
    swapped,
    without,
)


def _flow_form(timetable: Timetable, current: TransferFlow | None) -> Form:
    return Form(
        "Without a direction, the passengers are shared out over both.",
        SHEETS["Typed transfers"].columns,
        appending("transfer_flows", TransferFlow),
        {"At": timetable.network.place_name(current.station) if current else ""},
    )


def _journeys_form(*_: object) -> Form:
    def journeys(hours: str, **fields: Any) -> Journeys:
        from_s, until_s = parse_window(hours)
        return Journeys(from_s=from_s, until_s=until_s, **fields)

    *ends, passengers = SHEETS["Journeys"].headed("Origin", "Destination", "Passengers")
    return Form(
        "The passengers who set out in those hours.",
        (*ends, columns.verbatim("Hours", "hours", "such as 08:00-08:15"), passengers),
        appending("journeys", journeys),
    )


def _walk_form(*_: object) -> Form:
    start, walk = SHEETS["Walks"].headed("From", "Walk, s")
    return Form(
        "A walk between two stations makes them one interchange.",
        (start, columns.station("To", "end", "the same station"), walk),
        appending("walks", lambda start, end, **rest: Walk(start=start, end=end or start, **rest)),
    )


def _listing(field: str, *own: ColumnSpec, **more: Any) -> SheetSpec:
    def edited(change: Callable[..., object], timetable: Timetable, rows: Rows) -> Timetable:
        changes: dict[str, Any] = {field: change(getattr(timetable, field), rows)}
        return replace(timetable, **changes)

    return SheetSpec(
        columns=own,
        rows=lambda timetable: numbered(getattr(timetable, field)),
        name=lambda timetable, item: own[0].show(timetable, item),
        put=partial(edited, swapped),
        remove=partial(edited, without),
        **more,
    )


SHEETS: dict[str, SheetSpec] = {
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
