"""Taking infrastructure from maps: France's line speeds, Cologne's tracks, and big extracts.

Usage: maps.py [france] [cologne] [stream] [--pictures FOLDER].

France: the regional feed of 2019-09-18 with the lines of 2019. A section counts as matched if it
gets a route on the map. A trip is a coach if the id of one of its stops holds `Car TER`, and a
section is coach-only if no other trip runs over it, on that day or on those around it. The spot
checks are ten matched rail sections drawn by lot, and the picture of the worst has the longest
detours and the largest changes of speed.

Cologne: the made-up service of tests/cologne.py.

Stream: made-up extracts of roads and railways, with ids spread up to 13 billion as real ones
are. Each is read, and its graph of tracks built, in a process of its own. Memory is that
process's peak.
"""

import csv
import io
import random
import re
import resource
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import osmium
from cases import ROOT, table
from cologne import cologne_feed
from made_up_maps import mapped

from trainpath.engine import load
from trainpath.engine.formats.maps.graph import TrackGraph
from trainpath.engine.formats.maps.matching import Matches
from trainpath.engine.formats.maps.published import ends_of
from trainpath.engine.formats.maps.reading import read_map
from trainpath.engine.formats.maps.report import section_text, station_text
from trainpath.engine.formats.options import ReadOptions

FOLDER = ROOT.parent / "shared/infrastructure"
FEED, LINES = FOLDER / "sncf_ter_gtfs_2019.zip", FOLDER / "sncf_line_speeds.geojson.zip"
COLOGNE = FOLDER / "cologne-railway.osm.pbf"
NODES_A_WAY, HIGHEST_ID = 10, 13_000_000_000


def coach_trips():
    with zipfile.ZipFile(FEED) as archive:
        name = min((n for n in archive.namelist() if n.endswith("stop_times.txt")), key=len)
        rows = csv.DictReader(io.TextIOWrapper(archive.open(name), "utf-8-sig"))
        return {row["trip_id"] for row in rows if "Car TER" in row["stop_id"]}


def matched(timetable, path):
    drawing = read_map(path, ReadOptions())
    graph = TrackGraph(drawing)
    return drawing, graph, Matches(graph, timetable, ReadOptions().progress)


def draw(path, timetable, drawing, graph, matches, plans):
    import map_pictures

    names = {timetable.network.place_name(s): point for s, point in matches.places.points.items()}
    map_pictures.draw(path, drawing, graph, names, plans)


def section_plan(before, after, matches, ends):
    route, (one, other) = matches.routes[ends], (matches.places.points[end] for end in ends)
    texts = (
        " → ".join(section_text(each.network.section(*ends), topic) for each in (before, after))
        for topic in ("length", "speed")
    )
    caption = f"{before.network.place_name(*ends)}\n{'; '.join(texts)}"
    return (
        caption,
        (one + other) / 2,
        1.1 * route.length_m + 500,
        [route, matches.routes_back[ends]],
    )


def france(pictures):
    reports = []
    began_s, began_cpu_s = time.perf_counter(), time.process_time()
    after = load(FEED, date="2019-09-18", choices={"map": str(LINES)}, mapped=reports.append)
    seconds, cpu_s = time.perf_counter() - began_s, time.process_time() - began_cpu_s
    began_cpu_s = time.process_time()
    before = load(FEED, date="2019-09-18")
    print(f"Import and map: {seconds:.0f} s, {cpu_s:.0f} s of CPU. ", end="")
    print(f"The import alone: {time.process_time() - began_cpu_s:.0f} s of CPU.\n")
    drawing, graph, matches = matched(before, LINES)
    coaches, network = coach_trips(), before.network
    trains = [t for t in before.trains if re.match(r"\w+", t.id)[0] not in coaches]
    rail = {ends_of(network.section(*pair)) for t in trains for pair in pairwise(t.route)}
    every = set(map(ends_of, network.sections))
    rows = [
        [
            name,
            f"{len(group):,}",
            f"{(hit := len(group & matches.routes.keys())):,}",
            f"{hit / len(group):.1%}",
        ]
        for name, group in (("all", every), ("with a train", rail), ("coach-only", every - rail))
        if group
    ]
    table(["sections", "count", "matched", "share"], rows)
    print(*reports[0].notes(), sep="\n")
    for name, each in ("before", before), ("after", after):
        involved = {train for conflict in each.inherited for train, _ in conflict.calls}
        count = sum(train.day == 0 and train.id in involved for train in each.trains)
        print(
            f"Inherited conflicts {name}: {len(each.inherited):,}, of {count} of the day's trains."
        )
    if pictures is None:
        return

    def detour(ends):
        return matches.routes[ends].length_m / np.linalg.norm(
            np.subtract(*map(matches.places.points.get, ends))
        )

    def speed_change(ends):
        return after.network.section(*ends).speed_kmh / network.section(*ends).speed_kmh

    by_speed = sorted(matches.routes, key=speed_change)
    for name, chosen in (
        ("spot-checks", random.Random(1).sample(sorted(rail & matches.routes.keys()), 10)),
        ("worst", [*sorted(matches.routes, key=detour)[-4:], *by_speed[:4], *by_speed[-4:]]),
        ("coach-only", sorted(matches.routes.keys() - rail, key=detour)[-8:]),
    ):
        if plans := [section_plan(before, after, matches, ends) for ends in chosen]:
            draw(pictures / f"france-{name}.png", before, drawing, graph, matches, plans)


