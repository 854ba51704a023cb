"""A panel's rows: which are stations, which are headings, and where another table begins."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from trainpath.engine.formats.table import cells, days, words
from trainpath.engine.formats.table.grid import SheetGrid
from trainpath.engine.formats.table.panels import Panel
from trainpath.engine.formats.table.times import HALF_DAY_S, step_s
from trainpath.engine.model import DAY_S

_FIGURE = re.compile(r" ?-?\d+([.,]\d+)? ?")
_NEAR_S = 3 * 3600  # the longest usual run between two rows
_LOOK_ROWS = 30
_LOOK_TRAINS = 40
_NEVER_STATIONS = ("train", "category", "duration")


@dataclass
class StationRows:
    """A station, with its one row or its rows for arrival and departure."""

    station: str
    rows: list[tuple[int, str | None]]  # each with its event
    km_text: str = ""
    is_idle: bool = False  # no train has a time here


@dataclass
class TimesBlock:
    panel: Panel
    stops: list[StationRows] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)  # rows that say something of each train


def find_blocks(grid: SheetGrid, panel: Panel) -> list[TimesBlock]:
    """Divide a panel's rows into its tables, each with its stations and its headings."""
    rows = _Rows(grid, panel)
    blocks: list[TimesBlock] = []
    previous = -1
    for position, row in enumerate(rows.stations):
        gap = range(previous + 1, row)
        headings = [k for k in gap if rows.says_something(k)]
        if not blocks or (gap and rows.starts_anew(blocks[-1], position, headings)):
            # What is set apart from the next table by an empty row is the last one's footer.
            blank = max((k for k in gap if not any(grid.rows[k])), default=-1)
            footer = (
                [k for k in headings if k < blank] if blocks and headings[-1:] > [blank] else []
            )
            if footer:
                blocks[-1].headings += footer
            blocks.append(TimesBlock(panel, headings=headings[len(footer) :]))
            if gap and rows.is_arrival_of(row - 1, row):  # with marks, but no times
                blocks[-1].headings = [k for k in blocks[-1].headings if k != row - 1]
                rows.add(blocks[-1], row - 1, is_idle=True)
            rows.add(blocks[-1], row)
        else:
            for between in gap:
                rows.add_idle(blocks[-1], between)
            rows.add(blocks[-1], row)
        previous = row
    if blocks:
        blocks[-1].headings += filter(rows.says_something, range(previous + 1, len(grid.rows)))
    return [block for block in blocks if len(block.stops) > 1]


def row_role(grid: SheetGrid, panel: Panel, row: int) -> str | None:
    """What the margin calls a row. "Station" there speaks of the column, so anything else wins."""
    roles = [role for column in panel.margin if (role := words.role(grid.rows[row][column]))]
    of_the_row = (role for role in roles if role not in words.STATION_WORDS)
    return next(of_the_row, "station" if "station" in roles else None)


