"""A stability study as CSV: a row for each policy, checkpoint, stage and day."""

import csv
import io
from collections.abc import Iterator
from itertools import accumulate

from trainpath.engine.model import format_time
from trainpath.engine.simulation.intervals import estimate
from trainpath.engine.simulation.stability.results import Series, Stability

_COLUMNS = "loop horizon_min price checkpoint stage day solution_id nrr nri ar_s delay_s"


def to_csv(result: Stability) -> bytes:
    """Write a stability study out for a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS.split())
    for policy, figures in {f.policy: f for f in (*result.horizons, *result.prices)}.items():
        lead = "closed" if policy.closed else "open", policy.horizon_min, f"{policy.price:g}"
        for name, series in zip(result.checkpoints, figures.checkpoints, strict=True):
            # A spreadsheet would take such a name for a formula.
            place = f"'{name}" if name.lstrip()[:1] in "=+-@" else name
            writer.writerows(
                (*lead, place, *row) for row in _rows(result.stages_s, series, figures.delays_s)
            )
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _rows(
    stages_s: tuple[int, ...], series: Series, delays_s: list[float]
) -> Iterator[list[object]]:
    """Each stage's days, then their mean and its error. NRI is that up to the stage."""
    nri = [list(accumulate(day)) for day in series.nrr]
    for k, time_s in enumerate(stages_s):
        stage = format_time(time_s, seconds=False)
        days = [
            (series.nrr[n][k], nri[n][k], series.ar_s[n][k], delay_s)
            for n, delay_s in enumerate(delays_s)
        ]
        for n, values in enumerate(days):
            yield [stage, n + 1, series.ids[n][k], *map(_rounded, values)]
        estimates = [estimate(column) for column in zip(*days, strict=True)]
        yield [stage, "mean", None, *(_rounded(each.mean) for each in estimates)]
        yield [stage, "error_95", None, *(_rounded(each.error) for each in estimates)]


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3)
