"""Seeded made-up disturbances, for property tests and benchmarks."""

import random
from dataclasses import replace

from trainpath.engine import Delay, Restriction, SlowTrain

KINDS = ("departure", "arrival", "entry", "stop", "slow", "track", "section", "speed")


def disturb(timetable, seed, *, kinds=KINDS, count=1, between_s=None):
    """With `count` more disturbances, all within half an hour of the first.

    Delays are 3 to 30 min. Closures and speed restrictions last 15 to 60 min, and begin within
    5 min before some train enters.
    """
    chance = random.Random(seed)
    legs = [(t, k) for t in timetable.trains if t.day == 0 for k in range(len(t.calls) - 1)]
    for _ in range(count):
        from_s, until_s = between_s or (-(10**9), 10**9)
        train, k = chance.choice(
            [(t, k) for t, k in legs if from_s <= t.calls[k].departure_s <= until_s]
        )
        time_s, kind = train.calls[k].departure_s, chance.choice(kinds)
        between_s = max(from_s, time_s - 900), min(until_s, time_s + 900)
        if kind == "entry" and not time_s - 3600 <= train.departure_s:
            kind = "arrival"
        timetable = _with(timetable, chance, kind, train, k)
    return timetable


def _with(timetable, chance, kind, train, k):
    if kind in ("departure", "arrival", "entry", "stop"):
        call = {"arrival": k + 1, "entry": 0}.get(kind, k)
        delay = Delay(train=train.id, call=call, delay_s=60 * chance.randint(3, 30), kind=kind)
        return replace(timetable, delays=(*timetable.delays, delay))
    if kind == "slow":
        until = min(len(train.calls) - 1, k + chance.randint(1, 6))
        slow = SlowTrain(
            train=train.id, call=k, until_call=until, speed_kmh=chance.choice((30, 40))
        )
        return replace(timetable, slow_trains=(*timetable.slow_trains, slow))
    call = train.calls[k]
    section = timetable.network.section(*train.route[k : k + 2])
    from_s = call.departure_s - chance.randint(0, 300)
    work = Restriction(
        start=section.start,
        end=section.end,
        from_s=from_s,
        until_s=from_s + 60 * chance.randint(15, 60),
        track=(call.line_track or section.usual_track(call.station)) if kind == "track" else None,
        speed_kmh=chance.choice((20, 30, 40)) if kind == "speed" else None,
    )
    return replace(timetable, restrictions=(*timetable.restrictions, work))
