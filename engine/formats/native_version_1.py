"""Opening a file of format version 1, whose times were made for simpler rules.

Those ran each section at one speed, with a fixed time for a start and for a stop. Turning stock
took no track, and any number of trains fitted a section. What they allowed and today's rules do
not is inherited. What they forbade stays a conflict.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from trainpath.engine.model import (
    DavisResistance,
    HauledResistance,
    InheritedConflict,
    Network,
    RollingStock,
    Timetable,
    Train,
)
from trainpath.engine.model.stock import GRAVITY_MS2
from trainpath.engine.rules import Conflict, check
from trainpath.engine.rules.occupation import apart_s, passage
from trainpath.engine.rules.runs import (
    disturbance_conflicts,
    restriction_conflicts,
    running_conflicts,
)
from trainpath.engine.rules.scope import Scope

Key = tuple[str, tuple[tuple[str, int], ...]]  # a conflict's kind, and its train and call

_IN_A_STATION = "station", "loop-length"
# What a file without stock of its own had: t, km/h, kW, s to start, s to stop, and resistance.
_USUAL_STOCK: dict[str, tuple[int, int, int, int, int, HauledResistance | DavisResistance]] = {
    "freight": (1800, 100, 5600, 120, 60, HauledResistance(locomotive_t=120)),
    "regional": (160, 140, 2600, 30, 20, DavisResistance(a=1.3, b=0.008, c=0.00028)),
    "intercity": (480, 160, 6400, 60, 40, DavisResistance(a=1.2, b=0.007, c=0.00017)),
    "light-engine": (86, 100, 5600, 20, 20, DavisResistance(a=2.4, b=0.011, c=0.00035)),
}


def upgraded(timetable: Timetable, *, has_stock: bool) -> Timetable:
    """The same timetable, which also inherits the conflicts that only today's rules find."""
    then = (
        timetable if has_stock else replace(timetable, stock=tuple(map(_as_then, timetable.stock)))
    )
    known_s = {(each.kind, each.calls): each.shortfall_s for each in timetable.inherited}
    now_s: dict[Key, int] = {}
    real: set[Key] = set()
    for conflict, short_then_s in (*_judged(timetable, then), *_occupying(timetable)):
        key = conflict.kind, tuple((party.train, party.call) for party in conflict.parties)
        now_s[key] = max(conflict.shortfall_s, now_s.get(key, 0))
        if short_then_s > known_s.get(key, 0):
            real.add(key)
    new = {
        key: InheritedConflict(kind=key[0], calls=key[1], shortfall_s=short_s)
        for key, short_s in now_s.items()
        if key not in real and short_s > known_s.get(key, 0)
    }
    if not new:
        return timetable
    kept = (each for each in timetable.inherited if (each.kind, each.calls) not in new)
    return replace(timetable, inherited=(*kept, *new.values()))


def _judged(now: Timetable, then: Timetable) -> Iterator[tuple[Conflict, int]]:
    """Each conflict that rests on a running time, and by how much it was one in version 1."""

    def leg_of(conflict: Conflict) -> tuple[Train, int]:
        return now.train(conflict.parties[0].train), conflict.parties[0].call

    for conflict in running_conflicts(Scope(now, None)):
        yield conflict, _too_quick_s(then, *leg_of(conflict))
    for speed_kmh in sorted({item.speed_kmh for item in now.restrictions if item.speed_kmh}):
        alike = tuple(item for item in now.restrictions if item.speed_kmh == speed_kmh)
        for conflict in restriction_conflicts(Scope(replace(now, restrictions=alike), None)):
            yield conflict, _too_quick_s(then, *leg_of(conflict), speed_kmh)
    for conflict in disturbance_conflicts(Scope(now, None)):
        yield conflict, max(_unanswered_s(then, *leg_of(conflict)), default=0)


def _occupying(now: Timetable) -> Iterator[tuple[Conflict, int]]:
    """The same for the conflicts over tracks that the file does not inherit already."""
    conflicts = [conflict for conflict in check(now) if not conflict.inherited]
    crowds = [c for c in conflicts if c.kind in _IN_A_STATION]
    then = [c for c in check(_lax(now)) if c.kind in _IN_A_STATION] if crowds else []
    real = [{party[:2] for party in c.parties} for c in then if not c.inherited]
    for conflict in crowds:
        parties = {party[:2] for party in conflict.parties}
        yield conflict, conflict.shortfall_s * any(known <= parties for known in real)
    for conflict in conflicts:
        if conflict.kind in ("section-full", "reversal"):
            yield conflict, 0
        elif conflict.kind == "following":
            yield conflict, _too_close_s(now, conflict)


