"""A table with a row for each call, of which the plain table is one."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, islice

from trainpath.engine.formats.inference import RawCall, RawSection, RawStation
from trainpath.engine.formats.inference.cleaning import after_midnight
from trainpath.engine.formats.options import MOST_LINE_TRACKS, MOST_STATION_TRACKS, Progress
from trainpath.engine.formats.table import cells, days, words
from trainpath.engine.formats.table.reading import SheetContents, TableRun
from trainpath.engine.formats.table.rows import NoHeader, Table, TableKind, TableRow
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.times import Clock, Stamp, wraps_at_noon
from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import InputError, format_time
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.network import LONGEST_HEADWAY_S

_Stamps = tuple[Stamp | None, Stamp | None]  # a row's arrival and departure
_MOST_GUESSED = 50  # columns that are looked into when their header is not known
_TIMES = ("arrival", "departure", "time", "pass")
_COLUMNS = {
    **words.TRAIN_WORDS,
    **words.STATION_WORDS,
    "arrival": words.ARRIVAL,
    "departure": words.DEPARTURE,
    "time": "zeit uhrzeit heure horaire tijd hora ora orario 时间 时刻 時刻",
    "pass": words.PASS + " passtime passingtime",
    "stop": "stops halt stopping 停车 停車",
    "sequence": "seq stopsequence",
    "track": "stationtrack",
    **dict.fromkeys(("extra_stop", "estimated", "line_track"), ""),
    **dict.fromkeys(("section_tracks", "headway_s"), ""),
}
CALLS = TableKind(
    _COLUMNS,
    needed=(("station",), _TIMES),
    advice="A timetable has a row for each call, under a header such as "
    "train,station,km,arrival,departure,stop; or it has stations down one side and trains along "
    "the other.",
    stand_ins={"train": ("train_name",), "station": ("station_name", "code", "stop")},
)
_WITHOUT_STATIONS = TableKind(_COLUMNS, needed=(("train",), ("arrival",), ("departure",)))

_ENDS = TableKind(
    {**_COLUMNS, "from": "origin von de van", "to": "destination nach naar"},
    needed=(("from",), ("to",), ("arrival", "departure")),
)

station_tracks = partial(cells.count, most=MOST_STATION_TRACKS)
line_tracks = partial(cells.count, most=MOST_LINE_TRACKS)
headway_s = partial(cells.count, most=LONGEST_HEADWAY_S)


def read_calls(sheet: Sheet, title: str, progress: Progress) -> SheetContents:
    """Read a sheet with a row for each call. `title` names a lone train that no column names."""
    table = _find_table(sheet)
    reader = _Reader(table)
    for row in _in_sequence(table):
        if not row.number % 5000:
            progress(f"Reading row {row.number + 1:,}")
        reader.add(row)
    return reader.finished(title)


def lists_only_ends(sheet: Sheet) -> bool:
    """Whether it has only from, to and a time or two, as requests do, and so is no grid."""
    try:
        return not _has_other_times(Table(sheet, _ENDS))
    except NoHeader:
        return False


def _find_table(sheet: Sheet) -> Table:
    try:
        return Table(sheet, CALLS)
    except NoHeader as lack:
        try:
            table = Table(sheet, _WITHOUT_STATIONS)
        except NoHeader:
            raise lack from None
        if table.columns["departure"] < table.columns["arrival"]:  # a grid of two stations
            raise
        # The stations are under a header that is not known, or missing.
        names = {
            index: {text for text in table.texts(index) if any(map(str.isalpha, text))}
            for index in _unread_columns(table)
        }
        best = max(names, key=lambda index: len(names[index]), default=None)
        if best is None or len(names[best]) < 2:
            raise InputError(str(lack)) from None
        table.columns["station"] = best
        return table


def _unread_columns(table: Table) -> list[int]:
    return sorted(set(range(min(len(table.header), _MOST_GUESSED))) - set(table.columns.values()))


def _in_sequence(table: Table) -> list[TableRow]:
    """A column that numbers each train's calls puts them in order, however they were sorted."""
    rows = list(table)
    keys = [(r.cells.get("train"), r.cells.get("days"), r.cells.get("sequence", "")) for r in rows]
    if len(set(keys)) < len(keys) or not all(k[0] and re.fullmatch(r"\d{1,9}", k[2]) for k in keys):
        return rows
    trains = {key: rank for rank, key in enumerate(dict.fromkeys(key[:2] for key in keys))}
    order = sorted(range(len(rows)), key=lambda k: (trains[keys[k][:2]], int(keys[k][2])))
    return [rows[k] for k in order]


