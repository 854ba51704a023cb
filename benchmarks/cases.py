"""The timetables and seeded requests that the search benchmarks share."""

import datetime
import random
import statistics
import sys
from dataclasses import replace
from pathlib import Path

from trainpath.engine import Corridor, Network, Request, find_station, load

ROOT = Path(__file__).resolve().parents[1]
CALTRAIN = ROOT.parent / "shared/timetables/gtfs/caltrain_2023.zip"
REQUESTS = 50
TYPES = ("freight", "freight", "regional", "intercity", "light-engine")

# The judge and the random lines live with the tests.
sys.path.append(str(ROOT / "tests"))


def lines():
    """Name, timetable and the two ends of its line."""
    mixed = load("sample:mixed")
    for name, timetable in ("mixed", mixed), ("single", load("sample:single")):
        yield name, timetable, _ends(timetable)
    if CALTRAIN.exists():
        caltrain = load(CALTRAIN, date=datetime.date(2023, 11, 7))
        ends = (find_station(caltrain.network, name).id for name in ("San Francisco", "San Jose"))
        yield "Caltrain", caltrain, tuple(ends)
    else:
        print(f"Caltrain is left out: there is no {CALTRAIN.name} in ../shared.\n")
    long = end_to_end(mixed, 10)
    yield "mixed × 10", long, _ends(long)


def _ends(timetable):
    stations = timetable.corridors[0].stations
    return stations[0], stations[-1]


def end_to_end(timetable, copies):
    """So many copies of a line in a row, each with its own copy of the trains."""
    first, last = _ends(timetable)

    def place(station, copy):
        return f"{last} {copy - 1}" if station == first and copy else f"{station} {copy}"

    stations, sections, trains = {}, [], []
    for copy in range(copies):
        for station in timetable.network.stations:
            name = place(station.id, copy)
            # Where two copies meet, the yard of each is there.
            tracks = station.tracks * (2 if name in stations else 1)
            stations[name] = replace(station, id=name, name=name, km=None, tracks=tracks)
        for section in timetable.network.sections:
            ends = {"start": place(section.start, copy), "end": place(section.end, copy)}
            sections.append(replace(section, **ends))
        for train in timetable.trains:
            calls = tuple(replace(call, station=place(call.station, copy)) for call in train.calls)
            name = f"{train.name}/{copy}"
            trains.append(replace(train, id=name, name=name, calls=calls))
    return replace(
        timetable,
        network=Network(stations=tuple(stations.values()), sections=tuple(sections)),
        corridors=(Corridor(name="Whole line", stations=tuple(stations)),),
        trains=tuple(trains),
        requests=(),
    )


def requests(ends, count=REQUESTS):
    """Over the whole line, either way, wanted between 05:00 and 23:00, give or take an hour."""
    chance = random.Random(2006)
    for _ in range(count):
        origin, destination = chance.sample(ends, 2)
        wanted_s = 60 * chance.randrange(5 * 60, 23 * 60)
        yield Request(
            origin=origin,
            destination=destination,
            earliest_s=wanted_s - 3600,
            wanted_s=wanted_s,
            latest_s=wanted_s + 3600,
            category=chance.choice(TYPES),
        )


def percentile(values, share):
    return statistics.quantiles(values, n=100, method="inclusive")[share - 1]


def table(header, rows):
    print(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
