"""Made-up timetables, inferred from runs alone.

Stations are letters 10 km apart on one line, unless a test places them otherwise.
"""

from dataclasses import replace
from string import ascii_uppercase

from railway import train

from trainpath.engine.formats.inference import RawCall, RawRun, RawStation, RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.model import format_time, parse_time, validate


def stated(*texts, places=None, **more):
    """Runs as `railway.train` takes them, each alone or with further fields, named from 0.

    `places` has km east and north, or is empty for none.
    """
    runs = []
    for number, text in enumerate(texts):
        text, fields = (text, {}) if isinstance(text, str) else text
        calls = (RawCall(c.station, c.arrival_s, c.departure_s) for c in train("", text).calls)
        runs.append(RawRun(id=str(number), name=str(number), calls=tuple(calls), **fields))
    stations = []
    for name in sorted({call.station for run in runs for call in run.calls}):
        if places:
            east, north = (km / 111.195 for km in places[name])
            stations.append(RawStation(id=name, name=name, latitude=north, longitude=east))
        else:
            km = 10.0 * ascii_uppercase.index(name) if places is None else None
            stations.append(RawStation(id=name, name=name, km=km))
    return RawTimetable(name="Test", stations=tuple(stations), runs=tuple(runs), **more)


def with_tracks(raw, **tracks):
    return replace(raw, stations=tuple(replace(s, tracks=tracks.get(s.id)) for s in raw.stations))


def completed(raw, **overrides):
    timetable = infer(raw, ReadOptions(**overrides))
    validate(timetable)
    return timetable


def inferred(*texts, places=None, date=None, **overrides):
    return completed(stated(*texts, places=places, date=date), **overrides)


def stopping(route, start, run_min=10, dwell_min=0):
    time_s, calls = parse_time(start), []
    for station in route:
        calls.append(f"{station} {format_time(time_s)}-{format_time(time_s + 60 * dwell_min)}")
        time_s += 60 * (run_min + dwell_min)
    return ",".join(calls)


def sections(timetable):
    return sorted("".join(sorted(s.start + s.end)) for s in timetable.network.sections)


def tracks(timetable):
    """Of the sections, in the order of the alphabet."""
    listed = sorted(timetable.network.sections, key=lambda s: sorted((s.start, s.end)))
    return [section.tracks for section in listed]


def station_tracks(timetable):
    return {station.id: station.tracks for station in timetable.network.stations}
