"""Reading the plain table as a timetable that repeats daily."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import (
    RawCall,
    RawRun,
    RawSection,
    RawStation,
    RawTimetable,
    infer,
)
from trainpath.engine.formats.inference.cleaning import after_midnight
from trainpath.engine.formats.options import MOST_LINE_TRACKS, ReadOptions
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.table import cells
from trainpath.engine.formats.table.rows import Row, Table
from trainpath.engine.formats.text import decode_text, guess_note
from trainpath.engine.formats.wording import counted, some_of
from trainpath.engine.model import InputError, Timetable, format_time
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.network import LONGEST_HEADWAY_S

_SHOWS_DWELLS = 0.1  # rows with a dwell for each row with equal times

_station_tracks = partial(cells.count, most=500)
_line_tracks = partial(cells.count, most=MOST_LINE_TRACKS)
_headway_s = partial(cells.count, most=LONGEST_HEADWAY_S)


def recognises(source: Source) -> bool:
    """Any text but markup: the reader then says best what a table lacks."""
    opening = source.opening[:2000]
    controls = sum(c < "\t" or "\r" < c < "\x1a" for c in opening)
    return not opening.startswith("<") and controls <= len(opening) / 50


def read(source: Source, options: ReadOptions) -> Timetable:
    text, code_page = decode_text(source.read())
    if not text.strip():
        raise InputError("The file is empty.")
    table = Table(text.rstrip("\x1a"))
    contents = _Contents()
    for count, row in enumerate(table, 1):
        if not count % 5000:
            options.progress(f"Reading line {row.line:,}")
            limits.require_at_most(count, limits.CALLS, "rows")
        contents.add(row)
    if not contents.runs:
        raise InputError("The table has a header but no trains.")
    notes = ["A table has no date, so its trains run every day."]
    notes += contents.settle_passes()
    if code_page:
        notes.append(guess_note("The file", code_page))
    if table.unread:
        notes.append(f"Columns that were not read: {some_of(table.unread)}.")
    raw = RawTimetable(
        name=source.title,
        stations=tuple(contents.stations()),
        runs=tuple(run.finished() for run in contents.runs),
        sections=tuple(contents.sections()),
        notes=tuple(notes),
    )
    return infer(raw, options)


@dataclass
class _Run:
    id: str
    name: str
    category: str = ""
    calls: list[RawCall] = field(default_factory=list)
    ahead: list[tuple[int | None, int | None]] = field(default_factory=list)  # tracks, headway
    unsure: list[int] = field(default_factory=list)  # calls with equal times and no stop flag
    last_s: int | None = None

    def is_over_before(self, station: str, row: Row) -> bool:
        """An arrival alone, then a departure alone elsewhere, is a namesake's start."""
        last = self.calls[-1]
        if last.arrival_s is None or last.departure_s is not None or last.station == station:
            return False
        starts = row.get("arrival", cells.time_s) is None and bool(row.cells.get("departure"))
        return starts and len(self.calls) > 1

    def add(self, station: str, row: Row) -> None:
        arrival_s, departure_s = self._time_s(row, "arrival"), self._time_s(row, "departure")
        stop = row.get("stop", cells.flag)
        if stop is None:
            stop = arrival_s is not None or departure_s is not None
            if stop and arrival_s == departure_s:
                self.unsure.append(len(self.calls))
        self.category = self.category or row.get("category", cells.name)
        self.calls.append(
            RawCall(
                station,
                arrival_s,
                departure_s,
                stop=stop and not row.get("extra_stop", cells.flag),
                km=row.get("km", cells.km),
                track_rank=row.get("line_track", _line_tracks),
                estimated=bool(row.get("estimated", cells.flag)),
            )
        )
        self.ahead.append(
            (row.get("section_tracks", _line_tracks), row.get("headway_s", _headway_s))
        )

    def _time_s(self, row: Row, column: str) -> int | None:
        time_s = row.get(column, cells.time_s)
        if time_s is None:
            return None
        time_s = after_midnight(time_s, self.last_s)
        if self.last_s is not None and time_s < self.last_s:
            raise row.fault(
                column,
                f"train {self.name} goes back in time, from {format_time(self.last_s)} to "
                f"{format_time(time_s)}. Its rows must be in running order, and another train "
                "needs another name.",
            )
        if abs(time_s) > TIME_LIMIT_S:
            raise row.fault(column, "the time is over 30 days from the service day.")
        self.last_s = time_s
        return time_s

    def finished(self) -> RawRun:
        known = self.category.lower().replace(" ", "-")
        usual = known in ("freight", "regional", "intercity", "light-engine")
        category = known if usual else self.category or None
        return RawRun(id=self.id, name=self.name, calls=tuple(self.calls), category=category)


