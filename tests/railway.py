"""Small made-up railways whose answers can be worked out by hand.

Stations are called A, B, C, ... Sections are 10 km and level, with a 3 min headway and a 1 min
crossing interval. The test stock loses no time in starting or stopping unless asked to, so a
"slow" train (60 km/h) needs 10 min a section and a "fast" one (120 km/h) 5 min. No buffer is
wanted, so a path may keep just the headway.
"""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from string import ascii_uppercase

import pytest

from trainpath.engine.model import (
    Call,
    Category,
    Corridor,
    DavisResistance,
    Delay,
    Network,
    Prices,
    Restriction,
    RollingStock,
    Section,
    Station,
    Timetable,
    Train,
    format_time,
    parse_time,
)

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"needs the public file ../shared/{name}")
    return path


def stock(name, top_speed_kmh, **changes):
    """Without resistance it uses energy only to start, and an hour costs 60: 1 a minute."""
    plain = RollingStock(
        id=name,
        mass_t=100,
        length_m=200,
        top_speed_kmh=top_speed_kmh,
        resistance=DavisResistance(a=0, b=0, c=0),
        start_s=0,
        stop_s=0,
        rotating_mass=0,
        efficiency=1,
        cost_per_hour=60,
    )
    return replace(plain, **changes)


def line(station_tracks, *trains, tracks=2, loop_length_m=None, section=None, **changes):
    """A line with so many tracks in each station, and `tracks` between them."""
    ids = ascii_uppercase[: len(station_tracks)]
    network = Network(
        stations=tuple(
            Station(id=name, name=name, tracks=count, loop_length_m=loop_length_m, km=10.0 * k)
            for k, (name, count) in enumerate(zip(ids, station_tracks, strict=True))
        ),
        sections=tuple(
            Section(**{"start": a, "end": b, "length_km": 10, "tracks": tracks} | (section or {}))
            for a, b in pairwise(ids)
        ),
    )
    plain = Timetable()
    timetable = Timetable(
        name="Test line",
        prices=Prices(buffer_s=0),
        network=network,
        corridors=(Corridor(name="Test line", stations=tuple(ids)),),
        trains=trains,
        stock=(stock("slow", 60), stock("fast", 120), *plain.stock),
        categories=(
            Category(id="slow", stock="slow", passenger=True, lateness_per_min=1),
            Category(id="fast", stock="fast", passenger=True, lateness_per_min=10),
            *plain.categories,
        ),
    )
    return replace(timetable, **changes)


def train(name, run, category="slow", **changes):
    """From text like "A 8:00, B 8:10, C 8:20-8:22, D 8:32": the ends and each span are stops."""
    parts = [part.split() for part in run.split(",")]
    calls = []
    for position, (station, times) in enumerate(parts):
        arrival, dash, departure = times.partition("-")
        stop = bool(dash) or position in (0, len(parts) - 1)
        calls.append(Call(station, parse_time(arrival), parse_time(departure or arrival), stop))
    return Train(id=name, name=name, category=category, calls=tuple(calls), **changes)


def with_call(run, position, **changes):
    calls = list(run.calls)
    calls[position] = replace(calls[position], **changes)
    return replace(run, calls=tuple(calls))


def times(timetable, train_id):
    """A run in the text that `train` reads."""

    def clock(time_s):
        return format_time(time_s, seconds=bool(time_s % 60))

    return ", ".join(
        f"{call.station} {'-'.join(map(clock, sorted({call.arrival_s, call.departure_s})))}"
        for call in timetable.train(train_id).calls
    )


def late(train_id, call, minutes, kind="departure"):
    return Delay(train=train_id, call=call, delay_s=60 * minutes, kind=kind)


def works(from_time, until_time, start="A", end="B", **details):
    from_s, until_s = parse_time(from_time), parse_time(until_time)
    return (Restriction(start=start, end=end, from_s=from_s, until_s=until_s, **details),)
