"""The trains of one diagram, and their classes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawCall, RawCategory, RawRun
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.formats.oudia.blocks import OudiaBlock
from trainpath.engine.formats.oudia.cells import PASS, STOP, Cell, parse_cell
from trainpath.engine.formats.oudia.stations import DIRECTIONS, OudiaNetwork, trains_of
from trainpath.engine.formats.wording import left_out, remark, told_apart
from trainpath.engine.model import DAY_S, InputError, format_time
from trainpath.engine.model.names import counted

# The first that fits. Any other class is judged by how its trains run.
_KINDS = {
    "freight": "貨|荷物|配給",
    "light-engine": "回送|試運転|単機|検測|^回$",
    "intercity": "^(?!通勤|快速|区間|準).*特急|寝台",
}
_SOME_DAYS = re.compile("運休|運転日|曜|休日|の日|臨時")


@dataclass(frozen=True, kw_only=True)
class OudiaTrain:
    """A run with what the file says of it."""

    run: RawRun
    block: OudiaBlock
    stations: Sequence[str]  # one for each cell, and more
    cells: Sequence[Cell]


def read_classes(rosen: OudiaBlock) -> list[RawCategory]:
    """Read the train classes as categories, in the order by which trains refer to them."""
    classes = rosen.blocks("Ressyasyubetsu")
    names = told_apart(c.text("Syubetsumei") or f"Class {k}" for k, c in enumerate(classes, 1))
    return [
        RawCategory(
            id=name,
            like=next((kind for kind, words in _KINDS.items() if re.search(words, name)), None),
            colour=_colour(block.text("DiagramSenColor")),
        )
        for name, block in zip(names, classes, strict=True)
    ]


def _colour(text: str) -> str | None:
    """From Windows' 00BBGGRR."""
    return f"#{text[6:]}{text[4:6]}{text[2:4]}" if re.fullmatch("[0-9A-Fa-f]{8}", text) else None


def read_trains(
    diagram: OudiaBlock,
    stations: OudiaNetwork,
    classes: Sequence[RawCategory],
    day_start_s: int,
    progress: Progress,
) -> tuple[list[OudiaTrain], list[str]]:
    """The trains that run, and notes."""
    workings: list[OudiaTrain] = []
    cancelled, untimed = [], []
    for direction in DIRECTIONS:
        names = stations.towards(direction)
        for block in reported(trains_of(diagram, direction), progress, "Reading the trains", 200):
            limits.require_at_most(len(workings), limits.TRAINS, "trains")
            cells = _cells(block, names)
            calls = tuple(_calls(cells, names, stations.has_tracks))
            times_s = [time_s for call in calls for time_s in call.times_s]
            if not times_s:
                # An empty column only spaces out the printed timetable.
                if calls or _label(block):
                    untimed.append(_label(block) or f"the one at line {block.line}")
                continue
            position = block.index("Syubetsu", len(classes), "class") if classes else None
            category = classes[position or 0].id if classes else None
            name = _label(block) or f"{calls[0].station} {_start(calls)}"
            if block.text("Canceled") == "1":
                cancelled.append(name)
                continue
            offset_s = DAY_S if max(times_s) < day_start_s else 0
            run = RawRun(id="", name=name, calls=calls, category=category, offset_s=offset_s)
            workings.append(OudiaTrain(run=run, block=block, stations=names, cells=cells))
    notes = left_out(cancelled, "train", "marked as cancelled")
    notes += left_out(untimed, "train", "without times")
    workings = _with_own_names(workings)
    at_times = [w.run.name for w in workings if _SOME_DAYS.search(w.block.text("Bikou"))]
    notes += remark("Read as daily {} with a remark on the days of running: {}.", "train", at_times)
    return workings, notes


def _label(train: OudiaBlock) -> str:
    named = " ".join(filter(None, (train.text("Ressyamei"), train.text("Gousuu"))))
    return train.text("Ressyabangou") or named


def _start(calls: Sequence[RawCall]) -> str:
    return format_time(next(call.times_s[-1] for call in calls if call.times_s), seconds=False)


def _cells(train: OudiaBlock, stations: Sequence[str]) -> list[Cell]:
    texts = train.values.get("EkiJikoku", "").rstrip(", \t").split(",")
    owner = f"train {_label(train)}" if _label(train) else "the train"
    if len(texts) > len(stations):
        cause = f"{owner} has {len(texts)} cells, and the line {counted(len(stations), 'station')}."
        raise train.fault("EkiJikoku", cause)
    cells: list[Cell] = []
    try:
        for text in texts:
            cells.append(parse_cell(text))
    except InputError as error:
        raise train.fault("EkiJikoku", f"{owner} at {stations[len(cells)]}: {error}") from None
    # OuDiaSecond up to 1.05 lists the tracks apart, counted from 1.
    tracks = train.values.get("RessyaTrack", "").split(",")
    for position, text in enumerate(tracks[: len(cells)]):
        if match := re.match(r"[1-9]\d{0,8}", text):
            cells[position] = cells[position]._replace(track=int(match[0]) - 1)
    return cells


def _calls(cells: Sequence[Cell], stations: Sequence[str], has_tracks: bool) -> Iterator[RawCall]:
    for cell, station in zip(cells, stations, strict=False):
        if cell.code in (STOP, PASS):
            track = cell.track + 1 if has_tracks and cell.track is not None else None
            yield RawCall(station, cell.arrival_s, cell.departure_s, cell.code == STOP, track=track)


def _with_own_names(workings: Sequence[OudiaTrain]) -> list[OudiaTrain]:
    """A number that several trains share, as an operation's does, gets the time of each."""
    sharing = Counter(working.run.name for working in workings)
    names = told_apart(
        f"{w.run.name} {_start(w.run.calls)}"
        if sharing[w.run.name] > 1 and _label(w.block)
        else w.run.name
        for w in workings
    )
    return [
        replace(working, run=replace(working.run, id=name, name=name))
        for working, name in zip(workings, names, strict=True)
    ]