class _Contents:
    """The trains and stations of the rows so far. Rows of different trains may be mixed."""

    def __init__(self) -> None:
        self.runs: list[_Run] = []
        self._run_by_label: dict[str, _Run] = {}
        self._ids: set[str] = set()
        self._label = ""
        self._stations: dict[str, RawStation] = {}  # by name without case

    def add(self, row: Row) -> None:
        # An empty train cell, as merged cells leave it, continues the train above.
        self._label = row.get("train", cells.name) or self._label
        if not self._label:
            raise row.fault("train", "no train is named.")
        station = self._station(row)
        run = self._run_by_label.get(self._label)
        if run is None or run.is_over_before(station, row):
            run_id, copy = self._label, 1
            while run_id in self._ids:
                copy += 1
                run_id = f"{self._label} ({copy})"
            self._ids.add(run_id)
            name = row.get("train_name", cells.name) or self._label
            run = self._run_by_label[self._label] = _Run(run_id, name)
            self.runs.append(run)
        run.add(station, row)

    def _station(self, row: Row) -> str:
        label = row.get("station", cells.name)
        if not label:
            raise row.fault("station", "no station is named.")
        key = label.casefold()
        if key not in self._stations:
            name = row.get("station_name", cells.name) or label
            self._stations[key] = RawStation(id=label, name=name)
        tracks = row.get("station_tracks", _station_tracks)
        if tracks is not None and tracks > (self._stations[key].tracks or 0):
            self._stations[key] = replace(self._stations[key], tracks=tracks)
        return self._stations[key].id

    def settle_passes(self) -> list[str]:
        """Equal times mean a pass in a table that shows dwells, and a short stop in others."""
        unsure = [(r, k) for r in self.runs for k in r.unsure if 0 < k < len(r.calls) - 1]
        dwells = sum(
            call.arrival_s is not None and call.departure_s not in (None, call.arrival_s)
            for run in self.runs
            for call in run.calls[1:-1]
        )
        passes = dwells >= _SHOWS_DWELLS * len(unsure)
        for run, position in unsure if passes else ():
            run.calls[position] = run.calls[position]._replace(stop=False)
        note = (
            f"Equal arrival and departure times are read as a {'pass' if passes else 'stop'} "
            f"({counted(len(unsure), 'row')}). A stop column with 1 or 0 decides it."
        )
        return [note] if unsure else []

    def stations(self) -> Iterable[RawStation]:
        """They keep their km only if it is the same in every row, and so marks a place."""
        km: dict[str, set[float]] = defaultdict(set)
        for run in self.runs:
            for call in run.calls:
                if call.km is not None:
                    km[call.station].add(call.km)
        if any(max(seen) - min(seen) > 0.1 for seen in km.values()):
            km.clear()
        return (replace(s, km=min(km[s.id], default=None)) for s in self._stations.values())

    def sections(self) -> Iterable[RawSection]:
        sections: dict[frozenset[str], RawSection] = {}
        for run in self.runs:
            for (call, following), (tracks, headway_s) in zip(
                pairwise(run.calls), run.ahead, strict=False
            ):
                ends = frozenset((call.station, following.station))
                if (tracks or headway_s) and len(ends) == 2 and ends not in sections:
                    sections[ends] = RawSection(
                        start=call.station,
                        end=following.station,
                        tracks=tracks,
                        headway_s=headway_s,
                    )
        return sections.values()
