"""One day's trains of a railML 2 file, as a timetable."""

import datetime
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from trainpath.engine.formats import markup
from trainpath.engine.formats.inference import RawRun, RawStation, RawTimetable, infer
from trainpath.engine.formats.markup import Element, XmlFile
from trainpath.engine.formats.options import Progress, ReadOptions
from trainpath.engine.formats.railml.calls import CallReader
from trainpath.engine.formats.railml.days import DayRuns, dated_runs, weekday_runs
from trainpath.engine.formats.railml.dialect import coverage_of
from trainpath.engine.formats.railml.gaps import fill_gaps
from trainpath.engine.formats.railml.infrastructure import Infrastructure
from trainpath.engine.formats.railml.links import LinkReader
from trainpath.engine.formats.railml.runs import RunMaker
from trainpath.engine.formats.railml.trains import Trains
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import quoted, remark
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.names import counted

_WAY_ON = "Export the timetable as railML 2.0 to 2.5, or as a table of trains and times."


def recognises(source: Source) -> bool:
    """Whether it is railML, of any version."""
    return markup.root_name(source).lower() == "railml"


def trains_by_date(source: Source) -> dict[datetime.date, int]:
    """Count each date's trains. A file with only weekdays has no dates."""
    root = _open(source, ReadOptions().progress).root
    return _dates(root, Trains(root))


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read one day's trains, on the infrastructure that the file states."""
    document = _open(source, options.progress)
    root = document.root
    trains = Trains(root)
    if not trains.listings:
        raise InputError(" ".join(["It has no train that runs.", *trains.notes()]))
    infrastructure = Infrastructure(root, options.progress)
    reader = CallReader(list(trains.parts.values()), infrastructure, options)
    maker = RunMaker(root, reader)
    if dates := _dates(root, trains):
        day = dated_runs(trains, maker, options, dates, coverage_of(root))
    else:
        day = weekday_runs(trains, maker, options)
    links, link_notes = LinkReader(trains, reader, day.runs, day.ordinal, not dates).read(root)
    runs, gap_notes = fill_gaps([run.raw for run in day.runs])
    if len({run.id for run in runs}) < len(runs):
        twice, _ = Counter(run.id for run in runs).most_common(1)[0]
        raise InputError(f"Two trains have the id {quoted(twice)}.")
    stations, station_notes = _stations(infrastructure, reader)
    raw = RawTimetable(
        name=root.first("timetable").get("name")
        or root.first("metadata", "title").text
        or source.title,
        stations=stations,
        sections=tuple(infrastructure.sections.values()),
        lines=tuple(infrastructure.lines()),
        categories=tuple(maker.categories.values()),
        runs=tuple(runs),
        other_runs=tuple(_other_runs(trains, maker, day)),
        links=links,
        date=day.date,
        known_s=day.known_s,
        notes=(
            *(*document.notes, *day.notes, *reader.notes, *station_notes),
            *(*trains.notes(), *_part_notes(day), *gap_notes, *link_notes),
        ),
    )
    return infer(raw, options)


def _open(source: Source, progress: Progress) -> XmlFile:
    document = markup.parse(source, progress)
    root = document.root
    version = root.get("version") or document.namespace.rpartition("/")[2]
    if version.startswith("3"):
        raise InputError(
            f"It is railML {version[:8]}, a different model, which is not read. {_WAY_ON}"
        )
    if root.all("timetable", "train"):
        raise InputError(f"It is railML 1, which is not read. {_WAY_ON}")
    if not root.all("timetable", "trainParts", "trainPart"):
        raise _no_trains(root)
    return document


def _no_trains(root: Element) -> InputError:
    if root.all("include"):
        return InputError(
            "Its timetable is in another file (xi:include), which is not followed. "
            "Export it as one file."
        )
    stations = len(root.all("infrastructure", "operationControlPoints", "ocp"))
    tracks = len(root.all("infrastructure", "tracks", "track"))
    held = f"infrastructure ({counted(stations, 'station')} and {counted(tracks, 'track')}) but "
    return InputError(
        f"It is railML with {held if stations or tracks else ''}no trains. "
        "Export it again with the timetable included."
    )


def _dates(root: Element, trains: Trains) -> dict[datetime.date, int]:
    dates = trains.by_date()
    coverage = coverage_of(root)
    if coverage is not None and coverage.date in dates:
        return {coverage.date: dates[coverage.date]}
    return dates


def _stations(
    infrastructure: Infrastructure, reader: CallReader
) -> tuple[tuple[RawStation, ...], list[str]]:
    stations = {station.id: station for station in infrastructure.stations()}
    unknown = [key for key in reader.track_numbers if key not in stations]
    stations |= {key: RawStation(id=key, name=key) for key in unknown}
    for key, tracks in reader.track_numbers.items():
        least = max(len(tracks), stations[key].least_tracks)
        stations[key] = replace(stations[key], least_tracks=least)
    return tuple(stations.values()), remark("The file has no name for {}: {}.", "station", unknown)


def _other_runs(trains: Trains, maker: RunMaker, day: DayRuns) -> Iterator[RawRun]:
    """One for each order of stations that only other days' trains have."""
    used = {part for run in day.runs for part in run.parts}
    routes = {
        tuple(call.station for call in run.raw.calls): run.raw
        for listing in trains.listings
        if any(part.element not in used for leg in listing.legs for part in leg)
        for run in maker.runs_of(listing, None)
    }
    return iter(routes.values())


def _part_notes(day: DayRuns) -> Iterator[str]:
    today = [run for run in day.runs if run.raw.day == 0]
    if joined := [run for run in today if len(run.parts) > 1]:
        parts = counted(sum(len(run.parts) for run in joined), "train part")
        yield f"Joined {parts}, coupled or end to end, into {counted(len(joined), 'train')}."
    names = list(dict.fromkeys(run.raw.name for run in today if run.detached))
    text = "The parts of {} do not join up, and were read as separate runs: {}."
    yield from remark(text, "train", names)
