"""Take a published train out, and ask for it again by its category and stops, others fixed.

Usage: likeness.py [--seed N] [--trains N] [--worst N] [PART OF A NAME...].

The new train is right if it is neither 3 % quicker than the quickest train with those stops, nor
10 % slower than the one taken out. No path is a miss. Every copy of the train goes with it, such as
that of the next day, so its own times inform only what the import fitted to all trains.
"""

import argparse
import random
import re
import statistics
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from cases import ROOT, table
from public_files import FILES

from trainpath.engine import InputError, Options, Request, insert, load
from trainpath.engine.model.request import parse_stop
from trainpath.engine.model.routes import find_route

FOLDER = ROOT.parent / "shared/timetables"
# Made-up examples, single trains and templates of frequencies are no published timetables.
NAMES = [name for name in FILES if not re.search("sample|demo|fpledit|adhoc|cdmx", name)]
LEEWAY_S = 300
VERDICTS = "right", "too quick", "too slow", "no path"


class Case(NamedTuple):
    name: str
    verdict: str
    was_s: int
    quickest_s: int
    now_s: int | None
    reason: str = ""


def journey_s(train):
    return train.arrival_s - train.departure_s


def pattern(train):
    return train.route, tuple(call.stop for call in train.calls)


def without(timetable, train):
    """Less the train, its repeats, and its runs on the days around."""
    gone = {
        other.id
        for other in timetable.trains
        if (other.departure_s - train.departure_s) % 86_400 == 0 and other.route == train.route
    }
    return replace(
        timetable,
        trains=tuple(other for other in timetable.trains if other.id not in gone),
        links=tuple(k for k in timetable.links if not gone & {k.from_train, k.to_train}),
        inherited=tuple(c for c in timetable.inherited if not gone & dict(c.calls).keys()),
    )


def request_for(timetable, train):
    route = train.route
    return Request(
        origin=route[0],
        destination=route[-1],
        via=() if find_route(timetable.network, (route[0], route[-1])) == route else route[1:-1],
        stops=tuple(parse_stop(call.station) for call in train.calls[1:-1] if call.stop),
        category=train.category,
        earliest_s=train.departure_s - LEEWAY_S,
        wanted_s=train.departure_s,
        latest_s=train.departure_s + LEEWAY_S,
    )


def ask_again(timetable, train):
    same = (t for t in timetable.trains if t.route == train.route and pattern(t) == pattern(train))
    was_s, quickest_s = journey_s(train), min(map(journey_s, same))
    try:
        request, options = request_for(timetable, train), Options(method="exact", allow_yield=False)
        proposal = insert(without(timetable, train), request, options)
    except InputError as error:
        return Case(train.name, "no path", was_s, quickest_s, None, str(error))
    if proposal.status == "none":
        return Case(train.name, "no path", was_s, quickest_s, None, proposal.reason)
    now_s = journey_s(proposal.train)
    verdict = "too quick" if now_s < 0.97 * quickest_s else "right"
    verdict = "too slow" if now_s > 1.1 * was_s else verdict
    return Case(train.name, verdict, was_s, quickest_s, now_s)


def cases_of(timetable, seed, count):
    today = [train for train in timetable.trains if train.day == 0]
    sample = random.Random(seed).sample(today, min(count, len(today)))
    return [ask_again(timetable, train) for train in sample]


def row(name, cases):
    counts = Counter(case.verdict for case in cases)
    ratios = [case.now_s / max(1, case.was_s) for case in cases if case.now_s is not None] or [0]
    share = f"{100 * counts['right'] / len(cases):.0f} %"
    misses = (counts[verdict] for verdict in VERDICTS[1:])
    return name, len(cases), share, *misses, f"{statistics.median(ratios):.2f}"


def rows(names, asked):
    every = []
    for name in names:
        cases = cases_of(load(FOLDER / name, **FILES[name]), asked.seed, asked.trains)
        every += cases
        yield row(name, cases)
        misses = (case for case in cases if case.verdict != "right")
        worst = sorted(misses, key=lambda case: -abs((case.now_s or 0) / max(1, case.was_s) - 1))
        for case in worst[: asked.worst]:
            print("   ", *case)
    yield row("all", every)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*")
    for flag, default in ("--seed", 2026), ("--trains", 50), ("--worst", 0):
        parser.add_argument(flag, type=int, default=default)
    asked = parser.parse_args()
    if not FOLDER.exists():
        parser.exit(1, "There is no timetables folder in ../shared.\n")
    names = [name for name in FILES if any(part in name for part in asked.parts)] or NAMES
    table(["file", "trains", *VERDICTS, "median of new / old time"], rows(names, asked))
