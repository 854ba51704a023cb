"""From a periodic network graphic to a day's timetable."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawRun, RawSection, RawStation, RawTimetable, infer
from trainpath.engine.formats.netzgrafik.graphic import Graphic, seconds
from trainpath.engine.formats.netzgrafik.hours import choose_hours, choose_time_categories, starts_s
from trainpath.engine.formats.netzgrafik.kinds import category_name, read_categories
from trainpath.engine.formats.netzgrafik.links import connections, turnrounds
from trainpath.engine.formats.netzgrafik.patterns import PeriodicRun, directions
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.records import Record
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import left_out, told_apart
from trainpath.engine.model import InputError, Timetable, format_time
from trainpath.engine.model.names import counted
from trainpath.engine.model.network import LONGEST_HEADWAY_S


class _Departure(NamedTuple):
    label: str
    pattern: PeriodicRun
    start_s: int


def recognises(source: Source) -> bool:
    """Whether it is an export of the Netzgrafik-Editor."""
    return {"nodes", "trainruns"} <= source.json_object.keys()


def read(source: Source, options: ReadOptions) -> Timetable:
    """Unroll the periodic trainruns into a daily timetable."""
    graphic = Graphic(Record(source.json_object))
    if not graphic.ends:
        raise InputError("It has no trainrun with a section.")
    notes: list[str] = []
    stretches, departures = _unroll(graphic, options, notes)
    if not departures:
        raise InputError(" ".join(["No train runs in the chosen hours.", *notes]))
    runs = tuple(_runs(departures))
    patterns = [pattern for stretch in stretches for pattern in stretch if pattern.runs]
    turning = (link for stretch in stretches if stretch[1:] for link in turnrounds(*stretch))
    raw = RawTimetable(
        name=source.title,
        stations=tuple(
            RawStation(
                id=node.id,
                name=node.name,
                least_tracks=max(1, int(node.record.number("perronkanten", 0, 1e6, 0))),
            )
            for node in graphic.nodes.values()
        ),
        sections=_sections(patterns),
        runs=runs,
        categories=read_categories(graphic.metadata),
        links=(*turning, *connections(graphic, patterns)),
        notes=(*notes, *_unnamed_stops(patterns)),
    )
    return infer(raw, options)


def _unroll(
    graphic: Graphic, options: ReadOptions, notes: list[str]
) -> tuple[list[list[PeriodicRun]], list[_Departure]]:
    """The directions of each unbroken stretch of a trainrun, and all their first departures."""
    categories = graphic.metadata.by_id("trainrunCategories")
    frequencies = graphic.metadata.by_id("trainrunFrequencies")
    hours_s = choose_hours(options)
    time_categories = _time_categories(graphic, options)
    stretches, departures, calls = [], list[_Departure](), 0
    undrawn, unchosen, outside = list[str](), list[str](), list[str]()
    for key, trainrun in graphic.trainruns.items():
        options.progress("Unrolling the trainruns")
        category = trainrun.one_of("categoryId", categories, "category")
        label = f"{category_name(category)} {trainrun.text('name')}".strip() or f"Trainrun {key}"
        if key not in graphic.ends or key not in time_categories:
            (unchosen if key in graphic.ends else undrawn).append(label)
            continue
        frequency = trainrun.one_of("frequencyId", frequencies, "frequency")
        before = len(departures)
        for part in graphic.parts(key):
            stretches.append(list(directions(part, trainrun, category, frequency)))
            for pattern in stretches[-1]:
                own_s = starts_s(pattern, hours_s, time_categories[key])
                departures += (_Departure(label, pattern, start_s) for start_s in own_s)
                calls += len(own_s) * len(pattern.calls)
            limits.require_at_most(len(departures), limits.TRAINS, "trains")
            limits.require_at_most(calls, limits.CALLS, "calls")
        if len(departures) == before:
            outside.append(label)
    read = len(graphic.trainruns) - len(undrawn) - len(unchosen) - len(outside)
    span = " to ".join(format_time(time_s, seconds=False) for time_s in hours_s)
    if read:
        notes.append(
            f"Unrolled {counted(read, 'trainrun')} into the trains that start from {span}."
        )
    notes += left_out(undrawn, "trainrun", "without sections")
    why = "of other time categories, which the choice 'times' reads"
    notes += left_out(unchosen, "trainrun", why)
    notes += left_out(outside, "trainrun", "with no departure in those hours")
    return stretches, departures


def _time_categories(graphic: Graphic, options: ReadOptions) -> Mapping[str, Record]:
    """That of each trainrun to be read. Early files have none, and their trains always run."""
    known = graphic.metadata.by_id("trainrunTimeCategories")
    field = "trainrunTimeCategoryId"
    own = {
        key: trainrun.one_of(field, known, "time category")
        for key, trainrun in graphic.trainruns.items()
        if known and trainrun.has(field)
    }
    chosen = choose_time_categories({r.text("id"): r for r in own.values()}, options)
    return {
        key: own.get(key, Record({}))
        for key in graphic.trainruns
        if key not in own or own[key].text("id") in chosen
    }


def _runs(departures: Sequence[_Departure]) -> Iterator[RawRun]:
    """Each is entered in its pattern, for the links."""
    names = told_apart(f"{d.label} {format_time(d.start_s, seconds=False)}" for d in departures)
    for name, (_, pattern, start_s) in zip(names, departures, strict=True):
        pattern.runs[start_s] = name
        category = category_name(pattern.category) or None
        yield RawRun(id=name, name=name, calls=pattern.calls, offset_s=start_s, category=category)


def _sections(patterns: Iterable[PeriodicRun]) -> tuple[RawSection, ...]:
    """A section has the shortest headway of the categories that use it."""
    headways_s: dict[tuple[str, str], set[int]] = {}
    for pattern in patterns:
        headway_s = min(LONGEST_HEADWAY_S, seconds(pattern.category, "sectionHeadway", 0))
        for one, other in pairwise(call.station for call in pattern.calls):
            if one != other:
                pair = (other, one) if (other, one) in headways_s else (one, other)
                headways_s.setdefault(pair, set()).add(headway_s)
    return tuple(
        RawSection(start=start, end=end, headway_s=min(stated_s - {0}, default=None))
        for (start, end), stated_s in headways_s.items()
    )


def _unnamed_stops(patterns: Iterable[PeriodicRun]) -> Iterator[str]:
    sections = {end.section for pattern in patterns for end in pattern.departures}
    if count := sum(int(section.number("numberOfStops", 0, 1e6, 0)) for section in sections):
        yield (
            f"Left out {counted(count, 'stop')} between nodes, which the file counts but does not "
            "name. Their time is part of the running time."
        )
