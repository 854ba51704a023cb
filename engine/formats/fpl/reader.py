"""One weekday's trains of a jTrainGraph or FPLedit file, as a daily timetable."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from trainpath.engine.formats import markup
from trainpath.engine.formats.fpl.stations import FplNetwork
from trainpath.engine.formats.fpl.trains import FplTrain, categories_and_services, read_workings
from trainpath.engine.formats.inference import RawCall, RawLink, RawRun, RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.service_days import choose_weekday, week_of
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import told_apart
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.names import counted


def recognises(source: Source) -> bool:
    """Whether it is a jTrainGraph or FPLedit file."""
    return markup.root_name(source) == "jTrainGraph_timetable"


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read the trains of one weekday as a daily timetable."""
    document = markup.parse(source, options.progress)
    root, layout = document.root, FplNetwork(document.root)
    workings = read_workings(root, layout, options.progress)
    if not workings:
        raise InputError(
            f"It has {counted(len(layout.places), 'station')} but no trains. "
            "Add some in jTrainGraph or FPLedit."
        )
    day, day_notes = choose_weekday([(w.name, w.week) for w in workings], options)
    workings, stop_notes = _with_short_stops([w for w in workings if w.week[day] == "1"], options)
    names = [working.name for working in workings]
    by_id = dict(zip(told_apart(names, reserved=set(names)), workings, strict=True))
    hints = categories_and_services(workings)
    runs = tuple(
        RawRun(
            id=run_id,
            name=working.name,
            calls=working.calls,
            offset_s=working.offset_s,
            category=category,
            service=service,
        )
        for (run_id, working), (category, service) in zip(by_id.items(), hints, strict=True)
    )
    raw = RawTimetable(
        name=root.get("name") or source.title,
        stations=layout.stations(),
        sections=tuple(layout.sections()),
        lines=layout.lines(),
        runs=runs,
        links=tuple(_turnrounds(root, layout, by_id, day)),
        notes=(*document.notes, *day_notes, *stop_notes),
    )
    return infer(raw, options)


def _with_short_stops(
    workings: list[FplTrain], options: ReadOptions
) -> tuple[list[FplTrain], list[str]]:
    """The format has no mark for a pass, so a single time may be one or a short stop."""
    patterns = {id(working.calls): working.calls for working in workings}
    between = [call for calls in patterns.values() for call in calls[1:-1]]
    if not any(map(_is_timed_pass, between)):
        return workings, []
    dwells = any(call.arrival_s not in (None, call.departure_s) for call in between)
    meanings = {"pass": "A pass", "stop": "A short stop"}
    label = "A single time at a station"
    if options.choose("single", label, meanings, "pass" if dwells else "stop") == "pass":
        return workings, [f"{label} was read as a pass."]
    stopping = {
        key: tuple(call._replace(stop=True) if _is_timed_pass(call) else call for call in calls)
        for key, calls in patterns.items()
    }
    workings = [replace(working, calls=stopping[id(working.calls)]) for working in workings]
    return workings, [f"{label} was read as a short stop."]


def _is_timed_pass(call: RawCall) -> bool:
    return not call.stop and call.departure_s is not None


def _turnrounds(
    root: markup.Element, layout: FplNetwork, workings: Mapping[str, FplTrain], day: int
) -> Iterator[RawLink]:
    run_ids = {working.key: run_id for run_id, working in workings.items() if working.key}
    repeats: dict[str, dict[int, str]] = {}
    for run_id, working in workings.items():
        if working.repeats:
            original, later_s = working.repeats
            repeats.setdefault(original, {})[later_s] = run_id
    transitions = {
        (item.get("first"), item.get("next")): layout.by_key.get(item.get("staId"))
        for item in root.all("transitions", "tra")
        if week_of(item, "df")[day] == "1"
    }
    for (first, onward), place in transitions.items():
        if first not in run_ids or onward not in run_ids:
            continue
        pairs = [(run_ids[first], run_ids[onward])]
        ending, beginning = repeats.get(first, {}), repeats.get(onward, {})
        pairs += (
            (ending[later_s], beginning[later_s])
            for later_s in sorted(ending.keys() & beginning.keys())
            if workings[ending[later_s]].copies_transitions
        )
        station = place.id if place else None
        for from_run, to_run in pairs:
            yield RawLink(kind="turnround", from_run=from_run, to_run=to_run, from_station=station)
