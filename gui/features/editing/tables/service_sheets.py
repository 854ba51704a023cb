"""The tables of connections and turnrounds, and of closures and speed restrictions."""

from dataclasses import replace
from typing import Any

from trainpath.engine.editing.infrastructure_links import (
    add_link,
    add_restriction,
    checked_restriction,
    placed_link,
    without_guesses,
)
from trainpath.engine.model import DAY_S, InputError, Link, Restriction, Timetable
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import Changes, ColumnSpec, number
from trainpath.gui.widgets.tables.sheet import (
    Form,
    Rows,
    SheetSpec,
    Spot,
    numbered,
    swapped,
    without,
)
from trainpath.gui.wording import clock

_KINDS = "connection", "turnround"


def _station_of(timetable: Timetable, link: Link) -> str:
    return timetable.train(link.from_train).route[link.from_call]


def _times_s(timetable: Timetable, link: Link) -> tuple[int, int]:
    arrival_s = timetable.train(link.from_train).calls[link.from_call].arrival_s
    departure_s = timetable.train(link.to_train).calls[link.to_call].departure_s
    return arrival_s, departure_s + link.days_later * DAY_S


def _link_name(timetable: Timetable, link: Link) -> str:
    feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
    return f"The {link.kind} from {feeder.name} to {onward.name}"


def _link_spot(timetable: Timetable, link: Link) -> Spot:
    times_s = _times_s(timetable, link)
    return Spot((_station_of(timetable, link),), (min(times_s), max(times_s)))


def _built_link(timetable: Timetable, link: Link, changes: Changes) -> Link:
    # Whoever edits a guess vouches for it.
    fields: Changes = {"guessed": False} | {k: value for k, value in changes.items() if k != "at"}
    new = replace(link, **fields)
    if new.kind == "connection":
        new = replace(new, stabled=False, guessed=False)
    if changes.keys().isdisjoint(("kind", "from_train", "to_train", "at")):
        return new
    if "at" in changes:
        return placed_link(timetable, new, changes["at"])
    try:
        return placed_link(timetable, new, _station_of(timetable, link))
    except InputError:
        return placed_link(timetable, new)


def _link_form(_: Timetable, current: Link | None) -> Form:
    at = columns.station("At", "at", "where they meet")
    return Form(
        "At a connection passengers change. At a turnround the stock goes on as the other train.",
        (*LINKS.headed("Kind", "From train", "To train"), at, *LINKS.headed("Least time, min")),
        lambda t, at, **fields: add_link(t, Link(from_call=0, to_call=0, **fields), at),
        {"Kind": current.kind if current else _KINDS[0], "Least time, min": "4"},
    )


def _for_connections(column: ColumnSpec) -> ColumnSpec:
    return column._replace(applies=lambda link: link.kind == "connection")


def _for_turnrounds(column: ColumnSpec) -> ColumnSpec:
    return column._replace(applies=lambda link: link.kind == "turnround")


def _put_links(timetable: Timetable, rows: Rows) -> Timetable:
    links = without_guesses(swapped(timetable.links, rows), list(rows.values()))
    return replace(timetable, links=links)


LINKS = SheetSpec(
    title="Connections and turnrounds",
    noun="connection or turnround",
    about="Turnrounds and guaranteed connections are held. Others may be dropped, at a price.",
    columns=(
        columns.choice("Kind", "kind", lambda _: _KINDS),
        columns.train("From train", "from_train"),
        columns.train("To train", "to_train"),
        columns.station("At", "at")._replace(
            show=lambda t, link: t.network.place_name(_station_of(t, link))
        ),
        ColumnSpec("Arrives", lambda t, link: clock(_times_s(t, link)[0])),
        ColumnSpec("Leaves", lambda t, link: clock(_times_s(t, link)[1])),
        columns.minutes("Least time, min", "min_s"),
        _for_connections(number("Passengers", "passengers", whole=True, tip="Who change here.")),
        _for_connections(columns.flag("Guaranteed", "guaranteed")),
        number("Days later", "days_later", whole=True, tip="1 is tomorrow's run of a daily train."),
        _for_turnrounds(
            columns.flag("Stabled", "stabled", "The stock waits in a siding, and holds no track.")
        ),
        _for_turnrounds(
            columns.flag("Guessed", "guessed", "By the import, from the times. Untick to confirm.")
        ),
    ),
    rows=lambda t: numbered(t.links),
    name=_link_name,
    put=_put_links,
    build=_built_link,
    add=_link_form,
    remove=lambda t, rows: replace(t, links=without(t.links, rows)),
    spot=_link_spot,
)


def _end_s(from_s: int, until_s: int) -> int:
    """Works from 23:00 until 04:00 end on the next day."""
    if until_s == from_s or until_s + DAY_S <= from_s:
        raise InputError(f"It must end after it begins at {clock(from_s)}.")
    return until_s + DAY_S * (until_s < from_s)


def _built_restriction(timetable: Timetable, item: Restriction, changes: Changes) -> Restriction:
    from_s, until_s = changes.get("from_s", item.from_s), changes.get("until_s", item.until_s)
    if "until_s" not in changes and from_s >= until_s:
        until_s += from_s - item.from_s
    fields: Changes = {**changes, "until_s": _end_s(from_s, until_s)}
    return checked_restriction(timetable, replace(item, **fields))


def _add_restriction(timetable: Timetable, from_s: int, until_s: int, **fields: Any) -> Timetable:
    restriction = Restriction(from_s=from_s, until_s=_end_s(from_s, until_s), **fields)
    return add_restriction(timetable, restriction)


def _restriction_form(*_: object) -> Form:
    return Form(
        "Each section between the two stations gets a row.",
        RESTRICTIONS.headed("From", "To", "Begins", "Ends", "Speed, km/h", "Track", "Reason"),
        _add_restriction,
        hints={"Begins": "such as 23:00", "Ends": "such as 04:00"},
    )


RESTRICTIONS = SheetSpec(
    title="Closures and speed restrictions",
    noun="restriction",
    naming_columns=2,
    about="Without a speed, the section or its track is closed.",
    columns=(
        columns.station("From", "start"),
        columns.station("To", "end"),
        columns.time("Begins", "from_s"),
        columns.time("Ends", "until_s"),
        number("Speed, km/h", "speed_kmh", blank="closed"),
        number(
            "Track",
            "track",
            whole=True,
            blank="all",
            tip="Odd tracks run the way the table of sections names the section, even ones back.",
        ),
        columns.time(
            "Known from", "known_s", blank="always", tip="Trains that entered earlier run out."
        ),
        columns.words("Reason", "reason"),
    ),
    rows=lambda t: numbered(t.restrictions),
    name=lambda t, item: t.network.place_name(item.start, item.end),
    put=lambda t, rows: replace(t, restrictions=swapped(t.restrictions, rows)),
    build=_built_restriction,
    add=_restriction_form,
    remove=lambda t, rows: replace(t, restrictions=without(t.restrictions, rows)),
    spot=lambda _, item: Spot((item.start, item.end), (item.from_s, item.until_s)),
)