class _Reader:
    """The trains and stations of the rows so far. Rows of different trains may be mixed."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._reading = SheetContents(distance_heading=table.heading("km"))
        self._settle_columns()
        self._named = "train" in table.columns
        indexes = [table.columns[column] for column in _TIMES if column in table.columns]
        self._clock = Clock(chain.from_iterable(map(table.texts, indexes)))
        self._open: dict[tuple[str, days.Days | None], TableRun] = {}
        self._last_s: dict[TableRun, int] = {}
        self._ids: dict[str, str] = {}  # of stations, by name without case
        self._ahead: dict[TableRun, tuple[int | None, int | None]] = {}  # tracks and headway
        self._sections: dict[frozenset[str], RawSection] = {}
        self._label = ""
        self._days: days.Days | None = None
        self._previous_row = table.header_row
        self._passed_over: dict[str, list[str]] = {"text": [], "notes": [], "days": [], "track": []}

    def _settle_columns(self) -> None:
        table = self._table
        table.columns.pop("code", None)
        if {"arrival", "departure"} <= table.columns.keys():
            table.columns.pop("time", None)
        # Single digits count the days of a long journey.
        if "days" in table.columns and all(
            re.fullmatch(r"\+?\d?", text) for text in table.texts(table.columns["days"])
        ):
            del table.columns["days"]
        if "train" not in table.columns and _is_a_grid(table):
            raise NoHeader(f"No header row was found. {CALLS.advice}")
        if words.key(table.heading("station")) in ("stop", "stops", "halt"):
            texts = set(table.texts(table.columns["station"]))
            if texts <= {"", "0", "1"}:
                place = table.sheet.row_place(table.header_row)
                raise NoHeader(f"{place} has no column for station. {CALLS.advice}")
        if "train" not in table.columns and (index := _column_of_trains(table)) is not None:
            table.columns["train"] = index
            heading = quoted(table.header[index]) if table.header[index] else index + 1
            self._reading.notes.append(f"Column {heading} is taken to name the trains.")

    def add(self, row: TableRow) -> None:
        if self._is_remark(row):
            return
        stamps, passes = self._stamps(row)
        # An empty cell, as merged cells leave it, continues the train above.
        if label := row.get("train", cells.train):
            self._days = self._days if label == self._label else None
            self._label = label
        if self._named and not self._label:
            raise row.fault("train", "no train is named.")
        if text := row.cells.get("days") or next((s.date for s in stamps if s), ""):
            self._days = days.stated(text)
            if self._days is None:
                self._passed_over["days"].append(text)
        station = self._read_station(row)
        key = self._label, None if days.is_date(self._days) else self._days
        run = self._open.get(key)
        if run is None or self._is_over(run, station, row, stamps):
            run = self._open[key] = TableRun(self._label, days=self._days, block=self)
            run.true_name = row.get("train_name", cells.name)
            run.label = run.label or self._caption(row)
            self._reading.runs.append(run)
        self._add_call(run, station, row, stamps, passes)
        self._previous_row = row.number

    def _is_remark(self, row: TableRow) -> bool:
        """A title, a footnote, a total or a row of units. A train's name alone heads its rows."""
        times = [text for column in _TIMES if (text := row.cells.get(column))]
        if any(map(self._clock.stamp, times)):
            return False
        filled = [cell for cell in self._table.sheet.rows[row.number] if cell]
        has_digits = any(c.isdigit() for text in times for c in text)
        units = not self._reading.runs and bool(times) and not has_digits
        units = units and not all(map(words.is_blank, times))
        alone = len(filled) == 1 and (self._named or self._heads_a_table(row.number))
        if row.cells.get("station") and not units and not (alone and self._is_margin()):
            return False
        if has_digits and len(filled) > 1 and words.role(filled[0]) != "duration":
            return False
        if len(filled) == 1 and row.cells.get("train"):
            self._label, self._days = row.get("train", cells.train), None
        if not all(map(words.is_blank, filled)):
            self._passed_over["text"].append(" ".join(filled))
        return True

    def _is_margin(self) -> bool:
        """Text in the first column may be anything; further in, it is what the header says."""
        return self._table.columns["station"] == min(self._table.columns.values())

    def _heads_a_table(self, number: int) -> bool:
        rows = self._table.sheet.rows
        below = (k for k in range(number + 1, min(number + 4, len(rows))) if any(rows[k]))
        following = next(below, None)
        return following is None or self._table.is_header(following)

    def _caption(self, row: TableRow) -> str:
        """Without a train column, a title such as "Train 12" above the header names the train."""
        rows = self._table.sheet.rows
        if not self._table.is_header(row.number - 1):
            return ""
        for above in reversed(rows[max(0, row.number - 4) : row.number - 1]):
            first, _, rest = " ".join(filter(None, above)).partition(" ")
            if words.role(first) == "train" and any(c.isdigit() for c in rest):
                return cells.name(rest)
        return ""

    def _stamps(self, row: TableRow) -> tuple[_Stamps, bool]:
        arrival, departure, time, passing = (row.get(c, self._clock.required) for c in _TIMES)
        stamps = [stamp for stamp in (arrival, departure, time, passing) if stamp]
        self._passed_over["notes"] += [stamp.note for stamp in stamps if stamp.note]
        if stamps and stamps[0].until_s is not None:
            return (stamps[0], stamps[0]._replace(time_s=stamps[0].until_s)), False
        passes = any(stamp.passes for stamp in stamps) or stamps == [passing]
        passes = passes or row.cells.get("arrival", "").lower() in words.PASS_MARKS
        return (arrival, departure or time or (None if arrival else passing)), passes

    def _read_station(self, row: TableRow) -> str:
        label = row.get("station", cells.name)
        if not label:
            raise row.fault("station", "no station is named.")
        station = self._ids.setdefault(label.casefold(), label)
        stations = self._reading.stations
        if station not in stations:
            name = row.get("station_name", cells.name) or label
            stations[station] = RawStation(id=label, name=name)
        tracks = row.get("station_tracks", station_tracks)
        if tracks is not None and tracks > (stations[station].tracks or 0):
            stations[station] = replace(stations[station], tracks=tracks)
        return station

    def _is_over(self, run: TableRun, station: str, row: TableRow, stamps: _Stamps) -> bool:
        """Whether this row starts another train of the same name, or of none."""
        last, (arrival, departure) = run.calls[-1], stamps
        ended = last.arrival_s is not None and last.departure_s is None and len(run.calls) > 1
        if ended and departure and not arrival and (last.station != station or not self._named):
            return True
        if self._named and self._days == run.days:
            return False
        between = range(self._previous_row + 1, row.number)
        if not self._named and any(map(self._table.is_header, between)):
            return True
        if all(call.station != station for call in run.calls[-200:]):
            return False
        if self._days != run.days:
            return last.station != station
        stamp, last_s = arrival or departure, self._last_s.get(run, 0)
        back = stamp is not None and after_midnight(stamp.time_s, last_s) < last_s
        again = station == run.calls[0].station != last.station and departure is not None
        left = last.departure_s is not None and "time" not in self._table.columns
        return bool(between) or back or again or (left and last.station == station)

    def _add_call(
        self, run: TableRun, station: str, row: TableRow, stamps: _Stamps, passes: bool
    ) -> None:
        arrival_s = self._time_s(run, row, "arrival", stamps[0])
        departure_s = self._time_s(run, row, "departure", stamps[1])
        stop = row.get("stop", cells.flag)
        if stop is None:
            stop = any(stamps) and not passes
            if stop and "arrival" in self._table.columns and arrival_s in (None, departure_s):
                run.unsure.add(len(run.calls))
        run.category = run.category or row.get("category", cells.name)
        tracks, following_s = self._ahead.get(run, (None, None))
        if (tracks or following_s) and (before := run.calls[-1].station) != station:
            self._sections.setdefault(
                frozenset((before, station)),
                RawSection(start=before, end=station, tracks=tracks, headway_s=following_s),
            )
        self._ahead[run] = row.get("section_tracks", line_tracks), row.get("headway_s", headway_s)
        run.calls.append(
            RawCall(
                station,
                arrival_s,
                departure_s,
                stop=stop and not row.get("extra_stop", cells.flag),
                km=row.get("km", cells.distance),
                track_rank=row.get("line_track", line_tracks),
                estimated=bool(row.get("estimated", cells.flag)),
                track=row.get("track", self._track),
            )
        )

    def _track(self, text: str) -> int | None:
        try:
            return station_tracks(text)
        except cells.BadCell:
            self._passed_over["track"].append(text)
            return None

    def _time_s(self, run: TableRun, row: TableRow, column: str, stamp: Stamp | None) -> int | None:
        if stamp is None:
            return None
        last_s = self._last_s.get(run)
        time_s = after_midnight(stamp.time_s, last_s)
        if last_s is not None and time_s < last_s:
            train = f"train {run.name}" if run.label else "the train"
            raise row.fault(
                column,
                f"{train} goes back in time, from {format_time(last_s)} to "
                f"{format_time(time_s)}. Its rows must be in running order, and another train "
                "needs another name.",
            )
        twelve_hours = self._clock.may_be_twelve_hours and not stamp.half
        if twelve_hours and last_s is not None and wraps_at_noon(last_s, stamp.time_s):
            raise row.fault(column, "this is a 12-hour clock. Add am and pm, or count to 24.")
        if abs(time_s) > TIME_LIMIT_S:
            raise row.fault(column, "the time is over 30 days from the service day.")
        self._last_s[run] = time_s
        return time_s

    def finished(self, title: str) -> SheetContents:
        reading, table = self._reading, self._table
        if not reading.runs:
            raise NoHeader("The table has a header but no trains.")
        if not self._named and len(reading.runs) == 1:
            reading.runs[0].label = reading.runs[0].label or cells.tidy(title)
            reading.notes.append("No column names a train, so the rows are read as one train.")
        if not self._last_s:
            raise InputError("The table has no times.")
        above = (" ".join(row) for row in reversed(table.sheet.rows[: table.header_row]))
        usual = next(filter(None, map(days.mentioned, map(str.strip, above))), None)
        for run in reading.runs:
            run.days = run.days or usual
        reading.sections = list(self._sections.values())
        if table.unread:
            reading.notes.append(f"Columns that were not read: {some_of(table.unread)}.")
        labels = {run.label for run in reading.runs}
        texts = (text for text in self._passed_over["text"] if text not in labels)
        reading.note("Rows without a call were not read", texts)
        reading.note("Notes beside times were not read", self._passed_over["notes"])
        reading.note("Days that were not understood count as daily", self._passed_over["days"])
        reading.note("Tracks that are not numbers were not read", self._passed_over["track"])
        return reading


def _is_a_grid(table: Table) -> bool:
    """Its header happens to have "Station" and one "dep", but other columns have times too."""
    return sum(column in table.columns for column in _TIMES) < 2 and _has_other_times(table)


def _has_other_times(table: Table) -> bool:
    clock = Clock()
    unread = _unread_columns(table)
    stamps = (map(clock.stamp, islice(table.texts(index), 50)) for index in unread)
    return sum(any(stamp and stamp.plain for stamp in column) for column in stamps) > 1


def _column_of_trains(table: Table) -> int | None:
    """A column under a header that is not known, whose rows come in groups as a train's do."""
    stations = Counter(filter(None, table.texts(table.columns["station"])))
    if max(stations.values(), default=0) < 2:
        return None
    trains: dict[int, int] = {}
    for index in _unread_columns(table):
        groups = [text for text, _ in groupby(filter(None, table.texts(index)))]
        unbroken = len(set(groups)) == len(groups) and 2 * len(groups) <= stations.total()
        if unbroken and len(groups) > 1 and words.role(table.header[index]) in (None, "train"):
            trains[index] = len(groups)
    return max(trains, key=trains.__getitem__, default=None)
