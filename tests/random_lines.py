"""Seeded made-up railways with a bit of everything, for property tests and benchmarks."""

import datetime
import random
from dataclasses import replace

from trainpath.engine import (
    Call,
    Delay,
    Link,
    Network,
    PairHeadway,
    Request,
    Restriction,
    Section,
    Station,
    Stop,
    Timetable,
    Train,
)
from trainpath.engine.insertion import draft_path
from trainpath.engine.model import validate
from trainpath.engine.model.routes import find_route
from trainpath.engine.rules import added_conflicts, check, inherit_conflicts
from trainpath.engine.rules.checker import close_calls
from trainpath.engine.rules.running import quickest_s

TYPES = ("freight", "regional", "intercity", "light-engine")
_CROWDS = "station", "loop-length"


def random_case(seed, *, most_stations=7, most_trains=10, spread_s=5400, tidy=False):
    """A timetable, a request and a delay (None if there is no train). Unless `tidy`, a third
    of the timetables have inherited conflicts.
    """
    chance = random.Random(seed)
    network = _network(chance, chance.randint(3, most_stations))
    date = chance.choice((None, datetime.date(2026, 3, 11)))
    # Often around midnight, where daily trains meet those of other days.
    start_s = chance.choice((8 * 3600, 86_400 - spread_s // 2, -spread_s // 2))
    # A second source of chance, for what only some railways have.
    rarely = random.Random(f"{seed} occupation")
    timetable = Timetable(network=_equipped(rarely, network, tidy), date=date)
    timetable = replace(timetable, restrictions=_restrictions(chance, network, start_s, spread_s))
    careless = chance.random() < 0.33 and not tidy
    wanted = chance.randint(1, most_trains)
    for number in range(4 * wanted):
        departure_s = start_s + chance.randrange(spread_s)
        if date is None and chance.random() < 0.5:
            departure_s %= 86_400
        train = _train(chance, timetable, str(number), departure_s)
        if timetable.trains and rarely.random() < 0.25:
            train = _returning(rarely, timetable, str(number))
        extended = timetable.with_trains([train])
        if len(timetable.trains) < wanted and (
            careless or not added_conflicts(timetable, extended)
        ):
            timetable = extended
    if careless:
        published = (replace(train, recovery_percent=10) for train in timetable.trains)
        timetable = timetable.with_trains(published)
    timetable = replace(timetable, links=_links(chance, timetable, careless))
    timetable = inherit_conflicts(timetable if careless else with_room_to_turn(timetable))
    validate(timetable)
    return timetable, _request(chance, network, start_s, spread_s), _delay(chance, timetable)


def small_case(seed):
    """A crowded hour on 4 to 7 stations, small enough for the judge to prove an optimum.

    At least 5 other trains run, and the requested train's own best path conflicts with some.
    """
    chance = random.Random(seed)
    while True:
        timetable, request, _ = random_case(
            chance.getrandbits(32), most_trains=12, spread_s=3000, tidy=True
        )
        draft = draft_path(timetable, request)
        in_the_way = added_conflicts(timetable, timetable.with_trains([draft]))
        large = len(timetable.trains) >= 5 and len(draft.calls) >= 4
        if large and in_the_way and not close_calls(timetable, timetable.train_by_id):
            return timetable, request


def _network(chance, count):
    usual_tracks = chance.choice((1, 1, 2, 2, 2, 3, 4))
    sections = []
    for k in range(1, count):
        # Mostly a line, sometimes with a branch.
        ends = [f"S{chance.randrange(k) if chance.random() < 0.15 else k - 1}", f"S{k}"]
        chance.shuffle(ends)
        pair = PairHeadway(
            leader=chance.choice(TYPES), follower=chance.choice(TYPES), headway_s=400
        )
        sections.append(
            Section(
                start=ends[0],
                end=ends[1],
                length_km=round(chance.uniform(2, 12), 1),
                tracks=usual_tracks if chance.random() < 0.85 else chance.choice((1, 2)),
                speed_kmh=chance.choice((80, 120, 160)),
                gradient_permille=chance.choice((0, 0, 4, -6, 12)),
                headway_s=chance.choice((120, 180, 240)),
                pair_headways=(pair,) if chance.random() < 0.2 else (),
                block_length_m=chance.choice((None,) * 6 + (0, 1500)),
                crossing_s=chance.choice((0, 60, 90)),
            )
        )
    stations = tuple(
        Station(
            id=f"S{k}",
            name=f"S{k}",
            tracks=usual_tracks + chance.choice((0, 1, 1, 2)),
            loop_length_m=chance.choice((None, None, 750, 400)),
            reoccupation_s=chance.choice((20, 30, 60)),
        )
        for k in range(count)
    )
    return Network(stations=stations, sections=tuple(sections))


def _equipped(chance, network, tidy):
    """With some signals, stations without crossovers, short sections and inferred gaps."""
    guessed = not tidy and chance.random() < 0.4
    stations = tuple(
        replace(
            station,
            crossover=chance.choice((None,) * 6 + (True, False)),
            inferred=("reoccupation_s",) * guessed,
        )
        for station in network.stations
    )
    sections = []
    for section in network.sections:
        length_km = chance.choice((section.length_km,) * 6 + (0.4, 0.9))
        count = chance.choice((0,) * 9 + (3,))
        signals_km = tuple(round(chance.uniform(0, length_km - 0.1), 1) for _ in range(count))
        sections.append(
            replace(
                section,
                length_km=length_km,
                signals_km=signals_km,
                signals_back_km=signals_km[1:],
                inferred=("headway_s", "crossing_s") * guessed,
            )
        )
    return Network(stations=stations, sections=tuple(sections))


def with_room_to_turn(timetable):
    """Stock for which a station has no track is stabled."""
    while crowded := {t for c in check(timetable) if c.kind in _CROWDS for t in c.trains}:
        standing = [k for k in timetable.links if k.from_train in crowded and not k.stabled]
        if not standing:
            break
        links = (replace(k, stabled=True) if k in standing else k for k in timetable.links)
        timetable = replace(timetable, links=tuple(links))
    return timetable


def _waypoints(chance, network):
    ids = list(network.station_by_id)
    ends = chance.sample(ids, 2) if chance.random() < 0.4 else chance.sample((ids[0], ids[-1]), 2)
    return [ends[0], chance.choice(ids), ends[1]] if chance.random() < 0.1 else ends


def _returning(chance, timetable, name):
    """One that goes back soon after another has arrived, so that its stock may turn."""
    feeder = chance.choice(timetable.trains)
    departure_s = feeder.arrival_s + chance.randint(250, 1500)
    return _train(chance, timetable, name, departure_s, feeder.route[::-1])


def _train(chance, timetable, name, departure_s, route=None):
    route = route or find_route(timetable.network, _waypoints(chance, timetable.network))
    train = Train(
        id=name,
        name=name,
        category=chance.choice(TYPES),
        calls=(),
        untouchable=chance.random() < 0.15,
    )
    first_dwell_s = chance.choice((0, 0, 120))
    calls = [Call(route[0], departure_s - first_dwell_s, departure_s, stop=chance.random() < 0.9)]
    for position, station in enumerate(route[1:], start=1):
        stop = position == len(route) - 1 or chance.random() < 0.35
        stop = stop or route[position - 1] == route[position + 1]
        dwell_s = chance.choice((0, 30, 60, 400)) if stop else chance.choice((0,) * 9 + (200,))
        calls.append(Call(station, 0, dwell_s, stop, min(dwell_s, 45) * stop))
    for k, run_s in enumerate(quickest_s(timetable, replace(train, calls=tuple(calls)))):
        section = timetable.network.section(*route[k : k + 2])
        run_s = round(run_s * chance.choice((1, 1.05, 1.1, 1.3, 1.05, 0.9)))
        track = chance.choice(section.tracks_from(route[k])) if section.tracks > 2 else None
        proven_s = chance.choice((None, run_s, run_s))
        calls[k] = replace(calls[k], line_track=track, proven_run_s=proven_s)
        arrival_s, following = calls[k].departure_s + run_s, calls[k + 1]
        leaves_s = arrival_s + following.departure_s
        calls[k + 1] = replace(following, arrival_s=arrival_s, departure_s=leaves_s)
    return replace(train, calls=tuple(calls))


def _restrictions(chance, network, start_s, spread_s):
    restrictions = []
    for _ in range(chance.choice((0, 0, 1, 2))):
        section, from_s = chance.choice(network.sections), start_s + chance.randrange(spread_s)
        restrictions.append(
            Restriction(
                start=section.start,
                end=section.end,
                from_s=from_s,
                until_s=from_s + chance.randint(300, 2400),
                track=chance.choice((None, chance.randint(1, section.tracks))),
                speed_kmh=chance.choice((None, 20, 50)),
            )
        )
    return tuple(restrictions)


def _links(chance, timetable, careless):
    links = []
    for feeder in timetable.trains:
        for onward in timetable.trains:
            slack_s = onward.departure_s - feeder.arrival_s
            share = 0.9 if onward.route == feeder.route[::-1] else 0.4
            if (60 if careless else 240) <= slack_s < 1800 and chance.random() < share:
                links.append(
                    Link(
                        kind=chance.choice(("turnround", "turnround", "connection")),
                        from_train=feeder.id,
                        from_call=len(feeder.calls) - 1,
                        to_train=onward.id,
                        to_call=0,
                        guaranteed=chance.random() < 0.7,
                    )
                )
    return tuple(links)


def _request(chance, network, start_s, spread_s):
    waypoints = _waypoints(chance, network)
    route = find_route(network, waypoints)
    between = [station for station in route[1:-1] if chance.random() < 0.2]
    earliest_s = start_s + chance.randrange(spread_s)
    latest_s = earliest_s + chance.choice((0, 300, 900, 1800))
    return Request(
        origin=waypoints[0],
        destination=waypoints[-1],
        via=tuple(waypoints[1:-1]),
        stops=tuple(
            Stop(station=station, dwell_s=chance.choice((0, 45, 180))) for station in between
        ),
        earliest_s=earliest_s,
        latest_s=latest_s,
        wanted_s=chance.choice((None, chance.randint(earliest_s, latest_s))),
        timed=chance.choice(("departure", "departure", "arrival")),
        category=chance.choice(TYPES),
    )


def _delay(chance, timetable):
    if not timetable.trains:
        return None
    train = chance.choice(timetable.trains)
    call = chance.randrange(len(train.calls) - 1)
    return Delay(train=train.id, call=call, delay_s=chance.choice((20, 180, 600, 1800)))
