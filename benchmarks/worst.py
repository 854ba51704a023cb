"""Seeded requests on public files, ranked by what would embarrass us, for reading.

Usage: worst.py [--seed N] [--requests N] [--top N] [--show CASE] [PART OF A NAME...].
Each request follows part of a published train's route, as a freight or as that train's category.
"""

import argparse
import random
import time
from typing import NamedTuple

import numpy as np
from cases import ROOT, table
from driven_lines import energy_error, simulated
from public_files import FILES

from trainpath.engine import InputError, Options, Proposal, Request, format_time, insert, load
from trainpath.engine.model.request import parse_stop
from trainpath.engine.physics.driving import drive

FOLDER = ROOT.parent / "shared/timetables"
NAMES = (
    "gtfs/caltrain_2023.zip",
    "gtfs/bart_2019.zip",
    "gtfs/wkd_warsaw.zip",
    "gtfs/amtrak_2021.zip",
    "oudia/obama.oud",
    "oudia/toyoko_2013.oud",
    "qetrc/jinghu.pyetgr",
    "fpl/selketalbahn_1984.fpl",
    "fpl/den_haag_dortmund.fpl",
    "railml/opentrack_zurich_v22.railml",
    "netzgrafik/olten_luzern_2026.json",
)


class Case(NamedTuple):
    name: str
    proposal: Proposal
    measures: dict[str, float]  # more is worse


def request_on(timetable, chance):
    model = chance.choice([train for train in timetable.trains if train.day == 0])
    first = chance.randrange(max(1, len(model.calls) // 3))
    calls = model.calls[first : first + 40]
    freight, wanted_s = chance.random() < 0.6, 60 * chance.randrange(5 * 60, 22 * 60)
    return Request(
        origin=calls[0].station,
        destination=calls[-1].station,
        stops=tuple(parse_stop(c.station) for c in calls[1:-1] if c.stop and not freight),
        category="freight" if freight else model.category,
        earliest_s=wanted_s - 1800,
        wanted_s=wanted_s,
        latest_s=wanted_s + 1800,
    )


def measures_of(proposal, seconds):
    train, after = proposal.train, proposal.apply(proposal.base)
    run, outcome = drive(after, train), simulated(after, train.id)
    at_m, time_s = np.diff(run.at_m[run.legs]).ravel(), np.diff(run.time_s[run.legs]).ravel()
    kwh, passing = proposal.cost.own.energy_kwh, at_m > 2000
    before = proposal.base
    return {
        "s off in the simulator": outcome.off_s,
        "% energy off": 100 * energy_error(outcome.energy_kwh, kwh, after, train),
        "s that a moved train cannot keep": max(
            (
                drive(after, moved).off_s - drive(before, before.train(moved.id)).off_s
                for moved in proposal.trains[1:]
            ),
            default=0,
        ),
        "min for the slowest km": np.max(time_s[passing] / at_m[passing], initial=0) * 1000 / 60,
        "min of the longest wait": max(
            call.departure_s - call.arrival_s - call.min_dwell_s for call in train.calls
        )
        / 60,
        "min of harm": sum(other.longest_delay_s for other in proposal.cost.affected) / 60,
        "Wh a tonne-km": 1e6 * kwh / after.stock_of(train).mass_t / run.at_m[-1],
        "s of search": seconds,
    }


def cases_of(name, asked):
    timetable = load(FOLDER / name, **FILES[name])
    for number in range(asked.requests):
        label = f"{name.split('/')[1]}#{number}"
        if asked.show not in (None, label):
            continue
        request = request_on(timetable, random.Random(f"{asked.seed} {label}"))
        began_s = time.perf_counter()
        try:
            proposal = insert(timetable, request, Options(seed=1, iterations=3000))
        except InputError as error:
            print(f"{label}: {error}")
            continue
        if proposal.status == "none":
            print(f"{label}: {proposal.reason}")
        else:
            label += f" {request.category}"
            yield Case(label, proposal, measures_of(proposal, time.perf_counter() - began_s))


def show(case):
    print(case.name, {name: round(float(value), 1) for name, value in case.measures.items()})
    for step in case.proposal.steps:
        time_s = case.proposal.train.calls[step.call].departure_s
        print(f"  {format_time(time_s)}  {step.place}: {step.text}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--show")
    for flag, default in ("--seed", 1), ("--requests", 20), ("--top", 10):
        parser.add_argument(flag, type=int, default=default)
    asked = parser.parse_args()
    if not FOLDER.exists():
        parser.exit(1, "There is no timetables folder in ../shared.\n")
    parts = [asked.show.split("#")[0]] if asked.show else asked.parts
    names = [name for name in FILES if any(part in name for part in parts)] or NAMES
    cases = [case for name in names for case in cases_of(name, asked)]
    if asked.show:
        for case in cases:
            show(case)
        parser.exit()
    for measure in cases[0].measures if cases else ():
        ranked = sorted(cases, key=lambda case, measure=measure: -case.measures[measure])
        rows = [(case.name, f"{case.measures[measure]:.1f}") for case in ranked[: asked.top]]
        middle = f"{ranked[len(ranked) // 2].measures[measure]:.1f}"
        table(["case", measure], [*rows, (f"median of {len(cases)}", middle)])
