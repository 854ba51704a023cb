"""Intensive periods: which waiting trains leave, and in which order, for the best expected result.

The free paths of the period are laid for the slowest of the trains, a critical headway apart. With
delays sampled for those paths, what a train earns on one does not depend on who takes the others,
so the best order is an assignment problem and is solved exactly.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from trainpath.engine.analysis.filling import fill_line
from trainpath.engine.analysis.flow.laws import Floats
from trainpath.engine.analysis.flow.sampling import arrival_delays_s, draw_stops_s
from trainpath.engine.analysis.flow.study import Flow
from trainpath.engine.cost import price_change, price_run
from trainpath.engine.editing.runs import shifted
from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.search import warm_up
from trainpath.engine.model import DAY_S, InputError, Request, Timetable, Train, WaitingTrain
from trainpath.engine.model.clock import format_time, within_window_s
from trainpath.engine.model.names import station_id
from trainpath.engine.physics.track import traction_for
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.index import runs_in
from trainpath.engine.solving import Options, Proposal
from trainpath.engine.solving.clock import Stopwatch

SAMPLES = 2000
_MOST_WAITING = 500
_REACH_S = 3600  # trains that far ahead can still hold the first path


@dataclass(frozen=True, kw_only=True)
class Sending:
    """What becomes of one waiting train."""

    waiting: WaitingTrain
    train: Train | None = None  # None: it stays
    result: float = 0.0  # expected: income less the cost of the run and the penalty
    penalty: float = 0.0  # expected
    late_risk: float = 0.0  # of missing its deadline
    reason: str = ""  # why it stays


@dataclass(frozen=True, kw_only=True)
class Ordering(Proposal):
    """A proposal that sends waiting freight trains off in the order that earns most."""

    sendings: tuple[Sending, ...] = field(default=(), repr=False)  # by departure, then who stays
    first_come: tuple[Sending, ...] = field(default=(), repr=False)  # on the same paths
    paths: int = 0  # that were free

    @property
    def result(self) -> float:
        return sum(sending.result for sending in self.sendings)

    @property
    def gain(self) -> float:
        """ΔB, over first come, first served."""
        return self.result - sum(sending.result for sending in self.first_come)

    def apply(self, timetable: Timetable) -> Timetable:
        """Those that leave are no longer waiting."""
        staying = tuple(sending.waiting for sending in self.sendings if sending.train is None)
        return replace(super().apply(timetable), waiting=staying)


def order_trains(
    flow: Flow,
    origin: str,
    destination: str,
    span_s: tuple[int, int],
    options: Options | None = None,
) -> Ordering:
    """Send the timetable's waiting trains off within the span. No other train is touched."""
    options, timetable = options or Options(), flow.timetable
    drafts = _drafts(timetable, origin, destination, span_s)
    ready_s = [
        span_s[0] if each.ready_s is None else within_window_s(each.ready_s, *span_s)
        for each in timetable.waiting
    ]
    request = _ruling_request(timetable, drafts)
    warm_up("exact")
    clock, laid = Stopwatch(options), list[Train]()

    def stop() -> bool:
        enough = sum(path.departure_s >= max(ready_s) for path in laid) >= len(drafts)
        return enough or clock.stopped()

    request = replace(request, earliest_s=min(max(span_s[0], min(ready_s)), span_s[1]))
    filling = fill_line(timetable, request, stop, laid.append, math.ceil(flow.headway_s))
    if not (paths := filling.paths):
        hours = " to ".join(format_time(time_s, seconds=False) for time_s in span_s)
        reason = f"No path is free from {hours}. {filling.reason}"
        return Ordering(status="none", base=timetable, reason=reason.strip())
    late_s = sampled_delays_s(flow, paths, options.seed)
    chances = [
        [
            _sending(timetable, waiting, draft, path, delays_s)
            if path.departure_s >= at_s
            else None
            for path, delays_s in zip(paths, late_s, strict=True)
        ]
        for waiting, draft, at_s in zip(timetable.waiting, drafts, ready_s, strict=True)
    ]
    best = _legal_best(timetable, chances)
    sendings = _sendings(timetable, chances, best)
    trains = tuple(sending.train for sending in sendings if sending.train)
    return Ordering(
        status="optimal" if trains else "none",
        base=timetable,
        trains=trains,
        cost=price_change(timetable, timetable.with_trains(trains)) if trains else None,
        reason="" if trains else f"No train should leave. {sendings[0].reason}",
        method="assignment",
        seconds=clock.seconds,
        iterations=SAMPLES,
        sendings=sendings,
        first_come=_sendings(timetable, chances, _first_come(chances, ready_s)),
        paths=len(paths),
    )


# By train and path; None where it cannot take that path.
_Chances = list[list[Sending | None]]


