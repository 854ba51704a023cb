"""What the rows above and below a block's times say of each train."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from trainpath.engine.formats.table import cells, days, words
from trainpath.engine.formats.table.blocks import TimesBlock, row_role
from trainpath.engine.formats.table.days import Days
from trainpath.engine.formats.table.grid import SheetGrid

# A footnote such as "A = Saturdays only".
FOOTNOTE = re.compile(r"([^\s\d]{1,2})(?: ?[=:)–-] ?| )(.{4,200})")
_HALF = re.compile(r"([ap])\.? ?m\.?", re.IGNORECASE)
_LEAST_NAMED = 0.4  # of the columns, since two may share a name
_LOOK_ROWS = 20


@dataclass
class Heading:
    """A train's column, or its two columns for arrival and departure."""

    columns: list[tuple[int, str | None]]  # each with its event
    label: str = ""
    true_name: str = ""
    category: str = ""
    days: Days | None = None
    unknown_days: str = ""
    afternoon: bool | None = None


def read_headings(
    grid: SheetGrid, block: TimesBlock, footnotes: Mapping[str, Days]
) -> list[Heading]:
    """Find a block's trains, with the name, category and days that head each."""
    timed = set().union(*(grid.timed[row] for stop in block.stops for row, _ in stop.rows))
    columns = [column for column in block.panel.trains if column in timed]
    first_row = block.stops[0].rows[0][0]
    near = sorted(block.headings, key=lambda row: (row > first_row, abs(row - first_row)))
    texts = {row: [grid.name(row, k) for k in columns] for row in near[:_LOOK_ROWS]}
    roles = {row: row_role(grid, block.panel, row) for row in texts}
    stations = {stop.station for stop in block.stops}

    events: Sequence[str | None] = [None] * len(columns)
    marks = (row for row in texts if roles[row] != "train" and _are_events(texts[row]))
    if (row := next(marks, None)) is not None:
        events = [words.event(text) for text in texts.pop(row)]
    labels = [""] * len(columns)
    names_row = _row_of_names(texts, roles, stations, first_row)
    if names_row is not None:
        del texts[names_row]
        labels = [cells.train(grid.rows[names_row][k]) for k in columns]
        # "RB" in the train's row, and its number in the row below.
        below = names_row + 1
        are_figures = below in texts and all(text.isdecimal() for text in texts[below])
        if are_figures and roles[below] in (None, "train") and all(map(str.isalpha, labels)):
            labels = [f"{a} {b}" for a, b in zip(labels, texts.pop(below), strict=True)]
        if not any(events) and block.panel.events is None:
            labels, events = map(list, zip(*words.without_events(labels), strict=True))
    for row in texts:
        if roles[row] is None and names_row is not None and row < names_row:
            texts[row] = _spread(texts[row])

    headings: list[Heading] = []
    for k, column in enumerate(columns):
        last = headings[-1] if headings else None
        if last and _completes(last, events[k]) and labels[k] in ("", last.label):
            last.columns.append((column, events[k]))
        else:
            headings.append(Heading([(column, events[k])], labels[k]))
        for row, said in texts.items():
            if said[k]:
                _take(headings[-1], roles[row], said[k], footnotes, stations)
    return headings


def days_in(title: str, stations: Iterable[str]) -> Days | None:
    """The days in a title, not counting a station such as Sunday Creek."""
    if days.mentioned(title) is None:
        return None
    for station in filter(days.mentioned, stations):
        title = title.replace(station, "")
    return days.mentioned(title)


def _are_events(texts: Sequence[str]) -> bool:
    events = [words.event(text) for text in texts if text]
    return "departure" in events and None not in events


def _completes(heading: Heading, event: str | None) -> bool:
    events = [earlier for _, earlier in heading.columns]
    return event is not None and None not in events and event not in events


def _row_of_names(
    texts: Mapping[int, list[str]], roles: Mapping[int, str | None], stations: set[str], first: int
) -> int | None:
    for wanted in "train", "train_name":
        rows = [row for row in texts if roles[row] == wanted and any(texts[row])]
        if rows:
            return max(rows, key=lambda row: len(set(texts[row])))

    def worth(row: int) -> int:
        names = [
            text
            for text in texts[row]
            if not (words.is_blank(text) or _HALF.fullmatch(text) or days.mentioned(text))
            and text not in stations
            and words.role(text) not in ("way", "train")
        ]
        enough = len(names) >= _LEAST_NAMED * len(texts[row])
        if row > first:  # below the times, only a full row of different names will do
            enough = len(set(names)) == len(texts[row]) > 1
        return (len(set(names)) + any(c.isdigit() for c in "".join(names))) * enough

    rows = [row for row in texts if roles[row] in (None, "station", "way")]
    return max(filter(worth, rows), key=worth, default=None)


def _spread(texts: list[str]) -> list[str]:
    """Days, or am and pm, written once over a group of trains, as merged cells leave them."""
    filled = [text for text in texts if text]
    if (
        not texts
        or not texts[0]
        or not all(days.mentioned(t) or _HALF.fullmatch(t) for t in filled)
    ):
        return texts
    return list(accumulate(texts[1:], lambda before, text: text or before, initial=texts[0]))


def _take(
    heading: Heading, role: str | None, text: str, footnotes: Mapping[str, Days], stations: set[str]
) -> None:
    if role == "category":
        heading.category = heading.category or text
    elif role == "train_name":
        is_namesake = re.fullmatch(re.escape(text) + r" \(\d+\)", heading.label)
        heading.true_name = text if is_namesake else ""
    elif role == "days":
        heading.days = footnotes.get(text) or days.stated(text)
        heading.unknown_days = "" if heading.days or words.is_blank(text) else text
    elif half := _HALF.fullmatch(text):
        heading.afternoon = half[1].lower() == "p"
    elif role not in ("platform", "duration"):
        heading.days = heading.days or footnotes.get(text) or days_in(text, stations)
