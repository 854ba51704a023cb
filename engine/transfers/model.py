"""The problem as all three solvers see it, with only the connections that the bounds leave open."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.runs import marked_trains
from trainpath.engine.solving.interrupts import Tick
from trainpath.engine.transfers import service_bounds
from trainpath.engine.transfers.demand import Demand, Feeder
from trainpath.engine.transfers.separation import keep_apart
from trainpath.engine.transfers.service_bounds import Regularity
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.shifts import FIXED, Arc, OpenOrder, Shifts
from trainpath.engine.transfers.waits import has_connection

Ints = NDArray[np.int64]

# To even out the waits, one of w seconds counts as w + w² / this.
EVENING_S = 120


class TrainChoice(NamedTuple):
    """One feeder's passengers, and the trains that may turn out to be their next, in order."""

    feeder: Feeder
    arrival: int  # an unknown
    onward: list[tuple[int, int]]  # each one's unknown, and the wait for it if nothing moves
    longest_s: int | None


@dataclass(frozen=True)
class Model:
    demand: Demand
    settings: SyncSettings
    shifts: Shifts
    arcs: list[Arc]
    earliest_s: Ints  # the least shift of each unknown that the arcs allow
    latest_s: Ints
    regular: list[Regularity]
    choices: list[TrainChoice]

    def wait_s(self, choice: TrainChoice, by_s: Sequence[int]) -> int | None:
        waits_s = (wait_s + by_s[k] - by_s[choice.arrival] for k, wait_s in choice.onward)
        return min((wait_s for wait_s in waits_s if wait_s >= 0), default=None)

    def counted(self, wait_s: float) -> float:
        return wait_s + wait_s**2 / EVENING_S if self.settings.even else wait_s

    def cost(self, by_s: Sequence[int]) -> float:
        """The objective (1). Infinite if a wait is over its bound (12)."""
        total = 0.0
        for choice in self.choices:
            wait_s = self.wait_s(choice, by_s)
            if wait_s is None or (choice.longest_s is not None and wait_s > choice.longest_s):
                return float("inf")
            total += choice.feeder.passengers * self.counted(wait_s)
        return total

    def waits_s(self, choice: TrainChoice) -> Iterator[tuple[int, int]]:
        """For each of its trains the least and the most wait, which may be negative."""
        for unknown, wait_s in choice.onward:
            least_s = self.earliest_s[unknown] - self.latest_s[choice.arrival]
            most_s = self.latest_s[unknown] - self.earliest_s[choice.arrival]
            yield wait_s + int(least_s), wait_s + int(most_s)

    def least_wait_s(self, choice: TrainChoice) -> int:
        return min(max(0, least_s) for least_s, _ in self.waits_s(choice))


def build_model(
    demand: Demand, settings: SyncSettings, fixed: Collection[str], tick: Tick
) -> Model:
    """State a synchronisation as unknown shifts, their bounds, and the passengers' choices."""
    streams, timetable = demand.streams, demand.streams.timetable
    shifts = Shifts(_adjustable(demand, fixed))
    service_bounds.bound_runs(shifts, timetable, settings)
    tick()
    service_bounds.bound_headways(shifts, streams, settings)
    service_bounds.bound_links(shifts, timetable, settings)
    keep_apart(shifts, timetable, settings, tick)
    arcs = shifts.arcs
    tick()
    earliest_s, latest_s = _ranges_s(arcs, shifts.count)
    lows_s, highs_s = earliest_s.tolist(), latest_s.tolist()
    shifts.orders = list(_open_orders(shifts, arcs, lows_s, highs_s))
    regular = list(service_bounds.regularities(shifts, streams, settings))
    choices = list(_choices(demand, settings, shifts, lows_s, highs_s, tick))
    # The ranges say all that arcs to fixed times do, and all that an arc too slack to bind does.
    arcs = [a for a in arcs if highs_s[a.pusher] - lows_s[a.pushed] > a.slack_s]
    return Model(demand, settings, shifts, arcs, earliest_s, latest_s, regular, choices)


def _adjustable(demand: Demand, fixed: Collection[str]) -> Iterator[Train]:
    """The trains that stop in the window, on the lines between which passengers change."""
    streams, timetable = demand.streams, demand.streams.timetable
    used = {demand.transfers[feeder.transfer] for feeder in demand.feeders if feeder.inside}
    lines = {stream.line for each in used for stream in (each.arriving, each.leaving)}
    barred = {*fixed, *marked_trains(timetable)}
    for train in streams.trains_in(demand.window_s):
        wanted = streams.lines[train.id] in lines and train.id not in barred
        if wanted and _is_free(timetable, train):
            barred.add(train.id)
            yield train


def _is_free(timetable: Timetable, train: Train) -> bool:
    off_plan = any(
        (call.planned_arrival_s, call.planned_departure_s, call.held_until_s) != (None, None, None)
        for call in train.calls
    )
    begun = timetable.now_s is not None and train.calls[0].arrival_s < timetable.now_s
    return not (train.untouchable or train.day or off_plan or begun)


def _ranges_s(arcs: Sequence[Arc], count: int) -> tuple[Ints, Ints]:
    """Shortest paths to and from the fixed times. No slack is negative, as not moving is legal."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    pushers, pushed, slacks_s = np.array(arcs, np.int32).reshape(-1, 3).T
    # A sparse matrix would take a slack of 0 for no arc.
    graph = csr_array((slacks_s + 1e-7, (pushers, pushed)), shape=(count, count))
    sooner_s, later_s = (
        dijkstra(each, indices=FIXED).astype(np.int64) for each in (graph, graph.T)
    )
    return -sooner_s, later_s


def _open_orders(
    shifts: Shifts, arcs: list[Arc], lows_s: list[int], highs_s: list[int]
) -> Iterator[OpenOrder]:
    """An order that the ranges rule out changing becomes plain arcs."""
    for order in shifts.orders:
        if all(
            arc.slack_s
            >= (0 if arc.pusher == arc.pushed else lows_s[arc.pusher] - highs_s[arc.pushed])
            for arc in order.swapped
        ):
            yield order
        else:
            arcs += (arc for arc in order.kept if arc.pusher != arc.pushed)


def _choices(
    demand: Demand,
    settings: SyncSettings,
    shifts: Shifts,
    lows_s: list[int],
    highs_s: list[int],
    tick: Tick,
) -> Iterator[TrainChoice]:
    """Those in the window, and those outside it whose wait a moving train could change."""
    for number, feeder in enumerate(demand.feeders):
        if number % 500 == 0:
            tick()
        transfer, visit = demand.transfers[feeder.transfer], feeder.visit
        arrival, ready_s = shifts.arrival(visit.train, visit.call), visit.time_s + transfer.walk_s
        departures, onward = demand.streams.departures[transfer.leaving], []
        first = bisect_left(departures, (ready_s + lows_s[arrival] - settings.shift_s,))
        for k in range(first, len(departures)):
            other = departures[k]
            if (other.train, other.day_s) == (visit.train, visit.day_s):
                continue
            unknown, wait_s = shifts.departure(other.train, other.call), other.time_s - ready_s
            if wait_s + highs_s[unknown] >= lows_s[arrival]:
                onward.append((unknown, wait_s))
            if wait_s + lows_s[unknown] >= highs_s[arrival]:
                break
        moves = arrival != FIXED or any(unknown != FIXED for unknown, _ in onward)
        if (feeder.inside or moves) and has_connection(demand, feeder):
            yield TrainChoice(
                feeder, arrival, onward, settings.longest_wait_s if feeder.inside else None
            )
