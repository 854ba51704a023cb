"""Whether proposed paths can be driven: their times and energy against a calm simulated day."""

import datetime
import statistics
import sys

from cases import CALTRAIN, requests, table
from disturbances import disturb
from driven_lines import driven_case, energy_error, simulated

from trainpath.engine import InputError, Options, find_station, insert, load, respond
from trainpath.engine.physics.driving import drive

SEEDS, REQUESTS = 300, 20
OBAMA = CALTRAIN.parents[1] / "oudia/obama.oud"
MOST_S, MOST_ERROR = 5, 0.02


def groups():
    """A name, and timetables with a request each."""
    yield "random lines", [driven_case(seed) for seed in range(SEEDS)]
    lines = [(name, load(f"sample:{name}"), None) for name in ("mixed", "single")]
    if CALTRAIN.exists() and OBAMA.exists():
        caltrain = load(CALTRAIN, date=datetime.date(2023, 11, 7))
        lines += ("Caltrain", caltrain, ("San Francisco", "San Jose")), ("Obama", load(OBAMA), None)
    else:
        print("Caltrain and Obama are left out: they are not in ../shared.\n")
    for name, timetable, names in lines:
        stations = timetable.corridors[0].stations
        ends = stations[0], stations[-1]
        if names:
            ends = tuple(find_station(timetable.network, end).id for end in names)
        yield name, [(timetable, request) for request in requests(ends, REQUESTS)]


def measure(cases):
    """For the new paths and for the trains that they move: seconds off, energy error, lateness."""
    paths, moved = [], []
    for timetable, request in cases:
        try:
            found = insert(timetable, request, Options(seed=1, iterations=2000))
            after = found.apply(timetable)
        except InputError:
            continue
        for train in found.trains:
            new, outcome = train is found.train, simulated(after, train.id)
            stated_kwh = found.cost.own.energy_kwh if new else drive(after, train).energy_kwh
            error = energy_error(outcome.energy_kwh, stated_kwh, after, train)
            (paths if new else moved).append((outcome.off_s, error, outcome.late_among_others_s))
    return paths, moved


def responded(cases):
    """For each train that a response changes, how far the physics is from its new times."""
    found_s = []
    for seed, (timetable, _) in enumerate(cases):
        case = disturb(timetable, seed, between_s=(6 * 3600, 21 * 3600))
        response = respond(case, Options(seed=1, iterations=100))
        after = case.with_trains(response.trains)
        able = (t for t in response.trains if drive(timetable, timetable.train(t.id)).off_s < 2.5)
        found_s += (drive(after, train).off_s for train in able)
    return len(found_s), sum(off_s > MOST_S for off_s in found_s), f"{max(found_s):.0f}"


def summary(results):
    off_s, errors, late_s = zip(*results, strict=True)
    return [
        len(results),
        f"{statistics.median(off_s):.0f}",
        max(off_s),
        f"{100 * statistics.median(errors):.2f}",
        f"{100 * max(errors):.2f}",
        sum(each > MOST_S for each in late_s),
        max(late_s),
    ]


if __name__ == "__main__":
    rows, responses, kept = [], [], True
    for name, cases in groups():
        paths, moved = measure(cases)
        kept &= all(off_s <= MOST_S and error <= MOST_ERROR for off_s, error, _ in paths)
        rows.append([f"{name}: new paths", *summary(paths)])
        rows += [[f"{name}: trains moved", *summary(moved)]] if moved else []
        responses.append([name, *responded(cases)])
    alone = ["s off, median", "worst", "energy off, median %", "worst %"]
    table(["", "trains", *alone, f"over {MOST_S} s late among the others", "worst s"], rows)
    table(["responses", "trains changed", f"over {MOST_S} s off", "worst s"], responses)
    print(f"A new path with the line to itself is to be within {MOST_S} s and {MOST_ERROR:.0%}.")
    sys.exit(not kept)