def _lax(timetable: Timetable) -> Timetable:
    """With stations in which today's rules are those of version 1."""
    network = Network(
        stations=tuple(replace(each, crossover=True) for each in timetable.network.stations),
        sections=tuple(replace(each, block_length_m=None) for each in timetable.network.sections),
    )
    links = tuple(replace(link, stabled=True) for link in timetable.links)
    return replace(timetable, network=network, links=links)


def _too_close_s(timetable: Timetable, conflict: Conflict) -> int:
    """Version 1 took a braking distance, a block and a train at the lower permitted speed."""
    section = timetable.network.section(*conflict.stations)
    uses = [passage(timetable.train(train), k, shift_s) for train, k, shift_s in conflict.parties]
    shortfalls_s = []
    for first, second in uses, uses[::-1]:
        pair = first.train.category, second.train.category
        stated_s = [p.headway_s for p in section.pair_headways if (p.leader, p.follower) == pair]
        needed_s = stated_s[0] if stated_s else section.headway_s
        if not stated_s and section.block_length_m is not None:
            leader, follower = timetable.stock_of(first.train), timetable.stock_of(second.train)
            own_ms = min(section.speed_kmh, follower.top_speed_kmh) / 3.6
            gap_m = own_ms**2 / (2 * follower.braking_ms2) + leader.length_m
            gap_m += section.block_length_m
            needed_s = min(3600, math.ceil(gap_m / min(own_ms, leader.top_speed_kmh / 3.6)) + 20)
        shortfalls_s.append(needed_s - apart_s(first, second))
    return min(shortfalls_s)


def _unanswered_s(timetable: Timetable, train: Train, k: int) -> Iterator[int]:
    call = train.calls[k]
    for delay in timetable.delays:
        if (delay.train, delay.call) == (train.id, k):
            yield delay.shortfall_s(call)
            held = delay.kind == "departure" and delay.delay_s > timetable.stock_of(train).stop_s
            yield int(held and k > 0 and not call.stands)
    for slow in timetable.slow_trains:
        if slow.train == train.id and slow.covers(k) and k + 1 < len(train.calls):
            yield _too_quick_s(timetable, train, k, slow.speed_kmh)


def _too_quick_s(timetable: Timetable, train: Train, k: int, limit_kmh: float | None = None) -> int:
    """Version 1's rule for the section after a call, or for a speed restriction on it."""
    call, following = train.calls[k : k + 2]
    section = timetable.network.section(call.station, following.station)
    stock = timetable.stock_of(train)
    if limit_kmh is not None:
        free_s = math.ceil(section.length_km * 3600 / limit_kmh - 1e-6)
    else:
        kmh = min(section.speed_kmh, _balancing_kmh(stock, section.gradient_from(call.station)))
        factor = 1 + train.supplement_percent / 100
        free_s = math.ceil(section.length_km * 3600 / kmh * factor - 1e-6)
        if call.proven_run_s is not None:
            booked_s = stock.start_s * call.stop + stock.stop_s * following.stop
            free_s = min(free_s, call.proven_run_s - booked_s)
    needed_s = free_s + stock.start_s * call.stands + stock.stop_s * following.stands
    return needed_s - (following.arrival_s - call.departure_s)


@lru_cache(maxsize=4096)
def _balancing_kmh(stock: RollingStock, gradient_permille: float) -> float:
    kmh = stock.top_speed_kmh
    while kmh > 10 and stock.power_kw is not None:
        drag_n_per_kn = stock.resistance_n_per_kn(kmh) + gradient_permille
        if stock.mass_t * GRAVITY_MS2 * drag_n_per_kn * kmh / 3600 <= stock.power_kw:
            break
        kmh -= 1
    return kmh


def _as_then(stock: RollingStock) -> RollingStock:
    if stock.id not in _USUAL_STOCK:
        return stock
    mass_t, top_speed_kmh, power_kw, start_s, stop_s, resistance = _USUAL_STOCK[stock.id]
    return replace(
        stock,
        mass_t=mass_t,
        top_speed_kmh=top_speed_kmh,
        power_kw=power_kw,
        start_s=start_s,
        stop_s=stop_s,
        resistance=resistance,
    )