def _drafts(
    timetable: Timetable, origin: str, destination: str, span_s: tuple[int, int]
) -> list[Train]:
    if not 0 < len(timetable.waiting) <= _MOST_WAITING:
        count = f"{len(timetable.waiting):,} trains are" if timetable.waiting else "No train is"
        raise InputError(f"{count} waiting. List from 1 to {_MOST_WAITING}.")
    request = Request(
        origin=station_id(timetable.network, origin),
        destination=station_id(timetable.network, destination),
        earliest_s=span_s[0],
        latest_s=span_s[1],
    )
    drafts: list[Train] = []
    for each in timetable.waiting:
        own = replace(request, category=each.category, mass_t=each.mass_t, length_m=each.length_m)
        try:
            drafts.append(draft_path(timetable.with_trains(drafts), replace(own, name=each.name)))
        except InputError as error:
            raise InputError(f"Waiting train {each.name}: {error}") from None
    return drafts


def _ruling_request(timetable: Timetable, drafts: Sequence[Train]) -> Request:
    def weakness(draft: Train) -> tuple[float, int]:
        traction = traction_for(timetable, draft)
        return -traction.pull_ms2(traction.top_ms / 2), draft.arrival_s - draft.departure_s

    slowest = max(drafts, key=weakness)
    stocks = [timetable.stock_of(draft) for draft in drafts]
    assert slowest.request is not None
    return replace(
        slowest.request,
        length_m=max(stock.length_m for stock in stocks),
        top_speed_kmh=min(stock.top_speed_kmh for stock in stocks),
    )


def sampled_delays_s(flow: Flow, paths: Sequence[Train], seed: int) -> Floats:
    """Sample how late each path arrives with all of them taken, by path and sample."""
    timetable, route = flow.timetable, set(paths[0].route)
    window_s = paths[0].departure_s - _REACH_S, max(path.arrival_s for path in paths)
    near = (run for run in runs_in(timetable, window_s) if not route.isdisjoint(run[0].route))
    trains = [*paths, *(shifted(*run) for run in near)]
    rate = flow.settings.stops_per_hour
    stops_s = draw_stops_s(timetable, trains, flow.law, rate, SAMPLES, abs(seed))
    return arrival_delays_s(timetable, trains, stops_s)[: len(paths)]


def _sending(
    timetable: Timetable, waiting: WaitingTrain, draft: Train, path: Train, delays_s: Floats
) -> Sending:
    train = replace(draft, calls=path.calls)
    deadline_s = waiting.deadline_s
    # A deadline that lies most of a day before the departure is meant for the next day.
    if 0 <= deadline_s < DAY_S and path.departure_s - deadline_s > DAY_S / 2:
        deadline_s += DAY_S
    over_s = np.maximum(0, train.arrival_s + delays_s - deadline_s)
    penalty = float(over_s.mean()) / 60 * waiting.penalty_per_min
    return Sending(
        waiting=waiting,
        train=train,
        result=waiting.income - price_run(timetable, train).total - penalty,
        penalty=penalty,
        late_risk=float(np.mean(over_s > 0)),
    )


def _legal_best(timetable: Timetable, chances: _Chances) -> dict[int, int]:
    """A path for each train that leaves. One that the checker refuses a train is struck off."""
    from scipy.optimize import linear_sum_assignment

    while True:
        # Of equally good paths a train takes the earlier.
        worth = np.array(
            [
                [max(0.0, s.result - 1e-7 * k) if s else 0.0 for k, s in enumerate(r)]
                for r in chances
            ]
        )
        pairs = zip(*linear_sum_assignment(worth, maximize=True), strict=True)
        best = {int(row): int(path) for row, path in pairs if worth[row, path] > 0}
        sent = {
            sending.train.id: (row, sending.train)
            for row, path in best.items()
            if (sending := chances[row][path]) and sending.train
        }
        after = timetable.with_trains(train for _, train in sent.values())
        if not (conflicts := added_conflicts(timetable, after)):
            return best
        for train_id in {next(t for t in c.trains[::-1] if t in sent) for c in conflicts}:
            row = sent[train_id][0]
            chances[row][best[row]] = None


def _first_come(chances: _Chances, ready_s: Sequence[int]) -> dict[int, int]:
    """In the order of being ready, then of the list, each takes the first path that is left."""
    taken: dict[int, int] = {}
    for row in sorted(range(len(chances)), key=ready_s.__getitem__):
        left = (k for k, sending in enumerate(chances[row]) if sending and k not in taken.values())
        if (path := next(left, None)) is not None:
            taken[row] = path
    return taken


def _sendings(
    timetable: Timetable, chances: _Chances, paths: dict[int, int]
) -> tuple[Sending, ...]:
    leaving = [chances[row][paths[row]] for row in sorted(paths, key=paths.__getitem__)]
    staying = [
        Sending(waiting=waiting, reason=_why_it_stays(chances[row]))
        for row, waiting in enumerate(timetable.waiting)
        if row not in paths
    ]
    return (*filter(None, leaving), *staying)


def _why_it_stays(chances: Sequence[Sending | None]) -> str:
    results = [sending.result for sending in chances if sending]
    if not results:
        return "None of the free paths suits it once it is ready."
    if max(results) <= 0:
        return "Its run and its penalty would cost more than it earns."
    return "Other trains earn more on the paths that it could take."
