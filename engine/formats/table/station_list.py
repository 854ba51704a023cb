"""Lists of stations and of sections, on a sheet or in a file of their own."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

from trainpath.engine.formats.inference import RawSection, RawStation
from trainpath.engine.formats.table import calls, cells, words
from trainpath.engine.formats.table.distances import from_the_start
from trainpath.engine.formats.table.reading import TableRun
from trainpath.engine.formats.table.rows import NoHeader, Table, TableKind
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.model import DAY_S, fold

ADVICE = "A list of stations needs a header such as station,km or station,miles."
_STATIONS = TableKind(
    {
        **words.STATION_WORDS,
        "station_tracks": "tracks gleise voies sporen vías binari 股道数",
        "name": "stop naam nom nombre nome 名称",
    },
    needed=(("station",), ("km", "station_tracks")),
    stand_ins={"station": ("station_name", "name", "code")},
)
_SECTIONS = TableKind(
    {
        "from": "von de van",
        "to": "nach naar",
        "km": "length lengthkm",
        "section_tracks": "tracks",
        "headway_s": "",
    },
    needed=(("from",), ("to",), ("km",)),
)


@dataclass
class PlaceLists:
    """Its km are in the table's unit."""

    stations: list[RawStation] = field(default_factory=list)
    codes: dict[str, str] = field(default_factory=dict)  # by station id
    sections: list[RawSection] = field(default_factory=list)
    distance_heading: str = ""
    sheets: list[Sheet] = field(default_factory=list)


def read_lists(sheets: Iterable[Sheet]) -> PlaceLists:
    """Read the first sheet that lists stations, and the first that lists sections."""
    found = PlaceLists()
    for sheet in sheets:
        if not found.sections and (table := _table(sheet, _SECTIONS)):
            _read_sections(table, found)
        elif not found.stations and (table := _table(sheet, _STATIONS) or _headless(sheet)):
            _read_stations(table, found)
        else:
            continue
        found.sheets.append(sheet)
        found.distance_heading = found.distance_heading or table.heading("km")
    return found


def list_table(sheet: Sheet) -> Table | None:
    """The sheet as a list of either kind, if its header allows that."""
    return _table(sheet, _SECTIONS) or _table(sheet, _STATIONS)


def _table(sheet: Sheet, layout: TableKind) -> Table | None:
    try:
        table = Table(sheet, layout)
    except NoHeader:
        return None
    # With times it is a timetable, however faulty.
    timed = {"train", "arrival", "departure"} & calls.CALLS.columns(table.header).keys()
    return None if timed else table


def _headless(sheet: Sheet) -> Table | None:
    """Just two columns, of names and of figures."""
    rows = [row for row in sheet.rows[:200] if any(row)]
    if len(rows) < 2 or any(len(row) < 2 or any(row[2:]) for row in rows):
        return None
    figures = [all(re.fullmatch(r"-?\d+([.,]\d+)?", row[k]) for row in rows) for k in (0, 1)]
    if figures[0] == figures[1]:
        return None
    header = ["distance", "station"] if figures[0] else ["station", "distance"]
    return Table(replace(sheet, rows=[header, *sheet.rows], lines=[0, *sheet.lines]), _STATIONS)


def _read_stations(table: Table, found: PlaceLists) -> None:
    for row in table:
        label = row.get("station", cells.name)
        filled = sum(map(bool, table.sheet.rows[row.number]))
        is_units = not found.stations and words.role(row.cells.get("km", "")) == "km"
        if label and filled > 1 and not is_units and words.role(label) != "duration":
            name = row.get("station_name", cells.name) or label
            km = row.get("km", cells.distance)
            tracks = row.get("station_tracks", calls.station_tracks)
            found.stations.append(RawStation(id=label, name=name, km=km, tracks=tracks))
            found.codes[label] = row.get("code", cells.name)


