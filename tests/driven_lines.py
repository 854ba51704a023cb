"""Seeded made-up lines with mixed limits, gradients and loads, and how a path fares on them."""

import math
import random
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainpath.engine import Call, Network, Request, Section, Station, Stop, Timetable, Train
from trainpath.engine.model.curves import value_at
from trainpath.engine.physics.driving import drive, drive_flat_out
from trainpath.engine.rules import added_conflicts
from trainpath.engine.simulation import CALM
from trainpath.engine.simulation.simulator import Simulator

START_S = 8 * 3600
TYPES = "freight", "freight", "regional", "intercity", "light-engine"


def driven_case(seed):
    """A line with traffic, and a request that the traffic is in the way of."""
    chance = random.Random(seed)
    network = _network(chance)
    timetable = Timetable(network=network)
    stock = tuple(_varied(chance, one) for one in timetable.stock)
    prices = replace(timetable.prices, temperature_c=chance.choice((15, 15, -15, 30)))
    timetable, ids = replace(timetable, stock=stock, prices=prices), list(network.station_by_id)
    for number in range(16):
        route = ids[:: chance.choice((1, -1))]
        stops = {station for station in route if chance.random() < 0.4}
        left_s, category = START_S + chance.randrange(-1800, 4500), chance.choice(TYPES[1:])
        other = timed(timetable, str(number), category, route, stops, left_s, 1.07)
        extended = timetable.with_trains([replace(other, untouchable=chance.random() < 0.3)])
        if not added_conflicts(timetable, extended):
            timetable = extended
    route, category = ids[:: chance.choice((1, -1))], chance.choice(TYPES)
    return timetable, Request(
        origin=route[0],
        destination=route[-1],
        stops=tuple(Stop(station=at, dwell_s=60) for at in route[1:-1] if chance.random() < 0.2),
        earliest_s=START_S,
        latest_s=START_S + chance.choice((0, 300, 900)),
        category=category,
        mass_t=chance.randrange(600, 2000, 100) if category == "freight" else None,
        supplement_percent=chance.choice((0, 3, 7)),
    )


def timed(timetable, name, category, route, stops, left_s, factor):
    """A train that takes `factor` times as long as flat out, and a minute at each stop."""
    stops = {route[0], *stops, route[-1]}
    calls = tuple(Call(station, 0, 0, station in stops) for station in route)
    train = Train(id=name, name=name, category=category, calls=calls)
    run = drive_flat_out(timetable, train)
    calls, time_s = [Call(route[0], left_s, left_s, True)], left_s
    for station, (first, last) in zip(route[1:], run.legs, strict=True):
        time_s += factor * (run.time_s[last] - run.time_s[first])
        dwell_s, arrival_s = 60 * (station in stops and station != route[-1]), math.ceil(time_s)
        calls.append(Call(station, arrival_s, arrival_s + dwell_s, station in stops, dwell_s))
        time_s = arrival_s + dwell_s if station in stops else time_s
    return replace(train, calls=tuple(calls))


class Outcome(NamedTuple):
    """Of one train on a calm day."""

    off_s: int  # the furthest from any of its times
    energy_kwh: float
    late_among_others_s: int


def simulated(timetable, train_id):
    train = timetable.train(train_id)
    simulator = Simulator(timetable, (train.departure_s, train.arrival_s))
    number = simulator.workings.index((train, 0))
    planned_s = np.array([(call.arrival_s, call.departure_s) for call in train.calls])

    def run(alone):
        day, _ = simulator.run_day(CALM, 0, alone=alone)
        own = day.trains[number]
        calls = day.calls[own["first_call"] : own["last_call"] + 1]
        times_s = np.column_stack([calls["arrival_s"], calls["departure_s"]])
        return times_s - planned_s, float(own["work_j"]) / 3.6e6

    (late_s, energy_kwh), (among_s, _) = run(True), run(False)
    return Outcome(int(np.abs(late_s).max()), energy_kwh, int(among_s.max()))


def energy_error(simulated_kwh, stated_kwh, timetable, train):
    """As a share. Where regeneration cancels most of what is drawn, of a quarter of that."""
    drawn_kwh = drive(timetable, train).supply_kwh.clip(0).sum()
    return abs(simulated_kwh - stated_kwh) / max(abs(stated_kwh), drawn_kwh / 4)


def split(timetable, index, share):
    """The same line, without its trains, and with a timing point inside one section."""
    network = timetable.network
    whole = network.sections[index]
    cut_km = round(share * whole.length_km, 3)

    def beyond(curve, usual):
        later = ((round(km - cut_km, 6), value) for km, value in curve if km > cut_km)
        return ((0.0, value_at(curve, cut_km, usual)), *later)

    near = replace(
        whole,
        end="Cut",
        length_km=cut_km,
        speed_limits=tuple(change for change in whole.speed_limits if change[0] < cut_km),
        gradients=tuple(change for change in whole.gradients if change[0] < cut_km),
    )
    far = replace(
        whole,
        start="Cut",
        length_km=round(whole.length_km - cut_km, 6),
        speed_limits=beyond(whole.speed_limits, whole.speed_kmh),
        gradients=beyond(whole.gradients, whole.gradient_permille),
    )
    sections = (*network.sections[:index], near, far, *network.sections[index + 1 :])
    stations = (*network.stations, Station(id="Cut", name="Cut", tracks=whole.tracks))
    return replace(timetable, network=Network(stations=stations, sections=sections), trains=())


def _network(chance):
    tracks, ids = chance.choice((1, 2)), [f"S{k}" for k in range(chance.randint(4, 9))]
    stations = (Station(id=at, name=at, tracks=tracks + chance.choice((0, 1, 1, 2))) for at in ids)
    sections = [_section(chance, chance.sample(ends, 2), tracks) for ends in pairwise(ids)]
    return Network(stations=tuple(stations), sections=tuple(sections))


def _section(chance, ends, tracks):
    length_km = round(chance.uniform(*chance.choice(((0.3, 1.5), (2, 8), (2, 8), (8, 20)))), 2)

    def changes(values):
        places = {round(chance.uniform(0, 0.95 * length_km), 2) for _ in range(chance.randrange(5))}
        return tuple((km, chance.choice(values)) for km in sorted(places))

    return Section(
        start=ends[0],
        end=ends[1],
        length_km=length_km,
        tracks=tracks,
        speed_kmh=chance.choice((60, 100, 120, 160, 160)),
        gradient_permille=chance.choice((0, 0, 3, -5, 8)),
        speed_limits=changes((40, 60, 80, 100, 160, 160)),
        gradients=changes((-12, -6, -2, 0, 0, 2, 6, 12)),
    )


def _varied(chance, stock):
    """Some regenerate only up to what an electric brake gives."""
    if chance.random() < 0.6:
        return stock
    most_kn = 0.4 * stock.mass_t
    return replace(stock, electric_brake=((0, 0), (15, most_kn), (60, most_kn), (160, most_kn / 3)))
