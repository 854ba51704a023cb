"""The JSON that qETRC and pyETRC save."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.formats.qetrc.diagram import (
    BOTH_WAYS,
    FARTHEST_KM,
    WINDOW_KINDS,
    Diagram,
    LineStation,
    ListedCall,
    ListedTrain,
    Railway,
    Window,
)
from trainpath.engine.formats.records import Record
from trainpath.engine.formats.source import Source
from trainpath.engine.model import InputError, parse_time

# Anything else leaves it to the train's type.
_PASSENGER = {"0": False, "False": False, "2": True, "True": True}
_parse_time = lru_cache(maxsize=4096)(parse_time)


def recognises(source: Source) -> bool:
    """Whether it is the JSON of a diagram, or of a database of trains."""
    body = source.json_object
    line = body.get("line")
    if isinstance(line, dict) and "stations" in line:
        return True
    # A database of trains has no railway, and is told so.
    return "trains" in body and ("circuits" in body or '"checi"' in source.opening)


def parse(source: Source, progress: Progress) -> Diagram:
    """Read the railways, trains and routings of a JSON diagram."""
    body = Record(source.json_object)
    config = body.record("config")
    colours = config.record("default_colors")
    passenger_types = _passenger_types(config)
    listed = reported(body.records("trains"), progress, "Reading the trains", 500)
    trains = [_train(train, passenger_types) for train in listed]
    return Diagram(
        railways=[_railway(line) for line in (body.record("line"), *body.records("lines"))],
        trains=trains,
        routings=[
            [None if item.flag("virtual") else item.text("checi") for item in r.records("order")]
            for r in body.records("circuits")
        ],
        type_colours={name: colours.text(name) for name in colours.fields},
        max_skipped=int(config.number("max_passed_stations", 0, 1e9, Diagram.max_skipped)),
    )


def _passenger_types(config: Record) -> dict[str, bool]:
    """Each rule is a type, a pattern of train numbers, and whether they carry passengers."""
    rules = config.fields.get("type_regex")
    return {
        str(rule[0]): bool(rule[2])
        for rule in (rules if isinstance(rules, list) else ())
        if isinstance(rule, list) and len(rule) > 2
    }


def _railway(line: Record) -> Railway:
    places = [_place(station) for station in line.records("stations")]
    return Railway(name=line.text("name"), places=places, windows=list(_windows(line)))


def _place(station: Record) -> LineStation:
    if not (name := station.text("zhanming")):
        raise station.fault("zhanming", "the name of a station")
    return LineStation(
        name=name,
        km=station.number("licheng", -FARTHEST_KM, FARTHEST_KM),
        directions=int(station.number("direction", 0, BOTH_WAYS, BOTH_WAYS)),
        single_before=station.flag("prevSingle"),
        tracks=tuple(station.texts("tracks")),
    )


def _windows(line: Record) -> Iterator[Window]:
    for kind, key in zip(WINDOW_KINDS, ("forbid", "forbid2"), strict=True):
        windows = line.record(key)
        for node in windows.records("nodes"):
            start, end = node.text("fazhan"), node.text("daozhan")
            from_s, until_s = _time_s(node, "begin"), _time_s(node, "end")
            if from_s is not None and until_s is not None:
                yield Window(kind, start, end, from_s, until_s)
                if not windows.flag("different"):
                    yield Window(kind, end, start, from_s, until_s)


def _train(train: Record, passenger_types: Mapping[str, bool]) -> ListedTrain:
    number = next(filter(None, train.texts("checi")), "")
    if number:
        train.place += f" ({number})"
    kind = train.text("type")
    return ListedTrain(
        number=number,
        origin=train.text("sfz"),
        destination=train.text("zdz"),
        rows=[
            ListedCall(
                row.text("zhanming"),
                _time_s(row, "ddsj"),
                _time_s(row, "cfsj"),
                row.flag("business"),
                row.text("track"),
            )
            for row in train.records("timetable")
        ],
        type=kind,
        passenger=_PASSENGER.get(train.text("passenger"), passenger_types.get(kind)),
        colour=train.record("UI").text("Color"),
        hidden=train.has("shown") and not train.flag("shown"),
    )


def _time_s(record: Record, key: str) -> int | None:
    text = record.text(key)
    try:
        return _parse_time(text) if text else None
    except InputError:
        raise record.fault(key, "a time such as 09:30:00") from None