def _read_sections(table: Table, found: PlaceLists) -> None:
    for row in table:
        start, end = row.get("from", cells.name), row.get("to", cells.name)
        length = row.get("km", cells.distance)
        if start and end and length is not None:
            if length < 0:
                raise row.fault("km", "a length cannot be negative.")
            tracks = row.get("section_tracks", calls.line_tracks)
            headway_s = row.get("headway_s", calls.headway_s)
            found.sections.append(
                RawSection(
                    start=start, end=end, length_km=length, tracks=tracks, headway_s=headway_s
                )
            )


def matched(found: PlaceLists, used: Sequence[str], longest: TableRun) -> PlaceLists:
    """The list under the timetable's own spelling of the stations that both have."""
    labels = [station.id for station in found.stations]
    labels += [end for section in found.sections for end in (section.start, section.end)]
    ids: dict[str, str] = {}
    for key in (str.casefold, _letters, _without_code, None):
        free: dict[str, list[str]] = defaultdict(list)
        taken = set(ids.values())
        for station in (station for station in used if station not in taken):
            free[(key or _letters)(station)].append(station)
        for label in dict.fromkeys(label for label in labels if label not in ids):
            word = key(label) if key else _letters(found.codes.get(label, ""))
            if word and len(free[word]) == 1:
                ids[label] = free[word].pop()
    stations = [replace(station, id=ids.get(station.id, station.id)) for station in found.stations]
    route = [call.station for call in longest.calls]
    served = set(route)
    on_route = [station.id for station in stations if station.id in served]
    if on_route in (route, route[::-1]) and not found.sections:
        values = from_the_start([station.km for station in stations])
        stations = [replace(s, km=km) for s, km in zip(stations, values, strict=True)]
    sections = [
        replace(
            section,
            start=ids.get(section.start, section.start),
            end=ids.get(section.end, section.end),
        )
        for section in found.sections
    ]
    return replace(found, stations=stations, sections=sections)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def _without_code(name: str) -> str:
    return _letters(re.sub(r"\[.*|\([A-Z]+\)", "", name))


def place_by_time(km: dict[str, float], runs: Iterable[TableRun]) -> dict[str, float]:
    """A km for stations that the list lacks, from when trains come between two that it has."""
    guesses: dict[str, list[float]] = defaultdict(list)
    for run in runs:
        timed = [call for call in run.calls if call.times_s]
        listed = [k for k, call in enumerate(timed) if call.station in km]
        for before, after in pairwise(listed):
            left_s, start_km = timed[before].times_s[-1], km[timed[before].station]
            span_s = (timed[after].times_s[0] - left_s) % DAY_S
            for call in timed[before + 1 : after]:
                share = ((call.times_s[0] - left_s) % DAY_S + 1) / (span_s + 2)
                if share < 1:
                    guesses[call.station].append(
                        start_km + share * (km[timed[after].station] - start_km)
                    )
    return {station: round(median(values), 3) for station, values in guesses.items()}


def as_one_line(
    listed: Sequence[RawStation], km: dict[str, float], runs: Iterable[TableRun]
) -> list[RawSection]:
    """Sections between neighbours in km, if the list is in that order and the trains keep to it."""
    values = [station.km for station in listed if station.km is not None]
    if values not in (sorted(values), sorted(values, reverse=True)) or len(set(values)) < len(
        values
    ):
        return []
    line = sorted(km, key=km.__getitem__)
    rank = {station: k for k, station in enumerate(line)}
    hops = {
        (min(ranks), max(ranks))
        for run in runs
        for ranks in pairwise(rank[call.station] for call in run.calls if call.station in rank)
    }
    # On branches measured from one origin, stations next in km are never next on a run.
    served = sorted({end for hop in hops for end in hop})
    if 3 * sum(pair not in hops for pair in pairwise(served)) > len(served):
        return []
    return [
        RawSection(start=a, end=b, length_km=round(km[b] - km[a], 3)) for a, b in pairwise(line)
    ]
