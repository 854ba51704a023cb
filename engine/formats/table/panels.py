"""A grid's columns: which name the stations, and which trains go with each such column."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.table import words
from trainpath.engine.formats.table.grid import SheetGrid

_MOSTLY = 0.8
# Half the rows may lack a name, where arrival and departure share one.
_LEAST_NAMED = 0.4
_FIGURES = ("km", "platform", "station_tracks")


@dataclass(frozen=True)
class Panel:
    stations: int
    headed: bool  # a header says that these are stations
    trains: list[int]
    margin: list[int]  # the columns beside the stations, and theirs
    events: int | None  # "arr" and "dep"
    km: int | None


def find_panels(grid: SheetGrid) -> list[Panel]:
    """Find the station column and its trains' columns: several if tables stand side by side."""
    rows = [row for row, timed in enumerate(grid.timed) if timed]
    if len(rows) < 2:
        return []
    times = Counter(column for row in rows for column in grid.timed[row])
    # A station's name may stand on its row of arrivals, though no train has a time there.
    arrivals = {
        row - 1
        for row in rows
        if row and not grid.timed[row - 1] and "arrival" in map(words.event, grid.rows[row - 1])
    }
    rows = sorted({*rows, *arrivals})
    columns = [_Column(grid, rows, k, times[k]) for k in range(len(grid.rows[0]))]
    trains = [column.index for column in columns if column.is_train]
    # Columns with no train between them make one margin, known by the number of trains before it.
    margins = grouped((bisect(trains, c.index), c) for c in columns if not c.is_train)
    naming = {
        start: max(named, key=lambda column: column.worth)
        for start, margin in margins.items()
        if (named := [column for column in margin if column.may_name_stations])
    }
    shares = _shares(list(naming), trains)
    naming = {
        s: column
        for s, column in naming.items()
        if column.names(grid, shares[s] or trains, arrivals)
    }
    panels = []
    for start, share in _shares(list(naming), trains).items():
        if not share:
            continue
        stations, margin = naming[start], margins[start]
        events = [c.index for c in margin if c.holds_events and c is not stations]
        nearby = (*margin, *columns[share[0] : share[-1] + 3], *margins.get(0, ()))
        others = (c for c in nearby if c is not stations and not c.is_train)
        km = next((column.index for column in others if column.holds_km), None)
        headed, beside = "station" in stations.roles, [column.index for column in margin]
        # Stations in the middle may have marks of their own for the trains on each side.
        left = [k for k in share if k < stations.index] if len(events) > 1 else []
        for side, marks in (left, events[:1]), (share[len(left) :], events[-1:]):
            if side:
                panels.append(
                    Panel(stations.index, headed, side, beside, min(marks, default=None), km)
                )
    return panels


def _shares(starts: list[int], trains: list[int]) -> dict[int, list[int]]:
    """Trains go with the stations on their left, unless stations only ever follow their trains."""
    if starts and starts[0] > 0 and starts[-1] == len(trains):
        return {end: trains[start:end] for start, end in zip([0, *starts], starts, strict=False)}
    bounds = [0, *starts[1:], len(trains)]
    return {start: trains[bounds[k] : bounds[k + 1]] for k, start in enumerate(starts)}


class _Column:
    def __init__(self, grid: SheetGrid, rows: list[int], index: int, times: int) -> None:
        self.index = index
        texts = {
            row: cells[index]
            for row, cells in enumerate(grid.rows)
            if cells[index] and index not in grid.timed[row]
        }
        self.roles = {words.role(text) for text in texts.values()}
        beside_times = [texts[row] for row in rows if row in texts]
        labels = [text for text in beside_times if not words.role(text)]
        events = sum(words.event(text) is not None for text in labels)
        self.holds_events = events > times and events >= _MOSTLY * len(labels)
        headed = "station" in self.roles and (grid.clock.plain or not times)
        names = [text for text in beside_times if headed or _may_be_a_name(text)]
        self.may_name_stations = (
            len(set(names)) > 1
            and len(names) > times
            and (headed or not self.holds_events)
            and (headed or not words.REPEATS.search(" ".join(names)))
        )
        figures = not grid.clock.plain and not self.roles.isdisjoint(_FIGURES)
        timed = [grid.rows[row][index] for row in rows if index in grid.timed[row]]
        counts_rows = timed[:3] in (["1", "2"], ["1", "2", "3"])
        self.is_train = times > 0 and not (self.may_name_stations or figures or counts_rows)
        self.holds_km = "km" in self.roles and (
            times > 0 or any(text.lstrip("-Kk")[:1].isdigit() for text in beside_times)
        )
        is_aside = not self.roles.isdisjoint(("notes", "code", "km"))
        self.worth = headed, not is_aside, len(set(names)), sum(map(len, names))

    def names(self, grid: SheetGrid, trains: list[int], arrivals: set[int]) -> bool:
        """Whether it has a name for enough of the rows in which these trains have times."""
        rows = [row for row, timed in enumerate(grid.timed) if not timed.isdisjoint(trains)]
        texts = [cells[self.index] for cells in grid.rows]
        named = sum(bool(texts[row] or (row - 1 in arrivals and texts[row - 1])) for row in rows)
        return named >= _LEAST_NAMED * len(rows)


def _may_be_a_name(text: str) -> bool:
    return any(map(str.isalpha, text)) and not words.is_blank(text)
