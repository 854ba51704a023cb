"""An origin-destination table: a row for each pair and slice of time, or a square matrix."""

import os
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

from trainpath.engine.formats.table import cells, times
from trainpath.engine.formats.table.rows import NoHeader, TableKind, TableRow
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.side_tables import opened, table_in
from trainpath.engine.model import DAY_S, InputError, Journeys, Network
from trainpath.engine.model.clock import parse_window
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.names import station_id

_LAYOUT = TableKind(
    {
        "origin": "from originstation fromstation entry",
        "destination": "to destinationstation tostation exit",
        "passengers": "trips journeys riders ridership count demand pax",
        "start": "time begin starttime slice",
        "end": "until endtime",
        "hour": "",
    },
    needed=(("origin",), ("destination",), ("passengers",)),
    advice="Demand needs a header such as origin,destination,passengers,start,end.",
)
_USUAL_SLICE_S = 900

Named = Callable[[str], str]


def load_journeys(path: str | os.PathLike[str], network: Network) -> tuple[Journeys, ...]:
    """Read passenger demand between stations from a table or a matrix.

    Stations are named as anywhere else. Without times, the passengers are a whole day's.
    """
    named = cache(lambda text: station_id(network, cells.name(text)))
    with opened(path, _LAYOUT) as sheets:
        try:
            rows = list(table_in(sheets, _LAYOUT, strict=True))
        except NoHeader:
            if not (squares := [sheet for sheet in sheets if _is_matrix(sheet, named)]):
                raise
            found = [cell for sheet in squares for cell in _matrix(sheet, named)]
        else:
            found = list(_listed(rows, named))
        if not (found := [journeys for journeys in found if journeys.passengers]):
            raise InputError("The table holds no passengers.")
        return tuple(found)


def _listed(rows: list[TableRow], named: Named) -> Iterator[Journeys]:
    spans_s = [_span_s(row) for row in rows]
    # Without an end, a slice lasts as long as the starts are apart.
    starts_s = sorted({from_s for from_s, until_s in spans_s if until_s is None})
    gaps_s = (later - earlier for earlier, later in pairwise(starts_s))
    slice_s = min(gaps_s, default=_USUAL_SLICE_S)
    for row, (from_s, until_s) in zip(rows, spans_s, strict=True):
        passengers = row.get("passengers", cells.amount) or 0.0
        until_s = from_s + slice_s if until_s is None else until_s + DAY_S * (until_s < from_s)
        with faults_at(row.place):
            yield Journeys(
                origin=named(row.cells.get("origin", "")),
                destination=named(row.cells.get("destination", "")),
                passengers=passengers,
                from_s=from_s,
                until_s=until_s,
            )


def _span_s(row: TableRow) -> tuple[int, int | None]:
    if (hour := row.get("hour", cells.number)) is not None:
        return round(3600 * hour), round(3600 * (hour + 1))
    if "-" in row.cells.get("start", "").replace("–", "-")[1:] and not row.cells.get("end"):
        with faults_at(row.place):
            return parse_window(row.cells["start"])
    if (from_s := row.get("start", times.time_s)) is None:
        return 0, DAY_S
    return from_s, row.get("end", times.time_s)


def _is_matrix(sheet: Sheet, named: Named) -> bool:
    filled = [row for row in sheet.rows if any(row)]
    try:
        return (
            len(filled) > 1 and len(filled[0]) > 1 and all(map(named, (filled[0][1], filled[1][0])))
        )
    except InputError:
        return False


def _matrix(sheet: Sheet, named: Named) -> Iterator[Journeys]:
    """Origins down the side. Its corner may hold the slice, such as 08:00-08:15."""
    (top, heading), *rows = ((k, row) for k, row in enumerate(sheet.rows) if any(row))
    with faults_at(sheet.cell_place(top, 0)):
        from_s, until_s = parse_window(heading[0]) if heading[0][:1].isdigit() else (0, DAY_S)
    for number, row in rows:
        for column, (name, text) in enumerate(zip(heading, row, strict=False)):
            with faults_at(sheet.cell_place(number, column)):
                if column and (passengers := cells.parsed(text, cells.amount)):
                    yield Journeys(
                        origin=named(row[0]),
                        destination=named(name),
                        passengers=passengers,
                        from_s=from_s,
                        until_s=until_s if until_s > from_s else from_s + _USUAL_SLICE_S,
                    )
