"""Cost against time for the four methods. Draws docs/images/cost_against_time.png.

Monte Carlo gets its full 10 s for every request, so this takes about half an hour. It and the
genetic search use one core, so two of theirs run at a time.
Costs are in % over the best that any method found.
"""

import math
import os
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from cases import ROOT, lines, requests, table

from trainpath.engine import Options, insert
from trainpath.engine.insertion import warm_up

LIMIT_S = 10.0
COLOURS = {"auto": "#D55E00", "exact": "#0072B2", "genetic": "#009E73", "montecarlo": "#555555"}
TIMES_S = np.geomspace(0.002, LIMIT_S, 120)


def curves(timetable, method, asked):
    """For each request, the times and costs of ever better paths."""
    # As in the window, the timetable has been searched before.
    insert(timetable, asked[0], Options(method=method, iterations=1))
    found = []
    for request in asked:
        seen = []
        insert(
            timetable, request, Options(method=method, time_limit_s=LIMIT_S, progress=seen.append)
        )
        found.append([(proposal.seconds, proposal.cost.total) for proposal in seen])
    return found


def cost_at(curve, time_s):
    return min((cost for at_s, cost in curve if at_s <= time_s), default=math.inf)


def measure(timetable, ends):
    asked = list(requests(ends))
    found = {method: curves(timetable, method, asked) for method in ("auto", "exact")}
    with ProcessPoolExecutor(2) as pool:
        for method in "genetic", "montecarlo":
            halves = pool.map(partial(curves, timetable, method), (asked[:25], asked[25:]))
            found[method] = [curve for half in halves for curve in half]
    return found


def summary(found):
    speed_ups = []
    for auto, montecarlo in zip(found["auto"], found["montecarlo"], strict=True):
        target = cost_at(montecarlo, math.inf)
        speed_ups.append(LIMIT_S / min((s for s, cost in auto if cost <= target), default=math.inf))
    wins = [
        sum(
            cost_at(genetic, time_s) < cost_at(montecarlo, time_s)
            for genetic, montecarlo in zip(found["genetic"], found["montecarlo"], strict=True)
        )
        for time_s in (0.1, 1, LIMIT_S)
    ]
    return [
        f"{statistics.median(speed_ups):.0f}",
        sum(speed_up >= 100 for speed_up in speed_ups),
        " / ".join(map(str, wins)),
        *(f"{excess(found, method, math.inf):.2f}" for method in COLOURS),
    ]


def excess(found, method, time_s):
    best = [
        min(cost_at(curve, math.inf) for curve in rivals)
        for rivals in zip(*found.values(), strict=True)
    ]
    pairs = zip(found[method], best, strict=True)
    return statistics.median(100 * (cost_at(c, time_s) / b - 1) for c, b in pairs if b < math.inf)


def draw(results):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    import pyqtgraph as pg

    app = pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="#333333", antialias=True)
    sheet = pg.GraphicsLayoutWidget(size=(1100, 720))
    for k, (name, found) in enumerate(results.items()):
        plot = sheet.addPlot(k // 2, k % 2, title=name)
        plot.setLogMode(x=True)
        plot.setLabels(bottom="seconds", left="% over the best found (median)")
        plot.getAxis("bottom").enableAutoSIPrefix(False)
        plot.getAxis("bottom").setTicks([[(e, f"{10.0**e:g}") for e in range(-3, 2)]])
        plot.showGrid(x=True, y=True, alpha=0.15)
        plot.setXRange(math.log10(TIMES_S[0]), 1)
        if k == 0:
            plot.addLegend(offset=(-10, 10))
        for method, colour in COLOURS.items():
            values = np.array([excess(found, method, time_s) for time_s in TIMES_S])
            shown = np.isfinite(values)
            dashes = [3, 3] if method == "exact" else None
            plot.plot(
                TIMES_S[shown],
                values[shown],
                name=method,
                pen=pg.mkPen(colour, width=2, dash=dashes),
            )
        plot.setYRange(0, 2.5 * excess(found, "montecarlo", math.inf))
    sheet.show()
    app.processEvents()
    sheet.grab().save(str(ROOT / "docs/images/cost_against_time.png"))


if __name__ == "__main__":
    warm_up()
    warm_up("montecarlo")
    results = {name: measure(timetable, ends) for name, timetable, ends in lines()}
    header = [
        "line",
        "auto sooner than Monte Carlo's 10 s, median ×",
        "requests at 100 × or more",
        "genetic beats Monte Carlo at 0.1 / 1 / 10 s",
        *(f"{method}, final %" for method in COLOURS),
    ]
    table(header, ([name, *summary(found)] for name, found in results.items()))
    draw(results)
