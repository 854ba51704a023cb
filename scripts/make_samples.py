"""Write the made-up sample timetables. Their paths are laid by trainpath's own search."""

import random
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from trainpath.engine import (
    Corridor,
    HauledResistance,
    Link,
    Network,
    Options,
    Request,
    Section,
    Station,
    Stop,
    Timetable,
    WaitingTrain,
    check,
    insert,
    parse_time,
    save,
)

FOLDER = Path(__file__).resolve().parents[1] / "sample_timetables"
HOUR_S = 3600


def line(name, notes, stations, gradients=None, **section):
    """`stations` holds name, km, tracks and loop length."""
    ids = tuple(row[0] for row in stations)
    network = Network(
        stations=tuple(
            Station(id=place, name=place, km=km, tracks=tracks, loop_length_m=loop_m)
            for place, km, tracks, loop_m in stations
        ),
        sections=tuple(
            Section(
                start=a[0],
                end=b[0],
                length_km=round(b[1] - a[1], 1),
                gradient_permille=(gradients or {}).get(a[0], 0),
                **section,
            )
            for a, b in pairwise(stations)
        ),
    )
    corridor = Corridor(name=f"{ids[0]} – {ids[-1]}", stations=ids)
    return Timetable(name=name, notes=notes, network=network, corridors=(corridor,))


def lay(timetable, name, stops, wanted_s, category, *, dwells_s=None, leeway_s=0, **request):
    """The cheapest path that disturbs nobody, calling at `stops` (the two ends included)."""
    dwells_s = dwells_s or {}
    wish = Request(
        name=str(name),
        origin=stops[0],
        destination=stops[-1],
        stops=tuple(
            Stop(station=s, dwell_s=dwells_s.get(s, dwells_s.get("*", 60))) for s in stops[1:-1]
        ),
        earliest_s=wanted_s - leeway_s,
        wanted_s=wanted_s,
        latest_s=wanted_s + leeway_s,
        category=category,
        supplement_percent=7,
        **request,
    )
    options = Options(method="genetic", allow_yield=False, iterations=12_000, time_limit_s=600)
    # Published, its supplement becomes a margin that a late train can use.
    return replace(insert(timetable, wish, options).train, request=None, supplement_percent=0.0)


def repeated(train, first_number, shifts_s):
    for k, shift_s in enumerate(shifts_s):
        calls = tuple(
            replace(c, arrival_s=c.arrival_s + shift_s, departure_s=c.departure_s + shift_s)
            for c in train.calls
        )
        name = str(first_number + 2 * k)
        yield replace(train, id=name, name=name, calls=calls)


def turnrounds(timetable, category, station, min_s):
    """Each train that ends at the station works the next one of its kind that starts there."""
    trains = sorted(
        (t for t in timetable.trains if t.category == category), key=lambda t: t.departure_s
    )
    leaving = [t for t in trains if t.route[0] == station]
    for train in (t for t in trains if t.route[-1] == station):
        onward = next((t for t in leaving if t.departure_s >= train.arrival_s + min_s), None)
        if onward is not None:
            leaving.remove(onward)
            yield Link(
                kind="turnround",
                from_train=train.id,
                from_call=len(train.calls) - 1,
                to_train=onward.id,
                to_call=0,
                min_s=min_s,
            )


def connections(timetable, station, min_s):
    """From each intercity that ends at the station to a regional that leaves soon after."""
    leaving = [t for t in timetable.trains if t.category == "regional" and t.route[0] == station]
    for train in timetable.trains:
        for onward in (
            leaving if train.category == "intercity" and train.route[-1] == station else ()
        ):
            if min_s <= onward.departure_s - train.arrival_s <= 12 * 60:
                yield Link(
                    kind="connection",
                    from_train=train.id,
                    from_call=len(train.calls) - 1,
                    to_train=onward.id,
                    to_call=0,
                    min_s=min_s,
                    passengers=30,
                )


def ready_request(origin, destination, earliest, wanted, latest, **more):
    times_s = {"earliest_s": earliest, "wanted_s": wanted, "latest_s": latest}
    times_s = {key: parse_time(text) for key, text in times_s.items()}
    return Request(origin=origin, destination=destination, **times_s, **more)


