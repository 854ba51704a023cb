"""Write the made-up sample `metro`, of the size of the case of Wong, Yuen, Fung and Leung.

Each line is planned on its own, in the plainest way: a fixed headway from 06:30, the same times for
every train, and the first turnround that is long enough.
"""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

from make_samples import FOLDER, HOUR_S

from trainpath.engine import (
    Call,
    Corridor,
    Journeys,
    Link,
    Network,
    Section,
    Station,
    Timetable,
    Train,
    Walk,
    check,
    save,
)
from trainpath.engine.formats.inference.categories import FURTHER
from trainpath.engine.rules.running import quickest_s

# Name, colour, headway in s, and stations. Together, 134 trains leave in an hour.
LINES = (
    ("Red", "#D55E00", 180, "Northgate Abbey Tannery Exchange Minster Corn_Hall Ropewalk "
     "Harbour Saltings Southpoint"),
    ("Blue", "#0072B2", 200, "Westmead Orchard Gasworks Infirmary Exchange Assembly Museum "
     "Harbour Customs Eastferry"),
    ("Green", "#009E73", 240, "Heathside Quarry Barracks Infirmary Arsenal Minster Theatre "
     "University Foundry Airfield"),
    ("Amber", "#E69F00", 257, "Millpond Weir Tannery Library Assembly University Botanic "
     "Ropewalk Coalyard Marshend"),
)  # fmt: skip
FROM_S, UNTIL_S, LEAST_TURN_S = 6.5 * HOUR_S, 10 * HOUR_S, 120


def network_of(routes, chance):
    lines_at = {s: sum(s in route for route in routes) for route in routes for s in route}
    ends = {route[k] for route in routes for k in (0, -1)}
    stations = (Station(id=s, name=s, tracks=2 * n + (s in ends)) for s, n in lines_at.items())
    sections = (
        Section(start=a, end=b, length_km=chance.randint(9, 19) / 10, speed_kmh=70, headway_s=90)
        for route in routes
        for a, b in pairwise(route)
    )
    interchanges = [s for s, n in lines_at.items() if n > 1]
    return Network(stations=tuple(stations), sections=tuple(sections)), interchanges


def run_from(timetable, line, route, interchanges, start_s):
    stops = tuple(Call(station, 0, 0, True) for station in route)
    draft = Train(id="", name="", category=line, calls=stops, supplement_percent=5)
    calls = [Call(route[0], start_s, start_s, True)]
    for there, least_s in zip(route[1:], quickest_s(timetable, draft), strict=True):
        run_s = 5 * math.ceil(least_s / 5)
        dwell_s = 0 if there == route[-1] else 40 if there in interchanges else 30
        arrival_s = calls[-1].departure_s + run_s
        calls.append(Call(there, arrival_s, arrival_s + dwell_s, True, min(dwell_s, 20)))
    return Train(id="", name="", category=line, line=line, calls=tuple(calls))


def service(timetable, line, headway_s, route, interchanges):
    """The trains of both ways. They turn in 3 min at the far end."""
    trains, links = [], []
    for k, start_s in enumerate(range(round(FROM_S), UNTIL_S, headway_s)):
        out = run_from(timetable, line, route, interchanges, start_s)
        back = run_from(timetable, line, route[::-1], interchanges, out.arrival_s + 180)
        for number, train in (2 * k + 1, out), (2 * k + 2, back):
            name = f"{line[0]}{number:03}"
            trains.append(replace(train, id=name, name=name))
    for k, train in enumerate(trains):
        later = (t for t in trains[k + 1 :: 2] if t.departure_s >= train.arrival_s + LEAST_TURN_S)
        if (onward := next(later, None)) is not None:
            links.append(
                Link(
                    kind="turnround",
                    from_train=train.id,
                    from_call=len(route) - 1,
                    to_train=onward.id,
                    to_call=0,
                    min_s=LEAST_TURN_S,
                )
            )
    return trains, links


def demand(routes, interchanges, chance):
    """Mostly from the suburbs to the centre, and peaking at 08:15. Small flows are left out."""
    stations = list(dict.fromkeys(station for route in routes for station in route))
    homes = {s: chance.uniform(0.5, 1.5) * (0.4 if s in interchanges else 1) for s in stations}
    jobs = {s: chance.uniform(0.5, 1.5) * (1 if s in interchanges else 0.45) for s in stations}
    for origin, destination in permutations(stations, 2):
        size = 40 * homes[origin] * jobs[destination] * chance.lognormvariate(0, 0.5)
        for from_s in range(7 * HOUR_S, round(9.5 * HOUR_S), 900) if size >= 30 else ():
            share = math.exp(-(((from_s + 450 - 8.25 * HOUR_S) / 4500) ** 2))
            yield Journeys(
                origin=origin,
                destination=destination,
                passengers=round(size * share),
                from_s=from_s,
                until_s=from_s + 900,
            )


def metro():
    chance = random.Random(2008)
    routes = [[name.replace("_", " ") for name in names.split()] for *_, names in LINES]
    network, interchanges = network_of(routes, chance)
    stock, category = FURTHER["metro"]
    timetable = Timetable(
        name="Metro (made up)",
        notes=(
            "Made up: four metro lines in the morning peak, with their demand and walking times.",
            "Its size follows the case of Wong, Yuen, Fung and Leung.",
        ),
        network=network,
        corridors=tuple(
            Corridor(name=f"{line[0]} line", stations=tuple(route))
            for line, route in zip(LINES, routes, strict=True)
        ),
        walks=tuple(
            Walk(start=s, end=s, walk_s=chance.choice((20, 45, 60, 90))) for s in interchanges
        ),
        journeys=tuple(demand(routes, interchanges, chance)),
    )
    lines = (replace(category, id=line, colour=colour) for line, colour, *_ in LINES)
    timetable = replace(
        timetable, stock=(stock, *timetable.stock), categories=(*lines, *timetable.categories)
    )
    for (line, _, headway_s, _), route in zip(LINES, routes, strict=True):
        trains, links = service(timetable, line, headway_s, route, interchanges)
        timetable = replace(timetable.with_trains(trains), links=(*timetable.links, *links))
    return timetable, interchanges


if __name__ == "__main__":
    sample, interchanges = metro()
    if conflicts := check(sample):
        raise SystemExit(f"{conflicts[0].place}: {conflicts[0].text}")
    save(sample, FOLDER / "metro.trainpath")
    peak = sum(8 * HOUR_S <= train.departure_s < 9 * HOUR_S for train in sample.trains)
    print(f"metro: {peak} trains in the peak hour, {len(interchanges)} interchanges")
