"""A new line from a list of its stations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from trainpath.engine.editing.station_list import ListedStation
from trainpath.engine.model import Corridor, InputError, Network, Section, Station, Timetable, fold

USUAL_GAP_KM = 5.0


@dataclass(frozen=True, kw_only=True)
class NewLine:
    stations: Sequence[ListedStation]
    name: str = ""  # empty: its two ends
    tracks: int = 1
    speed_kmh: float = 120.0
    headway_s: int = 180
    stepwise: bool = False  # each distance is from the station before


def with_line(timetable: Timetable, line: NewLine) -> Timetable:
    """Lay out a new line in an empty timetable. What was not listed is inferred."""
    listed = line.stations
    if timetable.network.stations:
        raise InputError("This timetable has stations already. Add more in its tables.")
    if len(listed) < 2:
        raise InputError("A line needs at least two stations, one on each line of the list.")
    _require_distinct(listed)
    kms = _kms(listed, line.stepwise)
    stations = tuple(
        Station(
            id=entry.name,
            name=entry.name,
            tracks=_tracks(entry, line.tracks),
            km=round(km, 3),
            inferred=("tracks",) * (entry.tracks is None and not entry.halt)
            + ("km",) * (entry.km is None),
        )
        for entry, km in zip(listed, kms, strict=True)
    )
    sections = tuple(
        Section(
            start=one.name,
            end=other.name,
            length_km=round(abs(to_km - from_km), 3),
            tracks=line.tracks,
            speed_kmh=line.speed_kmh,
            headway_s=line.headway_s,
            inferred=("length_km",) * (other.km is None or (one.km is None and not line.stepwise)),
        )
        for (one, from_km), (other, to_km) in pairwise(zip(listed, kms, strict=True))
    )
    name = line.name.strip() or f"{listed[0].name} – {listed[-1].name}"
    return replace(
        timetable,
        name=line.name.strip() or timetable.name or name,
        network=Network(stations=stations, sections=sections),
        corridors=(Corridor(name=name, stations=tuple(station.id for station in stations)),),
    )


def _tracks(entry: ListedStation, line_tracks: int) -> int:
    if entry.tracks is not None:
        return entry.tracks
    return line_tracks if entry.halt else max(2, line_tracks)


def _require_distinct(listed: Sequence[ListedStation]) -> None:
    seen: dict[str, ListedStation] = {}
    for entry in listed:
        if (first := seen.setdefault(fold(entry.name), entry)) is not entry:
            raise InputError(
                f"Line {entry.line}: {entry.name} is on line {first.line} too. "
                "Each station needs a name of its own."
            )


def _kms(listed: Sequence[ListedStation], stepwise: bool) -> list[float]:
    """Stations without a distance are spread evenly between those that have one."""
    if stepwise:
        steps_km = (USUAL_GAP_KM if entry.km is None else abs(entry.km) for entry in listed[1:])
        return list(accumulate(steps_km, initial=0.0))
    known = {k: entry.km for k, entry in enumerate(listed) if entry.km is not None} or {0: 0.0}
    steps = [(k, known[k] - known[before]) for before, k in pairwise(known)]
    way = next((1 if step_km > 0 else -1 for _, step_km in steps if step_km), 1)
    for k, step_km in steps:
        if step_km * way < 0:
            raise InputError(
                f"Line {listed[k].line}: the distances turn back at {listed[k].name}. "
                "Put the stations in order, or count each distance from the station before."
            )
    first, last, end = min(known), max(known), len(listed) - 1
    from_zero = way > 0 and known[first] > 0
    known.setdefault(0, 0.0 if from_zero else known[first] - way * USUAL_GAP_KM * first)
    known.setdefault(end, known[last] + way * USUAL_GAP_KM * (end - last))
    at = sorted(known)
    return [float(km) for km in np.interp(range(end + 1), at, [known[k] for k in at])]