class _Rows:
    def __init__(self, grid: SheetGrid, panel: Panel) -> None:
        self._grid, self._panel = grid, panel
        self._trains = set(panel.trains)
        texts = [grid.name(row, panel.stations) for row in range(len(grid.rows))]
        self._timed = [timed & self._trains for timed in grid.timed]
        labels, self._km_texts = _unpacked(texts, [k for k, t in enumerate(self._timed) if t])
        if panel.events is None:
            self._labels = words.without_events(labels)
        else:
            events = (words.event(row[panel.events]) for row in grid.rows)
            self._labels = list(zip(labels, events, strict=True))
        # Where the first mark is the origin's departure, figures above it are not times.
        marked = (k for k, (_, event) in enumerate(self._labels) if event and self._timed[k])
        first = next(marked, 0)
        self._origin = first if self._labels[first][1] == "departure" else 0
        self.stations: list[int] = []  # the rows that hold times at a station
        for row in range(len(grid.rows)):
            if self._is_station(row):
                self.stations.append(row)

    def says_something(self, row: int) -> bool:
        return any(self._grid.rows[row][column] for column in self._panel.trains)

    def is_arrival_of(self, row: int, other: int) -> bool:
        (label, event), (other_label, other_event) = self._labels[row], self._labels[other]
        return (event, other_event) == ("arrival", "departure") and other_label in ("", label)

    def _is_station(self, row: int) -> bool:
        grid, (label, event) = self._grid, self._labels[row]
        follows = self.stations[-1:] == [row - 1]
        if not self._timed[row]:
            # A row typed as 0507 among others typed as 05:07.
            unusual = follows and bool(label) and not row_role(grid, self._panel, row)
            return unusual and self._fits(row, -1)
        if event:
            return True
        role = words.role(label) if label else row_role(grid, self._panel, row)
        if not label:
            return not role and follows and bool(self._labels[row - 1][0]) and self._fits(row, -1)
        if grid.clock.plain:
            return role not in _NEVER_STATIONS
        if row < self._origin and self._panel.events is not None:
            return False
        if role or row_role(grid, self._panel, row) == "train" or days.mentioned(label):
            return False
        return self._fits(row, 1) or self._fits(row, -1)

    def _steps_s(self, row: int, way: int) -> list[int]:
        """For each train, the time from this row to its next time above or below."""
        grid, steps_s = self._grid, []
        end = min(len(grid.rows), row + _LOOK_ROWS) if way > 0 else max(-1, row - _LOOK_ROWS)
        stamps = ((k, stamp) for k in self._panel.trains if (stamp := grid.stamp(row, k)))
        for column, stamp in islice(stamps, _LOOK_TRAINS):
            others = (k for k in range(row + way, end, way) if column in self._timed[k])
            if (found := next(others, None)) is not None and (other := grid.stamp(found, column)):
                steps_s.append(step_s(stamp.time_s, other.time_s))
        return steps_s

    def _fits(self, row: int, way: int) -> bool:
        """Whether the row's figures go on from their neighbours, as train numbers do not."""
        steps_s = self._steps_s(row, way)
        is_near = 2 * sum(abs(step) <= _NEAR_S for step in steps_s) > len(steps_s)
        return is_near or (len(steps_s) > 2 and max(steps_s) - min(steps_s) <= 1800)

    def starts_anew(self, block: TimesBlock, position: int, headings: Sequence[int]) -> bool:
        """After a gap: a new heading, stations that came before, or times that do not go on."""
        if any(map(self._names_trains, headings)):
            return True
        seen = {stop.station for stop in block.stops}
        ahead = {self._labels[row][0] for row in self.stations[position : position + 4]}
        if len(seen & ahead) > 1:
            return True
        rows = [row for stop in block.stops[-_LOOK_ROWS:] for row, _ in stop.rows]
        rows.append(self.stations[position])
        period_s = HALF_DAY_S if self._grid.clock.may_be_twelve_hours else DAY_S
        agreement = 0
        for column in sorted(self._timed[rows[-1]])[:_LOOK_TRAINS]:
            times_s = [stamp.time_s for row in rows if (stamp := self._grid.stamp(row, column))]
            if len(times_s) > 2:
                before_s, across_s = (step_s(a, b, period_s) for a, b in pairwise(times_s[-3:]))
                agreement += 1 if before_s * across_s >= 0 else -1
        return agreement < 0

    def _names_trains(self, row: int) -> bool:
        role = row_role(self._grid, self._panel, row)
        texts = [self._grid.rows[row][column] for column in self._panel.trains]
        filled = [text for text in texts if not words.is_blank(text)]
        if role is not None:
            return role in ("train", "station", "way") and bool(filled)
        return 2 * len(filled) > len(texts) and any(len(text) > 2 for text in filled)

    def add(self, block: TimesBlock, row: int, *, is_idle: bool = False) -> None:
        label, event = self._labels[row]
        below, next_event = self._labels[row + 1] if row + 1 < len(self._labels) else ("", None)
        if not label and event == "arrival" and next_event == "departure":
            label = below
        km = self._panel.km
        km_text = self._km_texts.get(row, "") if km is None else self._grid.rows[row][km]
        last = block.stops[-1] if block.stops else None
        if last is not None and label.casefold() in ("", last.station.casefold()):
            last.rows.append((row, event))
            last.km_text = last.km_text or km_text
            last.is_idle = last.is_idle and is_idle
            return
        # The name may stand on a row of its own, or on one where no train has a time.
        above = self._labels[row - 1][0] if row else ""
        if not label and km is not None and row:
            km_text = km_text or self._grid.rows[row - 1][km]
        if label or above:
            block.stops.append(StationRows(label or above, [(row, event)], km_text, is_idle))

    def add_idle(self, block: TimesBlock, row: int) -> None:
        label, event = self._labels[row]
        is_heading = row_role(self._grid, self._panel, row) or words.REPEATS.search(label)
        if event or (label and not is_heading and not re.fullmatch(r"(?i)zone \w+|\W+", label)):
            self.add(block, row, is_idle=True)


def _unpacked(labels: list[str], timed: list[int]) -> tuple[list[str], dict[int, str]]:
    """Names and distances out of labels that all have the form "stop|Alder|12|1"."""
    parts = {row: labels[row].split("|") for row in timed if labels[row]}
    if len({len(fields) for fields in parts.values()}) != 1 or len(parts) < 2:
        return labels, {}
    fields = list(zip(*parts.values(), strict=True))
    if len(fields) < 3:
        return labels, {}
    figures = [k for k, texts in enumerate(fields) if all(map(_FIGURE.fullmatch, texts))]
    name = max(range(len(fields)), key=lambda k: (k not in figures, len(set(fields[k]))))
    km = max(figures, key=lambda k: len(set(fields[k])), default=None)
    split = {row: label.split("|") for row, label in enumerate(labels)}
    split = {row: found for row, found in split.items() if len(found) == len(fields)}
    names = [
        cells.tidy(split[row][name]) if row in split else text for row, text in enumerate(labels)
    ]
    return names, {} if km is None else {row: found[km] for row, found in split.items()}
