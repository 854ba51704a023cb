"""Two tables for the freight flow: recorded unscheduled stops, and trains waiting for a path."""

import os
import re
from collections.abc import Iterator

from trainpath.engine.formats.table import cells, times
from trainpath.engine.formats.table.cells import BadCell
from trainpath.engine.formats.table.rows import NoHeader, Table, TableKind, TableRow
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.side_tables import opened, table_in
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import DAY_S, InputError, WaitingTrain
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.freight import require_stop_records

_UNITS_S = {"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "sekunden": 1}
_UNITS_S |= {"min": 60, "mins": 60, "minute": 60, "minutes": 60, "minuten": 60, "мин": 60}
_UNITS_S |= {"h": 3600, "hour": 3600, "hours": 3600}
_NAMES = "duration stopduration stoplength length delay dauer duree stop"
_STOPS = TableKind(
    {
        "duration": " ".join(
            [*(name + unit for name in _NAMES.split() for unit in ("", *_UNITS_S)), *_UNITS_S]
        ),
        "start": "from stopped begin began",
        "end": "until to restarted ended",
    },
    needed=(("duration", "end"), ("duration", "start")),
    advice="Give the stops a column 'minutes' or 'seconds', or the columns 'start' and 'end'.",
)
_WAITING = TableKind(
    {
        "name": "train number trainno trainnumber",
        "income": "revenue value",
        "deadline": "due arriveby",
        "penalty": "penaltypermin penaltymin penaltyperminute penaltyaminute",
        "ready": "readyat",
        "type": "category traintype",
        "mass": "masst",
        "length": "lengthm",
    },
    needed=(("name",), ("income",), ("deadline",), ("penalty",)),
    advice="Waiting trains need a header such as name,income,deadline,penalty,ready,type.",
)
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)")


def load_stop_records(path: str | os.PathLike[str]) -> tuple[float, ...]:
    """Read the durations of unscheduled stops, in s. The table's are minutes unless it says."""
    with opened(path, _STOPS) as sheets:
        try:
            durations_s = tuple(_tabled_s(table_in(sheets, _STOPS)))
        except NoHeader:
            if (sheet := next(filter(_is_list, sheets), None)) is None:
                raise
            durations_s = tuple(_listed_s(sheet))
        require_stop_records(durations_s)
        return durations_s


def load_waiting_trains(path: str | os.PathLike[str]) -> tuple[WaitingTrain, ...]:
    """Read the freight trains that wait for a path, with their incomes and deadlines."""
    with opened(path, _WAITING) as sheets:
        trains = tuple(map(_waiting, table_in(sheets, _WAITING, strict=True)))
        if not trains:
            raise InputError("The table holds no train.")
        return trains


def _tabled_s(table: Table) -> Iterator[float]:
    unit_s = _unit_s(table.heading("duration"))
    for row in table:
        if "duration" in table.columns:
            duration_s = row.get("duration", lambda text: _duration_s(text, unit_s))
        else:
            start_s, end_s = (row.get(column, times.time_s) for column in ("start", "end"))
            if start_s is None or end_s is None:
                raise InputError(f"{row.place}: A stop needs both its start and its end.")
            duration_s = (end_s - start_s) % DAY_S
            if duration_s > DAY_S / 2:
                raise InputError(f"{row.place}: The stop ends before it starts.")
        if duration_s is not None:
            yield duration_s


def _is_list(sheet: Sheet) -> bool:
    """One column; or decimal commas, which look like a second."""
    widths = {sum(map(bool, row)) for row in sheet.rows} - {0}
    return bool(widths) and max(widths) <= 1 + (sheet.separator == ",")


def _listed_s(sheet: Sheet) -> Iterator[float]:
    unit_s, first = 60, True
    for number, row in enumerate(sheet.rows):
        if not (text := ",".join(filter(None, row))):
            continue
        try:
            if (duration_s := _duration_s(text, unit_s)) is not None:
                yield duration_s
        except BadCell as error:
            if not first or not any(map(str.isalpha, text)):
                raise InputError(
                    f"{sheet.row_place(number)}: {quoted(text)} is not {error}."
                ) from None
            unit_s = _unit_s(text)
        first = False


def _unit_s(heading: str) -> int:
    words = re.findall(r"[^\W\d_]+", heading.lower())
    return next((_UNITS_S[word] for word in words[::-1] if word in _UNITS_S), 60)


def _duration_s(text: str, unit_s: int) -> float | None:
    text = cells.narrow(text).lower()
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = clock.groups("0")
        return 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    if (with_unit := re.fullmatch(r"(.*\d) ?([a-z]+)", text)) and with_unit[2] in _UNITS_S:
        text, unit_s = with_unit[1], _UNITS_S[with_unit[2]]
    try:
        number = cells.number(text)
    except BadCell:
        raise BadCell("a duration like 4.5 or 4:30") from None
    if number is not None and not 0 <= number * unit_s <= DAY_S:
        raise BadCell(f"a duration: it is {'negative' if number < 0 else 'longer than a day'}")
    return None if number is None else round(number * unit_s, 3)


def _waiting(row: TableRow) -> WaitingTrain:
    income, penalty = row.need("income", cells.amount), row.need("penalty", cells.number)
    deadline_s, ready_s = row.need("deadline", times.time_s), row.get("ready", times.time_s)
    mass_t, length_m = (row.get(column, cells.amount) for column in ("mass", "length"))
    with faults_at(row.place):
        return WaitingTrain(
            name=row.get("name", cells.train),
            income=income,
            deadline_s=deadline_s,
            penalty_per_min=penalty,
            ready_s=ready_s,
            category=row.get("type", cells.name) or WaitingTrain.category,
            mass_t=mass_t,
            length_m=length_m,
        )
