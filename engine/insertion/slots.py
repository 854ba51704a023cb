"""The cost of every departure of the day, from one sweep."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trainpath.engine.insertion import scratch
from trainpath.engine.insertion.answers import CostStrip
from trainpath.engine.insertion.exact import GRID_S, sweep
from trainpath.engine.insertion.kernels.exact import frame
from trainpath.engine.insertion.kernels.records import STARTING
from trainpath.engine.insertion.problem import NoWayError, insertion_problem
from trainpath.engine.model import DAY_S, Request, Timetable
from trainpath.engine.physics.stalling import StallError
from trainpath.engine.solving import Options


def sweep_day(timetable: Timetable, request: Request, stop: Callable[[], bool]) -> CostStrip | None:
    """Price a departure in every minute of the day; None if stopped."""
    all_day = replace(
        request, timed="departure", earliest_s=0, latest_s=DAY_S - 1, wanted_s=None, pins=()
    )
    try:
        problem = insertion_problem(timetable, all_day, Options(allow_yield=False))
    except (StallError, NoWayError):
        return CostStrip(costs=(None,) * (DAY_S // 60), departures_s=(None,) * (DAY_S // 60))
    grid = scratch.new_grid(problem.world)
    frame(problem.world, grid, GRID_S)
    # No path is read back, so two calls' values are all that need be held at a time.
    bands = grid.bands[: len(problem.draft.calls)]
    bands["offset"] = np.arange(len(bands)) % 2 * np.max(bands["count"])
    grid = scratch.with_room(grid, bands)
    if not sweep(problem, grid, GRID_S, stop):
        return None

    times_s = bands["departure"][0] + GRID_S * np.arange(bands["count"][0])
    values = grid.values[STARTING, : len(times_s)]
    costs: list[float | None] = [None] * (DAY_S // 60)
    departures_s: list[int | None] = [None] * (DAY_S // 60)
    possible = np.flatnonzero(np.isfinite(values))
    # Dearest first, so that each minute is left with its cheapest, and of equals its earliest.
    order = possible[np.lexsort((-possible, -values[possible].round(4)))]
    for time_s, cost in zip(times_s[order].tolist(), values[order].tolist(), strict=True):
        costs[time_s // 60], departures_s[time_s // 60] = cost, time_s
    return CostStrip(costs=tuple(costs), departures_s=tuple(departures_s))
