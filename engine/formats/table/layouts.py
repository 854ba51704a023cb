"""Reading a sheet in one of the three layouts, and telling which it has."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from trainpath.engine.formats.inference import RawStation
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.table import cells, days, words
from trainpath.engine.formats.table.blocks import TimesBlock, find_blocks
from trainpath.engine.formats.table.calls import CALLS, lists_only_ends, read_calls
from trainpath.engine.formats.table.days import Days
from trainpath.engine.formats.table.distances import from_the_start
from trainpath.engine.formats.table.grid import SheetGrid
from trainpath.engine.formats.table.headings import FOOTNOTE, days_in, read_headings
from trainpath.engine.formats.table.journeys import BlockRoute, GridTrain, read_journeys
from trainpath.engine.formats.table.panels import find_panels
from trainpath.engine.formats.table.reading import SheetContents, TableRun
from trainpath.engine.formats.table.rows import NoHeader
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.station_list import list_table
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.names import counted

_LEAST_DISTINCT = 0.3
LAYOUTS = {"calls": "A row for each call", "columns": "Trains as columns", "rows": "Trains as rows"}


@dataclass(frozen=True, eq=False)
class SheetOutcome:
    """The outcome of reading a sheet. Without a layout it holds no timetable."""

    sheet: Sheet
    layout: str | None
    outcome: SheetContents | InputError

    @property
    def runs(self) -> list[TableRun]:
        return self.outcome.runs if isinstance(self.outcome, SheetContents) else []


def read_sheet(
    sheet: Sheet, title: str, progress: Progress, layout: str | None = None
) -> SheetOutcome:
    """Read a sheet in the given layout, or else in the likeliest."""
    lack = InputError(f"No table with {LAYOUTS[layout or 'calls'].lower()} was found.")
    if layout in (None, "calls"):
        try:
            return SheetOutcome(sheet, "calls", read_calls(sheet, title, progress))
        except NoHeader as error:
            lack = error
        except InputError as error:
            return SheetOutcome(sheet, "calls", error)
    if layout is None and lists_only_ends(sheet):
        cause = "Each row gives only where a train starts and ends."
        return SheetOutcome(sheet, None, InputError(f"{cause} {CALLS.advice}"))
    if (listing := list_table(sheet)) and not listing.unread and all(listing.header):
        return SheetOutcome(sheet, None, lack)
    grid = SheetGrid.of(sheet)
    trials = {}
    for name in "columns", "rows":
        if layout in (None, name) and sum(map(len, grid.timed)) > 1:
            progress(f"Looking for {LAYOUTS[name].lower()}")
            trials[name] = _Trial(grid if name == "columns" else grid.turned(), progress)
    possible = [name for name, trial in trials.items() if trial.is_a_timetable(layout is not None)]
    if not possible:
        return SheetOutcome(sheet, None, lack)
    best = max(possible, key=lambda name: trials[name].likelihood())
    try:
        return SheetOutcome(sheet, best, trials[best].reading())
    except InputError as error:
        return SheetOutcome(sheet, best, error)


@dataclass
class _Part:
    block: TimesBlock
    journeys: list[GridTrain]
    by_order: bool


class _Trial:
    """A grid read one way round."""

    def __init__(self, grid: SheetGrid, progress: Progress) -> None:
        self._grid = grid
        self._parts = []
        footnotes = _footnotes(grid.sheet)
        for panel in find_panels(grid):
            for block in find_blocks(grid, panel):
                progress("Reading the trains")
                headings = read_headings(grid, block, footnotes)
                self._parts.append(_Part(block, *read_journeys(grid, block, headings)))
        self._trains = [j for part in self._parts for j in part.journeys if len(j.visits) > 1]

    def is_a_timetable(self, was_chosen: bool) -> bool:
        """A list of distances or fares has figures like 5.07 too, but no such order."""
        if was_chosen or not self._trains:
            return bool(self._trains)
        if self._distinct_share() < _LEAST_DISTINCT:  # these are types or days, not stations
            return False
        if self._grid.clock.plain:
            return True
        labels = [journey.heading.label for journey in self._trains]
        are_trains = any(map(_is_numbered, labels)) or (len(labels) > 1 and not any(labels))
        if (self._grid.is_turned or not are_trains) and list_table(self._grid.sheet):
            return False
        steps_s = [step for journey in self._trains for step in journey.steps_s()]
        faults = sum(len(journey.faults) for journey in self._trains)
        in_order = sum(map(_is_in_order, self._trains)) >= 0.7 * len(self._trains)
        return in_order and 5 * faults <= len(steps_s) and 0 < median(steps_s) <= 3 * 3600

    def _distinct_share(self) -> float:
        stops = [part.block.stops for part in self._parts]
        return sum(len({stop.station for stop in some}) for some in stops) / sum(map(len, stops))

    def likelihood(self) -> float:
        """Times rise both along a train and from train to train, so the labels must decide."""
        blocks = [part.block for part in self._parts]
        names = [[stop.station for stop in block.stops] for block in blocks]
        count = sum(map(len, names))
        numbered = sum(_is_numbered(name) for stations in names for name in stations) / count
        labels = [journey.heading.label for journey in self._trains]
        steps_s = [step for journey in self._trains for step in journey.steps_s()]
        read = sum(len(journey.stamps) for journey in self._trains)
        return (
            4 * min(1, read / sum(map(len, self._grid.timed)))
            + 4 * sum(min(j.steps_s()) >= 0 for j in self._trains) / len(self._trains)
            + 3 * self._distinct_share()
            - 2 * numbered
            + 0.5 * sum(map(_is_numbered, labels)) / len(labels)
            + 4 * any(block.panel.km is not None for block in blocks)
            + 1 * any(block.panel.headed for block in blocks)
            + 0.5 * any(event for block in blocks for s in block.stops for _, event in s.rows)
            - 0.5 * math.log(60 + abs(median(steps_s)))
        )

    def reading(self) -> SheetContents:
        grid, reading = self._grid, SheetContents()
        journeys = [journey for part in self._parts for journey in part.journeys]
        if fault := next((fault for j in journeys for fault in j.faults), None):
            raise InputError(fault)
        disordered: list[TableRun] = []
        for part, usual_days in zip(self._parts, self._days_of_titles(), strict=True):
            block = part.block
            route = BlockRoute(block, part.journeys, self._distances(block, reading))
            for stop in block.stops:
                reading.stations.setdefault(
                    stop.station, RawStation(id=stop.station, name=stop.station)
                )
            for journey in (journey for journey in part.journeys if journey.visits):
                heading, date = journey.heading, journey.stamps[0].date
                run = TableRun(
                    heading.label, route.calls(journey), heading.true_name, heading.category
                )
                run.days, run.block = heading.days or days.stated(date) or usual_days, part
                (reading.runs if _is_in_order(journey) else disordered).append(run)
        if len(disordered) > len(reading.runs):
            raise InputError(
                f"The times of {counted(len(disordered), 'train')}, such as {disordered[0].name}, "
                "are not in running order. If the layout was guessed wrong, set 'layout'."
            )
        reading.note("Left out trains whose times are in no order", (r.name for r in disordered))
        texts = [text for journey in journeys for text in journey.texts]
        reading.note("Text among the times was not read", texts)
        reading.note("Left out what may be trains, as these are no times", self._unreadable())
        notes = (stamp.note for journey in journeys for stamp in journey.stamps if stamp.note)
        reading.note("Notes beside times were not read", notes)
        unknown = (j.heading.unknown_days for j in journeys if j.heading.unknown_days)
        reading.note("Days that were not understood count as daily", unknown)
        idle = (stop.station for p in self._parts for stop in p.block.stops if stop.is_idle)
        reading.note("Names with no times are taken for stations that trains pass", idle)
        repeats = (cell for cell in _words(grid.sheet) if words.REPEATS.search(cell))
        reading.note("Trains that are only said to repeat were not added", repeats)
        if any(part.by_order for part in self._parts):
            reading.notes.append(
                "The clock has 12 hours and no am or pm. The first train is taken to run in the "
                "morning, and the others to follow it."
            )
        if not grid.clock.plain:
            reading.notes.append(f"Figures such as {quoted(self._example())} are read as times.")
        if stray := list(self._stray_times()):
            reading.notes.append(
                f"Left out {counted(len(stray), 'time')} with no station or no train, from "
                f"{grid.place(*stray[0]).replace('Line', 'line', 1).replace('Sheet', 'sheet', 1)}."
            )
        return reading

    def _cells(self) -> Iterator[tuple[int, int]]:
        for part in self._parts:
            rows = [row for stop in part.block.stops for row, _ in stop.rows]
            columns = [k for journey in part.journeys for k, _ in journey.heading.columns]
            yield from ((row, column) for row in rows for column in columns)

    def _example(self) -> str:
        return next(self._grid.rows[r][k] for r, k in self._cells() if self._grid.stamp(r, k))

    def _unreadable(self) -> Iterator[str]:
        """A cell from each column beside the trains that is full of figures, but of no times."""
        grid = self._grid
        panels = [part.block.panel for part in self._parts]
        known = {k for panel in panels for k in (*panel.trains, *panel.margin, panel.km)}
        rows = [row for part in self._parts for stop in part.block.stops for row, _ in stop.rows]
        for column in (k for k in range(len(grid.rows[0])) if k not in known):
            figures = [text for row in rows if (text := grid.rows[row][column])[:1].isdigit()]
            if sum(len(text) > 2 for text in figures) > 1:
                yield figures[0]

    def _stray_times(self) -> Iterator[tuple[int, int]]:
        grid, read = self._grid, set(self._cells())
        headings = {row for part in self._parts for row in part.block.headings}
        trains = {column for part in self._parts for column in part.block.panel.trains}
        for row, timed in enumerate(grid.timed):
            if grid.clock.plain or row not in headings:
                columns = timed if grid.clock.plain else timed & trains
                yield from ((row, k) for k in sorted(columns) if (row, k) not in read)

    def _distances(self, block: TimesBlock, reading: SheetContents) -> list[float | None]:
        grid, column = self._grid, block.panel.km
        if column is not None and not reading.distance_heading:
            texts = (row[column] for row in grid.rows)
            reading.distance_heading = next(text for text in texts if words.role(text) == "km")
        values = []
        for stop in block.stops:
            text = "" if words.is_blank(stop.km_text) else stop.km_text
            place = grid.place(stop.rows[0][0], block.panel.stations if column is None else column)
            with faults_at(place):
                values.append(cells.parsed(text, cells.distance))
        return from_the_start(values)

    def _days_of_titles(self) -> list[Days | None]:
        """A title holds for the tables below it and to its right, until the next one."""
        grid, rows = self._grid, self._grid.sheet.rows
        boxes = []  # of each block's times in the sheet: top, left, bottom, right
        for part in self._parts:
            columns = [k for j in part.journeys for k, _ in j.heading.columns] or [0]
            stops = part.block.stops
            start = grid.in_sheet(stops[0].rows[0][0], min(columns))
            boxes.append((*start, *grid.in_sheet(stops[-1].rows[-1][0], max(columns))))
        found: dict[int, Days | None] = {}
        usual, done, last_bottom = None, -1, -1
        for index in sorted(range(len(boxes)), key=boxes.__getitem__):
            top, left, bottom, right = boxes[index]
            done = last_bottom if last_bottom < top else done
            last_bottom = bottom
            stations = [stop.station for stop in self._parts[index].block.stops]
            titles = [
                (column, row, text)
                for row in range(done + 1, top)
                for column, text in enumerate(rows[row][: right + 1])
                if text and (column < left or _is_title(rows[row], text, grid.is_turned))
            ]
            said = (days_in(t, stations) for *_, t in sorted(titles)[::-1] if not _footnote(t))
            found[index] = usual = next(filter(None, said), usual)
        return [found[index] for index in range(len(boxes))]


def _is_title(row: Sequence[str], text: str, is_turned: bool) -> bool:
    """Above one train's column, a short word speaks of that train alone."""
    return sum(map(bool, row)) == 1 and (is_turned or len(text) > 15)


def _is_numbered(label: str) -> bool:
    return any(map(str.isdigit, label))


def _is_in_order(journey: GridTrain) -> bool:
    """A slip or two is mended later."""
    steps_s = journey.steps_s()
    back = sum(step < 0 for step in steps_s)
    return back <= 1 or 3 * back <= len(steps_s)


def _words(sheet: Sheet) -> list[str]:
    return list(dict.fromkeys(cell for row in sheet.rows for cell in row if not cell[:1].isdigit()))


def _footnote(text: str) -> tuple[str, Days] | None:
    match = FOOTNOTE.fullmatch(text)
    if match is None or days.mentioned(match[1]) not in (None, days.mentioned(match[2])):
        return None
    said = days.mentioned(match[2])
    is_sign = not match[1].isalpha() or len(match[1]) == 1 or match[1].isupper()
    return (match[1], said) if said and is_sign else None


def _footnotes(sheet: Sheet) -> dict[str, Days]:
    """Such as "A = Saturdays only", in one cell or in two."""
    lines = (" ".join(filled) for row in sheet.rows if len(filled := [c for c in row if c]) <= 2)
    return dict(filter(None, map(_footnote, lines)))
