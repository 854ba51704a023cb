"""The first release beside this code, in one run: speed on `mixed`, and what the physics buys.

Usage: release.py [speed] [physics]. It takes the release from git, and runs it in turn with this
code in processes of their own.

For the physics, the release answers seeded requests and saves each timetable. This code opens
those, so stock and line are the same, answers the same requests, and drives both paths in the
simulator with the line to themselves. Lateness is the most at any station.
"""

import datetime
import json
import os
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from cases import CALTRAIN, ROOT, lines, percentile, requests, table
from exact_speed import measure

from trainpath.engine import Options, find_station, insert, load, save
from trainpath.engine.insertion import warm_up

RELEASE = "c1b0bc8"
OPTIONS, REQUESTS, ROUNDS = Options(seed=1, iterations=4000), 30, 3
HEAVY = "single, 2,500 t"
OBAMA = CALTRAIN.parents[1] / "oudia/obama.oud"


def in_tree(tree, job, *arguments):
    """Run one of this file's jobs with that tree's trainpath."""
    command = [sys.executable, __file__, "--job", job, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree / ".typing")}
    return json.loads(subprocess.check_output(command, env=environment).splitlines()[-1])


def drag_ms():
    warm_up("exact")
    _, timetable, ends = next(lines())
    asked = {request.category: request for request in requests(ends)}
    insert(timetable, replace(asked["freight"], mass_t=1000), Options(method="exact"))
    new_ms = []
    for request in asked.values():
        began_s = time.perf_counter()
        insert(timetable, request, Options(method="exact"))
        new_ms.append(1000 * (time.perf_counter() - began_s))
    moves, strips = (cell.split(" / ") for cell in measure(timetable, ends)[4:6])
    return [*map(float, moves + strips), max(new_ms)]


def settled_s():
    warm_up()
    _, timetable, ends = next(lines())
    times_s = []
    for request in requests(ends):
        fresh, began_s = pickle.loads(pickle.dumps(timetable)), time.perf_counter()
        insert(fresh, request, Options(progress=lambda _: None))
        times_s.append(time.perf_counter() - began_s)
    return [statistics.median(times_s), percentile(times_s, 95), max(times_s)]


def speed(release):
    rounds = [[in_tree(tree, "drag_ms") for tree in (release, ROOT)] for _ in range(ROUNDS)]
    columns = [
        [f"{statistics.median(each):.1f}" for each in zip(*own, strict=True)]
        + [f"{each:.2f}" for each in in_tree(tree, "settled_s")]
        for tree, own in zip((release, ROOT), zip(*rounds, strict=True), strict=True)
    ]
    names = [f"{what}, ms: {rank}" for what in ("re-solve", "strip") for rank in ("median", "95 %")]
    names += ["first solve of a new train, with its tables, ms: worst"]
    names += [f"`auto` settled, s: {rank}" for rank in ("median", "95 %", "worst")]
    table(["on `mixed`", "release", "now"], zip(names, *columns, strict=True))


def uneven():
    """The sample `single` without trains, level, and with 160 and 40 km/h in turn."""
    single = load("sample:single")
    sections = tuple(
        replace(section, length_km=(5, 1)[k % 2], speed_kmh=(160, 40)[k % 2], gradient_permille=0)
        for k, section in enumerate(single.network.sections)
    )
    return replace(single, network=replace(single.network, sections=sections), trains=(), links=())


def answers(folder):
    """Save each timetable with its answer. Returns the files by line."""
    own = [(name, load(f"sample:{name}"), None) for name in ("mixed", "single")]
    own += (HEAVY, load("sample:single"), None), ("160 and 40 km/h", uneven(), None)
    if CALTRAIN.exists() and OBAMA.exists():
        caltrain = load(CALTRAIN, date=datetime.date(2023, 11, 7))
        own += ("Caltrain", caltrain, ("San Francisco", "San Jose")), ("Obama", load(OBAMA), None)
    saved = {}
    for name, timetable, names in own:
        stations = timetable.corridors[0].stations
        ends = [find_station(timetable.network, end).id for end in names or ()]
        save(timetable, base := Path(folder, f"{len(saved)}.trainpath"))
        saved[name] = [str(base)]
        for k, request in enumerate(requests(ends or (stations[0], stations[-1]), REQUESTS)):
            if name == HEAVY:
                request = replace(request, category="freight", mass_t=2500)
            if (found := insert(timetable, request, OPTIONS)).status != "none":
                save(found.apply(timetable), path := Path(folder, f"{len(saved)}-{k}.trainpath"))
                saved[name].append([str(path), found.train.id, found.cost.own.energy_kwh])
    return saved


def physics(release, folder):
    from driven_lines import simulated

    rows = []
    for name, (base, *paths) in in_tree(release, "answers", folder).items():
        timetable, results = load(base), {"release": [], "now": []}
        for path, train_id, stated_kwh in paths:
            then = load(path)
            found = insert(timetable, then.train(train_id).request, OPTIONS)
            if found.status == "none":
                print(f"{path} has no path now: {found.reason}")
                continue
            now = found.apply(timetable), found.train.id, found.cost.own.energy_kwh
            sides = {"release": (then, train_id, stated_kwh), "now": now}
            for side, (after, own_id, kwh) in sides.items():
                outcome, train = simulated(after, own_id), after.train(own_id)
                journey_min = (train.arrival_s - train.departure_s) / 60
                results[side].append((kwh, outcome.energy_kwh, journey_min, outcome.off_s))
        for side, own in results.items():
            *means, late_s = zip(*own, strict=True)
            late = f"{statistics.median(late_s):.0f} / {max(late_s)}", sum(s > 5 for s in late_s)
            shown = (f"{statistics.mean(each):.0f}" for each in means)
            rows.append([name, side, len(own), *shown, *late])
    means = ["stated kWh, mean", "driven kWh", "journey, min"]
    table(["line", "", "paths", *means, "s late, median / worst", "over 5 s late"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--job"]:
        print(json.dumps(globals()[sys.argv[2]](*sys.argv[3:])))
        sys.exit()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        if "speed" in (sys.argv[1:] or ["speed"]):
            speed(Path(folder))
        if "physics" in (sys.argv[1:] or ["physics"]):
            physics(Path(folder), folder)