def mixed():
    names = """Aldmoor Birchfold Carnwick Dunmere Elmsby Farrowgate Glenholt Harlow_Cross Ivesley
        Juniper_Hill Kestrel_Bridge Larkmoor Millbeck Netherwold Oakhaven Pellam Quarry_End
        Ravensford Saltley_Heath Thornby Ulverdale Vantry Westerlea Yarrow Ashcombe Brackwater
        Coldharbour Deepdale Eastwold Fenmouth Port_Garrow"""
    names = [name.replace("_", " ") for name in names.split()]
    kms = [0, 6, 13, 21, 27, 35, 42, 48, 56, 63, 70, 78, 84, 91, 99, 105]
    kms += [111, 119, 126, 132, 140, 147, 155, 161, 168, 176, 182, 189, 197, 204, 210]
    # Yards at the ends, three larger stations, a loop each way at every other, halts between.
    tracks = {0: 8, 30: 8, 8: 5, 15: 6, 22: 5}
    stations = [
        (
            name,
            km,
            tracks.get(k, 2 if k % 2 else 4),
            None if k in (0, 30) or (k % 2 and k != 15) else 750 if k % 6 == 4 else 1050,
        )
        for k, (name, km) in enumerate(zip(names, kms, strict=True))
    ]
    climbs = {4: 2, 5: 4, 6: 6, 7: 5, 8: 2, 10: -3, 11: -5, 12: -4, 19: 3, 20: 4, 23: -4, 24: -6}
    notes = (
        "Made up: a 210 km double-track line with 31 stations and 70 pairs of trains a day.",
        "Its size and traffic follow the line that Davydov, Dynkin and Chebotarev (2014) describe.",
    )
    gradients = {names[k]: permille for k, permille in climbs.items()}
    timetable = line(
        "Mixed traffic (made up)", notes, stations, gradients, speed_kmh=140, headway_s=240
    )
    heavy = replace(
        timetable.stock_by_id["freight"],
        id="heavy-freight",
        mass_t=4276,
        length_m=950,
        top_speed_kmh=80,
        power_kw=8800,
        start_s=110,
        rotating_mass=0.028,
        cost_per_hour=400,
        resistance=HauledResistance(locomotive_t=276),
    )
    heavy_category = replace(
        timetable.category_by_id["freight"], id=heavy.id, stock=heavy.id, colour="#8C6D31"
    )
    timetable = replace(
        timetable,
        stock=(*timetable.stock, heavy),
        categories=(*timetable.categories, heavy_category),
    )

    chance = random.Random(2014)
    for way, order in enumerate((names, names[::-1])):
        number = 1 + way
        for hour in (6, 11, 16, 20):
            # A packet: two intercities, then a regional.
            for minute, category, stops in (
                (0, "intercity", order[::15]),
                (8, "intercity", [s for s in order if tracks.get(names.index(s))]),
                (16, "regional", [s for k, s in enumerate(order) if k % 2 == 0 or k == 15]),
            ):
                wanted_s = hour * HOUR_S + (minute + 25 * way) * 60
                name = (100 if category == "intercity" else 6000) + number
                dwells_s = {"*": 120 if category == "intercity" else 45}
                train = lay(timetable, name, stops, wanted_s, category, dwells_s=dwells_s)
                timetable, number = timetable.with_trains([train]), number + 2
        # Freight flows nearly twice as thickly in two peaks.
        weights = [1.8 if hour in (2, 3, 4, 13, 14, 15) else 1 for hour in range(24)]
        slots_s = [
            round((hour + part / round(10 * weight)) * 60) * 60
            for hour, weight in enumerate(weights)
            for part in range(round(10 * weight))
        ]
        for k in range(58):
            wanted_s = slots_s[k * len(slots_s) // 58] + 1200 + chance.randint(-4, 4) * 60
            category = heavy.id if chance.random() < 0.25 else "freight"
            ends = order[0], order[-1]
            train = lay(timetable, 2001 + way + 2 * k, ends, wanted_s, category, leeway_s=900)
            timetable = timetable.with_trains([train])
    request = ready_request(names[0], names[-1], "09:30", "10:15", "11:30")
    return replace(timetable, requests=(request,), waiting=tuple(waiting_trains()))


def waiting_trains():
    for name, income, deadline, penalty, ready, category in (
        ("Coal", 2400, "21:00", 1, None, "heavy-freight"),
        ("Timber", 1800, "18:30", 2, None, "freight"),
        ("Scrap", 1200, "22:00", 0.5, None, "freight"),
        ("Cars", 3000, "17:30", 8, None, "freight"),
        ("Grain", 2800, "19:00", 3, None, "heavy-freight"),
        ("Parcels", 4000, "17:15", 20, "13:50", "freight"),
        ("Reefers", 3500, "17:20", 12, "14:00", "freight"),
    ):
        yield WaitingTrain(
            name=name,
            income=income,
            deadline_s=parse_time(deadline),
            penalty_per_min=penalty,
            ready_s=ready and parse_time(ready),
            category=category,
        )


def single():
    stations = [
        ("Wexcombe", 0, 4, None),
        ("Linden Halt", 5.5, 1, None),
        ("Marlpit", 12, 2, 650),
        ("Otterburn Mill", 19, 1, None),
        ("Stonyford", 26, 2, 750),
        ("Heron Lake", 33.5, 2, 400),
        ("Tarnside", 41, 3, 750),
        ("Foxglove Halt", 47, 1, None),
        ("Cragg End", 54, 2, 650),
        ("Bramblewick", 62, 2, 750),
        ("High Averley", 70, 4, None),
    ]
    names = [row[0] for row in stations]
    notes = ("Made up: a 70 km single-track line with loops, an hourly regional and some freight.",)
    gradients = {"Stonyford": 4, "Heron Lake": 6, "Foxglove Halt": 8, "Cragg End": 5}
    timetable = line(
        "Single track (made up)", notes, stations, gradients, tracks=1, speed_kmh=100, headway_s=240
    )
    for number, stops, minute in ((7101, names, 5), (7102, names[::-1], 20)):
        train = lay(
            timetable,
            number,
            stops,
            6 * HOUR_S + minute * 60,
            "regional",
            dwells_s={"*": 30},
            leeway_s=0 if number % 2 else 600,
        )
        timetable = timetable.with_trains(
            repeated(train, number, range(-HOUR_S, 17 * HOUR_S, HOUR_S))
        )
    for number, time in (
        (5201, "03:30"),
        (5202, "07:40"),
        (5203, "12:30"),
        (5204, "15:40"),
        (5205, "19:30"),
        (5206, "23:20"),
    ):
        ends = (names[0], names[-1]) if number % 2 else (names[-1], names[0])
        train = lay(
            timetable,
            number,
            ends,
            parse_time(time),
            "freight",
            leeway_s=1500,
            mass_t=1200,
            length_m=500,
        )
        timetable = timetable.with_trains([train])
    links = [
        link
        for end in (names[0], names[-1])
        for link in turnrounds(timetable, "regional", end, 360)
    ]
    request = ready_request(
        names[0], names[-1], "09:00", "09:30", "11:00", mass_t=1200, length_m=500
    )
    return replace(timetable, links=tuple(links), requests=(request,))


def utrecht():
    stations = [
        ("Utrecht", 0, 6, None),
        ("Lunetten", 3.6, 2, None),
        ("Houten", 7.6, 2, None),
        ("Houten Castellum", 9.6, 4, 750),
        ("Culemborg", 18.2, 2, None),
        ("Geldermalsen", 26, 5, 750),
        ("Zaltbommel", 34.6, 2, None),
        ("Den Bosch", 48.2, 6, None),
    ]
    names = [row[0] for row in stations]
    notes = (
        "Made up: the times, distances, track counts and train numbers are not the real ones.",
        "Stations, hourly pattern and least dwells follow Quaglietta, Corman and Goverde (2013).",
    )
    timetable = line(
        "Utrecht – Den Bosch (made-up times)", notes, stations, speed_kmh=140, headway_s=120
    )
    dwells_s = {"*": 24, "Geldermalsen": 240}
    back = names[::-1]
    for number, stops, minute, category, every_s in (
        (801, names[::7], 0, "intercity", 900),
        (802, back[::7], 7, "intercity", 900),
        (16001, names, 5, "regional", 1800),
        (16002, back, 2, "regional", 1800),
        (6001, names[:6], 20, "regional", 1800),
        (6002, back[2:], 36, "regional", 1800),
    ):
        train = lay(timetable, number, stops, 6 * HOUR_S + minute * 60, category, dwells_s=dwells_s)
        first, *middle, last = train.calls
        if first.station != "Geldermalsen":
            first = replace(first, arrival_s=first.departure_s - 120, min_dwell_s=120)
        if last.station != "Geldermalsen":
            last = replace(last, departure_s=last.arrival_s + 120, min_dwell_s=120)
        train = replace(train, calls=(first, *middle, last))
        timetable = timetable.with_trains(repeated(train, number, range(0, 16 * HOUR_S, every_s)))
    links = tuple(turnrounds(timetable, "regional", "Geldermalsen", 240))
    links += tuple(connections(timetable, "Den Bosch", 180))
    request = ready_request(names[0], names[-1], "09:00", "09:30", "10:00")
    return replace(timetable, links=links, requests=(request,))


if __name__ == "__main__":
    for make in (single, utrecht, mixed):
        sample = make()
        if conflicts := check(sample):
            raise SystemExit(f"{make.__name__}: {conflicts[0].place}: {conflicts[0].text}")
        save(sample, FOLDER / f"{make.__name__}.trainpath")
        print(f"{make.__name__}: {len(sample.trains)} trains")
