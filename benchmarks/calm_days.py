"""Whether answers on public files run as planned among all the other trains, on a calm day.

Usage: calm_days.py [--seed N] [--requests N] [--disturbances N] [--show] [PART OF A NAME...].
The counts are for each file. `--show` describes every answer that is off.
"""

import argparse
import random
import sys
from typing import NamedTuple

import numpy as np
from cases import table
from disturbances import disturb
from public_files import FILES
from worst import FOLDER, request_on

from trainpath.engine import InputError, Options, format_time, insert, load, respond
from trainpath.engine.simulation.randomness import CALM
from trainpath.engine.simulation.simulator import Simulator

NAMES = (
    "gtfs/caltrain_2023.zip",
    "gtfs/wkd_warsaw.zip",
    "gtfs/lagos_rail.zip",
    "oudia/obama.oud",
    "fpl/selketalbahn_1984.fpl",
    "fpl/indonesia_cikampek.xml",
    "qetrc/qetrc_sample.pyetgr",
    "gtfs/bart_2019.zip",
)
MOST_S, TRACE_S = 10, 3


class Run(NamedTuple):
    """Of one train on a calm day."""

    off_s: int  # the furthest from any of its times
    first_off: int  # the first call at which it is too far
    halts: int  # on the open line, but for sections in which the plan has it lose time


class Verdict(NamedTuple):
    off_s: int  # of the answer's own trains
    knock_on_s: int  # how much further off any other train is than on a calm day without it
    halted: int  # trains that stand at a signal, and do not on that day
    text: str


def calm_day(timetable, span_s):
    """By train id and shift."""
    simulator = Simulator(timetable, span_s)
    state, trace = simulator.run_day(CALM, 0, trace_every_s=TRACE_S)
    calls, still, runs = state.calls, trace[trace["speed_ms"] == 0], {}
    wrong_s = np.maximum(
        abs(calls["arrival_s"] - calls["planned_arrival_s"]),
        abs(calls["departure_s"] - calls["planned_departure_s"]),
    )
    for number, (train, shift_s) in enumerate(simulator.workings):
        own = slice(state.trains["first_call"][number], state.trains["last_call"][number] + 1)
        at_m, off_s = calls["at_m"][own], wrong_s[own]
        stood_m = np.setdiff1d(still["at_m"][still["train"] == number], at_m)
        legs = np.searchsorted(at_m, stood_m) - 1
        halts = sum(not is_held(train, k) for k in legs.tolist())
        runs[train.id, shift_s] = Run(int(off_s.max()), int(np.argmax(off_s > MOST_S)), halts)
    return runs


def is_held(train, k):
    """Whether the plan has the train lose time in the section after a call."""
    call, following = train.calls[k : k + 2]
    due_s = following.due_arrival_s - call.due_departure_s
    return following.arrival_s - call.departure_s - due_s > MOST_S


def judged(answer, usual):
    before, after = answer.base, answer.apply(answer.base)
    times_s = [
        min(max(call.departure_s, train.departure_s), train.arrival_s)
        for train in answer.trains
        for call in train.calls
        if train.id not in before.train_by_id or call not in before.train(train.id).calls
    ]
    day, changed = calm_day(after, (min(times_s), max(times_s))), {t.id for t in answer.trains}
    own = {key: run.off_s for key, run in day.items() if key[0] in changed}
    others = {k: run.off_s - usual[k[0]].off_s for k, run in day.items() if k[0] not in changed}
    halted = [k for k, run in day.items() if run.halts > (k[0] in usual and usual[k[0]].halts)]

    def told(key):
        train, run = after.train(key[0]), day[key]
        call = train.calls[run.first_off]
        place = f"{after.network.place_name(call.station)} (call {run.first_off})"
        return (
            call.arrival_s,
            f"{train.id} {run.off_s} s, from {place} {format_time(call.arrival_s)}",
        )

    wrong = sorted(told(key) for key, off_s in (own | others).items() if off_s > MOST_S)
    text = "; ".join(each for _, each in wrong[:3]) + "".join(f"; {k[0]} halts" for k in halted[:3])
    return Verdict(max(own.values()), max(others.values(), default=0), len(halted), text)


def answers(timetable, seed, requests, disturbances):
    """Each with its kind and its number. It is None if there is no answer."""
    for number in range(requests):
        request = request_on(timetable, random.Random(f"{seed} {number}"))
        try:
            found = insert(timetable, request, Options(seed=1, iterations=1000))
        except InputError:
            found = None
        yield "requests", number, found if found and found.trains else None
    for number in range(disturbances):
        case = disturb(timetable, 1000 * seed + number, between_s=(6 * 3600, 21 * 3600))
        found = respond(case, Options(seed=1, iterations=30, time_limit_s=60))
        yield "disturbances", number, found if found.status != "none" else None


def measured(name, timetable, arguments):
    usual = {key[0]: run for key, run in calm_day(timetable, (0, 86_400)).items()}
    usual |= dict.fromkeys(timetable.train_by_id.keys() - usual.keys(), Run(MOST_S, 0, 0))
    verdicts = {"requests": [], "disturbances": []}
    counts = arguments.requests, arguments.disturbances
    for kind, number, answer in answers(timetable, arguments.seed, *counts):
        verdict = answer and (judged(answer, usual) if answer.trains else Verdict(0, 0, 0, ""))
        verdicts[kind].append(verdict)
        if arguments.show and (verdict is None or verdict.text):
            print(name, kind, number, verdict or "no answer", flush=True)
    published = sum(run.off_s > MOST_S for run in usual.values())
    for kind, found in verdicts.items():
        if given := [verdict for verdict in found if verdict]:
            yield [
                *(f"{name}: {kind}", len(found), len(given), sum(not v.text for v in given)),
                *(max(v.off_s for v in given), max(v.knock_on_s for v in given)),
                *(sum(v.halted > 0 for v in given), f"{published} of {len(usual)}"),
            ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    for flag, default in ("--seed", 1), ("--requests", 75), ("--disturbances", 30):
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    names = [name for name in FILES for part in arguments.parts if part in name] or NAMES
    rows = [
        row
        for name in names
        for row in measured(name, load(FOLDER / name, **FILES[name]), arguments)
    ]
    header = ["", "cases", "answers", "run as planned", "worst s off", "worst s for another train"]
    table([*header, "with a halt at a signal", "published trains that are off"], rows)
    sys.exit(any(row[2] != row[3] for row in rows))
