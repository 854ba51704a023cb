"""The stations and sections of the chosen sheets, with the distances that a list adds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawSection, RawStation
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.table import station_list
from trainpath.engine.formats.table.distances import choose_unit
from trainpath.engine.formats.table.reading import SheetContents, TableRun
from trainpath.engine.formats.table.station_list import PlaceLists
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import InputError

_FARTHEST_KM = 100_000


@dataclass
class TableNetwork:
    stations: dict[str, RawStation]
    sections: list[RawSection]
    notes: list[str] = field(default_factory=list)


def spell_alike(readings: Iterable[SheetContents]) -> None:
    """Give each station the letter case that it has where it first comes."""
    ids: dict[str, str] = {}
    for reading in readings:
        same = {label: ids.setdefault(label.casefold(), label) for label in reading.stations}
        if all(label == first for label, first in same.items()):
            continue
        reading.stations = {same[k]: replace(s, id=same[k]) for k, s in reading.stations.items()}
        reading.sections = [
            replace(s, start=same[s.start], end=same[s.end]) for s in reading.sections
        ]
        for run in reading.runs:
            run.calls = [call._replace(station=same[call.station]) for call in run.calls]


def settle_places(
    readings: Sequence[SheetContents],
    runs: Sequence[TableRun],
    listed: PlaceLists,
    options: ReadOptions,
) -> TableNetwork:
    """Settle the stations and sections, and turn the distances of the runs' calls into km."""
    places = TableNetwork({}, [section for reading in readings for section in reading.sections])
    for reading in readings:
        for key, station in reading.stations.items():
            places.stations.setdefault(key, station)
    used = list(places.stations)
    listed = station_list.matched(listed, used, max(runs, key=lambda run: len(run.calls)))
    known = {s.id for s in listed.stations} | {s.start for s in listed.sections}
    if known and known.isdisjoint(used):
        lack = f"The list of stations has none of the timetable's, such as {used[0]}."
        if options.choices.get("stations"):
            raise InputError(lack)
        places.notes.append(lack)
        listed = PlaceLists()
    for station in listed.stations:
        own = places.stations.get(station.id, station)
        name = station.name if own.name == own.id and station.name in own.id else own.name
        places.stations[station.id] = replace(own, name=name, tracks=station.tracks or own.tracks)

    km = {station.id: station.km for station in listed.stations if station.km is not None}
    heading = next((r.distance_heading for r in readings if r.distance_heading), "")
    has_own = any(call.km is not None for run in runs for call in run.calls)
    from_list = bool(listed.sections) or bool(
        km and (options.choices.get("stations") or not has_own)
    )
    if from_list:
        heading = listed.distance_heading
        for run in runs:
            run.calls = [call._replace(km=km.get(call.station)) for call in run.calls]
    else:
        km = _km_of_places(runs)
    unit_km: float | None = 1.0
    if from_list or has_own or "unit" in options.choices:
        unit_km, notes = choose_unit(heading, runs, options)
        places.notes += notes
    if unit_km != 1:
        km = {s: round(value * unit_km, 3) for s, value in km.items()} if unit_km else {}
        for run in runs:
            run.calls = [
                c._replace(km=round(c.km * unit_km, 3) if unit_km and c.km is not None else None)
                for c in run.calls
            ]
    if any(abs(value) > _FARTHEST_KM for value in km.values()):
        raise InputError(f"A distance is over {_FARTHEST_KM:,} km. If it is in metres, set 'unit'.")
    if listed.sections:
        _add_sections(places, listed.sections, unit_km)
    elif from_list and km:
        _lay_line(places, listed, km, runs, used)
    places.stations = {key: replace(s, km=km.get(key)) for key, s in places.stations.items()}
    return places


def _km_of_places(runs: Iterable[TableRun]) -> dict[str, float]:
    """Stations keep their km only if it is the same in every row, and so marks a place."""
    km = grouped((c.station, c.km) for run in runs for c in run.calls if c.km is not None)
    if any(max(seen) - min(seen) > 0.1 for seen in km.values()):
        return {}
    return {station: min(seen) for station, seen in km.items()}


def _add_sections(
    places: TableNetwork, sections: Iterable[RawSection], unit_km: float | None
) -> None:
    for section in (section for section in sections if section.start != section.end):
        for end in section.start, section.end:
            places.stations.setdefault(end, RawStation(id=end, name=end))
        length_km = round((section.length_km or 0) * unit_km, 3) if unit_km else None
        places.sections.append(replace(section, length_km=length_km))


def _lay_line(
    places: TableNetwork,
    listed: PlaceLists,
    km: dict[str, float],
    runs: Sequence[TableRun],
    used: list[str],
) -> None:
    missing = [station for station in used if station not in km]
    km |= station_list.place_by_time(km, runs)
    if missing:
        places.notes.append(
            f"The list of stations lacks {some_of(missing)}. "
            "Distances there are estimated from the times."
        )
    if not places.sections:
        places.sections = station_list.as_one_line(listed.stations, km, runs)