def cologne(pictures):
    with tempfile.TemporaryDirectory() as folder:
        before = load(source := cologne_feed(Path(folder, "feed")))
        began_cpu_s = time.process_time()
        after, report = mapped(source, COLOGNE)
    print(f"{time.process_time() - began_cpu_s:.1f} s of CPU.", *report.notes(), sep="\n")
    network = after.network
    topics = "length", "line tracks", "speed", "signals"
    rows = [
        [network.place_name(s.start, s.end), *(section_text(s, topic) for topic in topics)]
        for s in network.sections
    ]
    table(["section", *topics], rows)
    topics = "station tracks", "loop length", "crossover", "reversal"
    rows = [[s.name, *(station_text(s, topic, {}) for topic in topics)] for s in network.stations]
    table(["station", *topics], rows)
    if pictures is not None:
        drawing, graph, matches = matched(before, COLOGNE)
        lines = [section_plan(before, after, matches, ends) for ends in matches.routes]
        yards = [
            (", ".join(row), matches.places.points[s.id], 900, [])
            for s, row in zip(network.stations, rows, strict=True)
        ]
        for name, plans in ("sections", lines), ("stations", yards):
            draw(pictures / f"cologne-{name}.png", before, drawing, graph, matches, plans)


def write_extract(path, nodes, railway_nodes):
    """Every so many ways of ten nodes is a railway. As text first, which is much quicker."""
    step, every = HIGHEST_ID // nodes, nodes // railway_nodes
    chance, batch = np.random.default_rng(1), 100_000
    with osmium.SimpleWriter(path) as writer:

        def add(lines):
            osmium.apply(
                osmium.io.Reader(osmium.io.FileBuffer("".join(lines).encode(), "opl")), writer
            )

        for first in range(0, nodes, batch):
            places = (np.array([8, 50]) + np.cumsum(chance.normal(0, 1e-3, (batch, 2)), 0)).tolist()
            add(f"n{1 + n * step} x{x:.7f} y{y:.7f}\n" for n, (x, y) in enumerate(places, first))
        for first in range(0, nodes, batch):
            add(
                f"w{1 + n} T{'highway=road' if n // NODES_A_WAY % every else 'railway=rail'} "
                f"N{','.join(f'n{1 + k * step}' for k in range(n, n + NODES_A_WAY))}\n"
                for n in range(first, first + batch, NODES_A_WAY)
            )


def read_extract(path, railway_nodes):
    def peak_mb():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    idle_mb, began_s = peak_mb(), time.process_time()
    drawing = read_map(path, ReadOptions())
    assert len(drawing.points) == railway_nodes
    TrackGraph(drawing)
    return f"{time.process_time() - began_s:.1f}", f"{idle_mb:.0f}", f"{peak_mb():.0f}"


def apart(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def stream(_):
    rows = []
    for millions, railway_nodes in (2, 200_000), (10, 200_000), (50, 200_000), (10, 2_000_000):
        nodes = millions * 1_000_000
        with tempfile.TemporaryDirectory() as folder:
            apart(write_extract, path := Path(folder, "made-up.osm.pbf"), nodes, railway_nodes)
            sizes = nodes, nodes // NODES_A_WAY, railway_nodes, path.stat().st_size // 1_000_000
            rows.append([*map("{:,}".format, sizes), *apart(read_extract, path, railway_nodes)])
    table(["nodes", "ways", "railway nodes", "file, MB", "CPU, s", "MB before", "peak MB"], rows)


def main():
    words = sys.argv[1:]
    pictures = Path(words[words.index("--pictures") + 1]) if "--pictures" in words else None
    parts = {"stream": stream, "cologne": cologne, "france": france}
    for name in [name for name in parts if name in words] or parts:
        if name == "stream" or FOLDER.is_dir():
            parts[name](pictures)
        else:
            print(f"{name}: skipped, since ../shared is absent.")


if __name__ == "__main__":
    main()
