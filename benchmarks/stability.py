"""The experiment of Quaglietta, Corman and Goverde (2013) on `utrecht`, and what follows it.

Name the parts to run: open, rough, closed, prices. Without any, all are run.
"""

import sys
import time
from dataclasses import replace

from cases import table

from trainpath.engine import load
from trainpath.engine.simulation import Randomness
from trainpath.engine.simulation.intervals import estimate
from trainpath.engine.simulation.stability import StabilitySettings, stability

FROM_S = 8 * 3600
# The paper has no unscheduled stops, and does not give its Weibull law.
MILD = Randomness(passenger_stops_per_hour=0)
ROUGH = replace(MILD, late_share=1, entry_scale_s=360)
PAPER = StabilitySettings(runs=30, span_s=(FROM_S, FROM_S + 3600), randomness=ROUGH)
PARTS = {
    "open": replace(PAPER, randomness=MILD),
    "rough": PAPER,
    "closed": replace(PAPER, closed=True),
    "prices": replace(PAPER, closed=True, horizons_min=(60,), sweep=(0.25, 1, 100)),
}


def southbound():
    """The 16 trains that leave Utrecht in two hours."""
    whole = load("sample:utrecht")
    trains = (t for t in whole.trains if t.route[0] == "Utrecht")
    kept = tuple(t for t in trains if FROM_S <= t.departure_s < FROM_S + 7200)
    return replace(whole, trains=kept, links=())


def report(result):
    first = (result.prices or result.horizons)[0]
    rows = [
        [
            figures.policy.horizon_min,
            figures.policy.price,
            *(series.nri.text() for series in figures.checkpoints),
            figures.nri.text(),
            estimate(
                a - b for a, b in zip(figures.nri_by_day, first.nri_by_day, strict=True)
            ).text(),
            sum(map(bool, figures.nri_by_day)),
            sum(sum(day[:4]) for series in figures.checkpoints for day in series.nrr),
            figures.ar_s.text(0),
            figures.delay_s.text(0),
            figures.added_delay_s(first).text(1),
            figures.unanswered,
        ]
        for figures in result.prices or result.horizons
    ]
    heads = ["horizon, min", "price, min", *result.checkpoints, "NRI", "over the first row"]
    heads += ["days with any", "reorderings in the first 20 min, all days", "AR, s", "delay, s"]
    table([*heads, "over the first row", "unanswered"], [list(map(str, row)) for row in rows])


if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        began_s = time.process_time()
        result = stability(southbound(), PARTS[name], workers=1)
        print(f"\n{name}: {result.runs} days in {time.process_time() - began_s:.0f} s of CPU")
        report(result)
        sys.stdout.flush()
