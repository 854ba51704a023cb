"""From a diagram to a timetable."""

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawStation, RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.qetrc import json_file, trc_file
from trainpath.engine.formats.qetrc.diagram import Diagram, ListedTrain, Railway
from trainpath.engine.formats.qetrc.kinds import categories
from trainpath.engine.formats.qetrc.railways import Railways
from trainpath.engine.formats.qetrc.runs import Runs
from trainpath.engine.formats.qetrc.windows import choose_windows, closures, with_one_way_closures
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import some_of, told_apart
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.names import counted

_HIDDEN = {"read": "Read them", "omit": "Leave them out"}


def recognises(source: Source) -> bool:
    """Whether it is a diagram, as JSON or as text."""
    return trc_file.recognises(source) or json_file.recognises(source)


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read the chosen railways, with their trains and windows, as a daily timetable."""
    parse = trc_file.parse if trc_file.recognises(source) else json_file.parse
    diagram = parse(source, options.progress)
    limits.require_at_most(len(diagram.trains), limits.TRAINS, "trains")
    notes = diagram.notes
    chosen = _choose_railways(diagram, options, notes)
    windows = choose_windows(chosen, options, notes)
    diagram.trains = _choose_trains(diagram.trains, options, notes)
    railways = Railways(chosen)
    runs = Runs(diagram, railways, options.progress)
    if not runs.runs:
        raise InputError(" ".join(["It has no train on its railways.", *runs.notes]))
    whole, one_way = closures(windows, railways)
    # Where railways meet, a station has the km of the first.
    km = {place.name: place.km for line in reversed(railways.lines) for place in line}
    raw = RawTimetable(
        name=(chosen[0].name if len(chosen) == 1 else "") or source.title,
        stations=tuple(
            RawStation(id=name, name=name, km=km[name], least_tracks=max(1, len(tracks)))
            for name, tracks in runs.tracks.items()
        ),
        sections=railways.sections_for(runs.runs),
        lines=railways.corridors,
        runs=runs.runs,
        categories=categories(diagram.trains, diagram.type_colours),
        links=runs.links,
        restrictions=whole,
        notes=(*notes, *runs.notes),
    )
    return with_one_way_closures(infer(raw, options), one_way)


def _choose_railways(diagram: Diagram, options: ReadOptions, notes: list[str]) -> list[Railway]:
    railways = [railway for railway in diagram.railways if len(railway.places) > 1]
    if not railways:
        raise InputError(
            "It has no railway with two or more stations, as in a database of trains. "
            "Add a railway in qETRC, and save the diagram."
        )
    if len(railways) == 1:
        return railways
    names = told_apart(r.name or f"{r.places[0].name} – {r.places[-1].name}" for r in railways)
    for railway, name in zip(railways, names, strict=True):
        railway.name = name
    chosen = options.choose_many("lines", "Railways", {name: name for name in names}, names)
    if others := [name for name in names if name not in chosen]:
        notes.append(f"Left out {counted(len(others), 'railway')}, as chosen: {some_of(others)}.")
    return [railway for railway in railways if railway.name in chosen]


def _choose_trains(
    trains: list[ListedTrain], options: ReadOptions, notes: list[str]
) -> list[ListedTrain]:
    hidden = [train.number for train in trains if train.hidden]
    if not hidden:
        return trains
    which = f"{counted(len(hidden), 'train')} that the diagram hides: {some_of(hidden)}."
    if options.choose("hidden", "Hidden trains", _HIDDEN, "read") == "omit":
        notes.append(f"Left out {which}")
        return [train for train in trains if not train.hidden]
    notes.append(
        f"Read {which} They may share another train's path; set 'hidden' to 'omit' to leave "
        "them out."
    )
    return trains
