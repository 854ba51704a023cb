"""From one diagram of a file to a timetable."""

import re

from trainpath.engine.formats.inference import RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.oudia.arrivals import with_arrivals
from trainpath.engine.formats.oudia.blocks import OudiaBlock, decode, parse_blocks
from trainpath.engine.formats.oudia.cells import clock_s
from trainpath.engine.formats.oudia.operations import turnrounds
from trainpath.engine.formats.oudia.stations import DIRECTIONS, OudiaNetwork, trains_of
from trainpath.engine.formats.oudia.trains import read_classes, read_trains
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import guess_note
from trainpath.engine.formats.wording import some_of, told_apart
from trainpath.engine.model import DAY_S, InputError, Timetable
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.names import counted

_REFERENCE_TIMES = "基準運転時分"
_HAS_TIME = re.compile(r";/?\d")


def recognises(source: Source) -> bool:
    """Whether it is an OuDia or OuDiaSecond file."""
    return re.match(r"FileType\s*=\s*\w*OuDia", source.opening) is not None


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read one of the file's diagrams as a daily timetable."""
    text, guessed = decode(source.read())
    notes = [guess_note("The file", guessed)] if guessed else []
    root = parse_blocks(text, options.progress)
    rosen = next(iter(root.blocks("Rosen")), None)
    if rosen is None or len(rosen.blocks("Eki")) < 2:
        raise InputError("It has no line (Rosen) with two or more stations.")
    diagram = _choose_diagram(rosen, options, notes)
    # OuDiaSecond has no code for another route, and leaves those cells blank.
    stations = OudiaNetwork(rosen, blank_is_other_route="Second" in root.text("FileType"))
    classes = read_classes(rosen)
    with faults_at(rosen.place("KitenJikoku")):
        day_start_s = (clock_s(rosen.text("KitenJikoku")) or 0) % DAY_S
    workings, left_out = read_trains(diagram, stations, classes, day_start_s, options.progress)
    if not workings:
        raise InputError(" ".join(["The diagram has no train that runs.", *left_out]))
    runs, waits = with_arrivals([working.run for working in workings])
    if waits:
        notes.append(
            f"Estimated the arrival at {counted(waits, 'stop')} with only a departure, where the "
            "train evidently waits."
        )
    has_operations = rosen.text("EnableOperation") not in ("", "0")
    raw = RawTimetable(
        name=rosen.text("Rosenmei") or source.title,
        stations=stations.stations(),
        sections=stations.sections(),
        lines=stations.lines(rosen.text("Rosenmei")),
        runs=tuple(runs),
        categories=tuple(classes),
        links=tuple(turnrounds(workings, day_start_s)) if has_operations else (),
        notes=(*notes, *left_out),
    )
    return infer(raw, options)


def _choose_diagram(rosen: OudiaBlock, options: ReadOptions, notes: list[str]) -> OudiaBlock:
    blocks = rosen.blocks("Dia")
    names = told_apart(dia.text("DiaName") or f"Diagram {k}" for k, dia in enumerate(blocks, 1))
    diagrams = dict(zip(names, blocks, strict=True))
    counts = {name: count for name, dia in diagrams.items() if (count := _timed_trains(dia))}
    if not counts:
        raise InputError("It has stations, but no diagram has a train with times.")
    guess = next((name for name in counts if _REFERENCE_TIMES not in name), None)
    if guess is not None and len(counts) == 1 and "diagram" not in options.choices:
        return diagrams[guess]
    labels = {name: f"{name} ({counted(count, 'train')})" for name, count in counts.items()}
    label = "Diagram" if guess else "Diagram (there are only reference running times)"
    chosen = options.choose("diagram", label, labels, guess)
    if others := [labels[name] for name in counts if name != chosen]:
        notes.append(f"Read the diagram {chosen}. The choice 'diagram' reads: {some_of(others)}.")
    return diagrams[chosen]


def _timed_trains(diagram: OudiaBlock) -> int:
    trains = (train for direction in DIRECTIONS for train in trains_of(diagram, direction))
    return sum(bool(_HAS_TIME.search(train.values.get("EkiJikoku", ""))) for train in trains)
