"""What spreading spare time saves, and what ordering gains over first come, first served.

`mixed` was laid by the least-cost search, so it has little left to save. "Flat out" is the same day
as a planner might draw it: each freight train in turn is laid again with energy free of charge,
leaving as before, so that it runs as fast as it may and waits where it must.

Each yard holds 12 made-up trains, for the two hours from a random time. Incomes are from 1,500 to
4,000, penalties from 0.5 to 15 a minute, and deadlines from 3 to 6 hours after the span begins.
"""

import random
import statistics
import time
from dataclasses import replace

from cases import ROOT, table

from trainpath.engine import (
    FlowSettings,
    Options,
    Request,
    WaitingTrain,
    insert,
    load,
    order_trains,
    save_energy,
    study_flow,
)
from trainpath.engine.analysis.flow.study import is_freight
from trainpath.engine.cost import price_run
from trainpath.engine.insertion import warm_up

JAVA = ROOT.parent / "shared/timetables/fpl/indonesia_cikampek.xml"
YARDS = 30


def flat_out(timetable):
    hurried = replace(timetable, prices=replace(timetable.prices, energy_per_kwh=0))
    for train in (t for t in timetable.trains if is_freight(timetable, t)):
        others = replace(hurried, trains=tuple(t for t in hurried.trains if t.id != train.id))
        request = Request(
            name=train.name,
            origin=train.route[0],
            destination=train.route[-1],
            earliest_s=train.departure_s,
            latest_s=train.departure_s,
            category=train.category,
        )
        hurried = insert(others, request, Options(method="exact", allow_yield=False)).apply(others)
    return replace(hurried, prices=timetable.prices)


def savings():
    mixed = load("sample:mixed")
    cases = [("mixed", mixed, False), ("mixed, flat out", flat_out(mixed), False)]
    if JAVA.exists():
        cases.append(("Cikampek, booked stops may go", load(JAVA), True))
    for name, timetable, drop_stops in cases:
        began_s = time.perf_counter()
        found = save_energy(study_flow(timetable), Options(time_limit_s=600), drop_stops=drop_stops)
        yield [
            name,
            f"{len(found.savings)} of {found.considered}",
            sum(saving.stops_removed for saving in found.savings),
            f"{found.saved_kwh:,.0f}",
            f"{found.saved_percent:.1f}",
            f"{time.perf_counter() - began_s:.1f}",
        ]


def waste():
    """By the knock-on law, on the freight trains of `mixed`."""
    flow = study_flow(mixed := load("sample:mixed"))
    freight = [train for train in mixed.trains if is_freight(mixed, train)]
    kwh = sum(price_run(mixed, train).energy_kwh for train in freight)
    stops = sum(t.arrival_s - t.departure_s for t in freight) / 3600 * FlowSettings.stops_per_hour
    own_s = 86_400 / (len(mixed.trains) / 2)
    for name, headway_s in ("its own mean", own_s), ("the paper's peak", flow.safe_headway_s + 270):
        share = stops * (flow.stop_kwh + flow.wasted_kwh(headway_s)) / kwh
        yield [f"{name}, {headway_s / 60:.1f} min", f"{100 * share:.1f}"]


def ordering():
    chance, mixed = random.Random(2014), load("sample:mixed")
    found = []
    for _ in range(YARDS):
        from_s = 60 * chance.randrange(22 * 60)
        yard = tuple(
            WaitingTrain(
                name=f"W{k}",
                income=chance.uniform(1500, 4000),
                deadline_s=from_s + 60 * chance.randrange(180, 360),
                penalty_per_min=chance.uniform(0.5, 15),
            )
            for k in range(12)
        )
        ends = chance.sample(["Aldmoor", "Port Garrow"], 2)
        flow = study_flow(replace(mixed, waiting=yard))
        found.append(order_trains(flow, *ends, (from_s, from_s + 7200)))
    best, gain = (statistics.mean(getattr(f, name) for f in found) for name in ("result", "gain"))
    yield [
        YARDS,
        f"{statistics.mean(f.paths for f in found):.1f}",
        f"{best - gain:,.0f}",
        f"{best:,.0f}",
        f"{100 * gain / (best - gain):.0f}",
        f"{max(f.seconds for f in found):.1f}",
    ]


if __name__ == "__main__":
    warm_up("exact")
    table(["Day", "Trains eased", "Stops removed", "kWh saved", "%", "s"], savings())
    table(["Headway", "Energy lost to unscheduled stops, %"], waste())
    table(["Yards", "Free paths", "First come", "Best order", "Gain, %", "Longest, s"], ordering())
