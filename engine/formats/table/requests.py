"""A table of requests for new trains, a row each."""

import os

from trainpath.engine.formats.table import cells, times
from trainpath.engine.formats.table.cells import BadCell
from trainpath.engine.formats.table.delimited import split_text
from trainpath.engine.formats.table.rows import TableKind, TableRow
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.side_tables import opened, table_in
from trainpath.engine.model import DAY_S, InputError, Request
from trainpath.engine.model.clock import parse_window, within_window_s
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.request import parse_stop

_LAYOUT = TableKind(
    {
        "name": "train number trainno trainnumber",
        "from": "origin",
        "to": "destination",
        "depart": "departure dep departs",
        "arrive": "arrival arr arrives",
        "wanted": "wantedtime",
        "type": "category traintype",
        "via": "",
        "stops": "stop",
        "mass": "masst",
        "length": "lengthm",
        "top_speed": "topspeedkmh speed",
    },
    needed=(("from",), ("to",), ("depart", "arrive")),
    advice="A table of requests needs a header such as name,from,to,depart,wanted,type.",
)


def load_requests(path: str | os.PathLike[str]) -> tuple[Request, ...]:
    """The requests in a table. Stations are matched to a timetable only when it is searched."""
    with opened(path, _LAYOUT) as sheets:
        return _requests(sheets)


def parse_requests(text: str) -> tuple[Request, ...]:
    """Read requests for new trains from a table's text, such as the clipboard's."""
    return _requests([split_text(text, _LAYOUT.vocabulary)])


def _requests(sheets: list[Sheet]) -> tuple[Request, ...]:
    requests = tuple(map(_request, table_in(sheets, _LAYOUT, strict=True)))
    if not requests:
        raise InputError("The table holds no request.")
    return requests


def _request(row: TableRow) -> Request:
    for column in "from", "to":
        if not row.cells.get(column):
            raise row.fault(column, "A station is needed.")
    if bool(row.cells.get("depart")) == bool(row.cells.get("arrive")):
        raise InputError(f"{row.place}: Fill in either depart or arrive, such as 09:00-11:00.")
    column = "depart" if row.cells.get("depart") else "arrive"
    earliest_s, latest_s = row.get(column, _window_s)
    wanted_s = row.get("wanted", times.time_s)
    with faults_at(f"{row.place}, column stops"):
        stops = tuple(map(parse_stop, row.get("stops", _items)))
    mass_t, length_m, top_speed_kmh = (
        row.get(column, cells.amount) for column in ("mass", "length", "top_speed")
    )
    with faults_at(row.place):
        return Request(
            name=row.get("name", cells.name),
            origin=row.get("from", cells.name),
            destination=row.get("to", cells.name),
            timed="departure" if column == "depart" else "arrival",
            earliest_s=earliest_s,
            latest_s=latest_s,
            wanted_s=None if wanted_s is None else within_window_s(wanted_s, earliest_s, latest_s),
            via=row.get("via", _items),
            stops=stops,
            category=row.get("type", cells.name) or Request.category,
            mass_t=mass_t,
            length_m=length_m,
            top_speed_kmh=top_speed_kmh,
        )


def _window_s(text: str) -> tuple[int, int]:
    try:
        return parse_window(text)
    except InputError:
        # Spreadsheets rewrite a single time in their own way.
        times_s = [times.time_s(part) for part in text.replace("–", "-").split("-", 1)]
    from_s, until_s = times_s[0], times_s[-1]
    if from_s is None or until_s is None:
        raise BadCell("a window like 09:00-11:00")
    return from_s, until_s + DAY_S * (until_s < from_s)


def _items(text: str) -> tuple[str, ...]:
    return tuple(cells.name(item) for item in text.split(";") if item.strip())
