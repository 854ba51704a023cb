"""The tables of connections and turnrounds, and of closures and speed restrictions."""

from dataclasses import replace
from typing import Literal

from trainpath.engine.editing.infrastructure_links import (
    add_link,
    add_restriction,
    checked_restriction,
    placed_link,
    without_guesses,
)
from trainpath.engine.model import DAY_S, InputError, Link, Restriction, Timetable, parse_time
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import (
    Changes,
    Column,
    number,
    one_of,
    required_number,
    station_named,
    station_names,
    train_named,
    train_names,
    whole_number,
)
from trainpath.gui.widgets.tables.sheet import (
    Form,
    Prompt,
    Rows,
    Sheet,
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


def _link_form(timetable: Timetable, current: Link | None) -> Form:
    def answered(
        timetable: Timetable, kind: str, feeder: str, onward: str, station: str, least: str
    ) -> Timetable:
        chosen: Literal["turnround", "connection"]
        chosen = "turnround" if one_of(kind, _KINDS, "Kind") == "turnround" else "connection"
        link = Link(
            kind=chosen,
            from_train=train_named(timetable, feeder),
            from_call=0,
            to_train=train_named(timetable, onward),
            to_call=0,
            min_s=round(60 * required_number(least, "Least time, min")),
        )
        return add_link(timetable, link, station_named(timetable, station) if station else None)

    return Form(
        "At a connection passengers change. At a turnround the stock goes on as the other train.",
        (
            Prompt("Kind", current.kind if current else _KINDS[0], choices=lambda _: _KINDS),
            Prompt("From train", choices=train_names),
            Prompt("To train", choices=train_names),
            Prompt("At", "", "where they meet", station_names),
            Prompt("Least time, min", "4"),
        ),
        answered,
    )


def _for_connections(column: Column) -> Column:
    return column._replace(applies=lambda link: link.kind == "connection")


def _for_turnrounds(column: Column) -> Column:
    return column._replace(applies=lambda link: link.kind == "turnround")


def _put_links(timetable: Timetable, rows: Rows) -> Timetable:
    links = without_guesses(swapped(timetable.links, rows), list(rows.values()))
    return replace(timetable, links=links)


LINKS = Sheet(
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
        Column("Arrives", lambda t, link: clock(_times_s(t, link)[0])),
        Column("Leaves", lambda t, link: clock(_times_s(t, link)[1])),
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


def _restriction_form(timetable: Timetable, current: Restriction | None) -> Form:
    def answered(timetable: Timetable, *texts: str) -> Timetable:
        start, end, begins, ends, speed, track, reason = texts
        restriction = Restriction(
            start=station_named(timetable, start),
            end=station_named(timetable, end),
            from_s=parse_time(begins),
            until_s=_end_s(parse_time(begins), parse_time(ends)),
            speed_kmh=required_number(speed, "Speed, km/h") if speed else None,
            track=whole_number(track, "Track") if track else None,
            reason=reason,
        )
        return add_restriction(timetable, restriction)

    return Form(
        "Each section between the two stations gets a row.",
        (
            Prompt("From", choices=station_names),
            Prompt("To", choices=station_names),
            Prompt("Begins", "", "such as 23:00"),
            Prompt("Ends", "", "such as 04:00"),
            Prompt("Speed, km/h", "", "closed"),
            Prompt("Track", "", "all"),
            Prompt("Reason"),
        ),
        answered,
    )


RESTRICTIONS = Sheet(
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
