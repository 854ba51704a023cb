"""Several requests at once. Whoever is laid first gets the best path, so orders are compared."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from trainpath.engine.cost import price_change
from trainpath.engine.insertion.answers import Batch, Outcome
from trainpath.engine.insertion.draft import draft_path
from trainpath.engine.insertion.search import checked, insert, warm_up
from trainpath.engine.model import InputError, Request, Timetable, Train, change_between
from trainpath.engine.solving import Options, Proposal
from trainpath.engine.solving.clock import Stopwatch

_MOST_ORDERS = 24
Order = tuple[int, ...]


@dataclass(frozen=True)
class _Plan:
    timetable: Timetable
    outcomes: tuple[Outcome, ...] = ()

    @property
    def rank(self) -> tuple[int, float]:
        """A path for one more request counts before any cost."""
        refused = sum(outcome.train is None for outcome in self.outcomes)
        return refused, round(sum(outcome.cost or 0.0 for outcome in self.outcomes), 6)


def insert_many(
    timetable: Timetable, requests: Sequence[Request], options: Options | None = None
) -> Batch:
    """Paths for as many of the requests as possible, at the least cost found.

    Up to 24 orders are tried with the exact search, for up to half of the time limit. The best
    is then laid again with the chosen method, which may make the timetable's trains wait.
    """
    chosen = checked(options)
    drafts = _drafts(timetable, requests)
    named = [
        replace(request, name=draft.name) for request, draft in zip(requests, drafts, strict=True)
    ]
    warm_up(chosen.method)
    return _LayingOrders(timetable, named, chosen).search(_orders(timetable, drafts, chosen.seed))


class _LayingOrders:
    def __init__(self, timetable: Timetable, requests: list[Request], options: Options) -> None:
        self._timetable, self._requests, self._options = timetable, requests, options
        self._clock = Stopwatch(options)
        self._exact_plans: dict[Order, _Plan] = {(): _Plan(timetable)}

    def search(self, orders: Iterator[Order]) -> Batch:
        best_order = next(orders)
        best, tried = self._exact_plan(best_order), 1
        self._report(best)
        for order in orders:
            if self._clock.stopped() or self._clock.seconds > self._options.time_limit_s / 2:
                break
            plan, tried = self._exact_plan(order), tried + 1
            if plan.rank < best.rank:
                best, best_order = plan, order
                self._report(best)
        if self._options.method != "exact" and not self._clock.stopped():
            plan = _Plan(self._timetable)
            for turn, k in enumerate(best_order):
                left_s = max(0.0, self._clock.left_s)
                share_s = left_s / (len(best_order) - turn)
                plan = self._extend(plan, k, replace(self._options, time_limit_s=share_s))
            best = min(best, plan, key=lambda candidate: candidate.rank)
        outcomes = tuple(best.outcomes[best_order.index(k)] for k in range(len(best_order)))
        return Batch(proposal=self._proposal(best), outcomes=outcomes, orders_tried=tried)

    def _exact_plan(self, order: Order) -> _Plan:
        """Orders that begin alike share the work."""
        for length in range(1, len(order) + 1):
            if order[:length] not in self._exact_plans:
                before = self._exact_plans[order[: length - 1]]
                exact = replace(self._options, method="exact")
                self._exact_plans[order[:length]] = self._extend(before, order[length - 1], exact)
        return self._exact_plans[order]

    def _extend(self, plan: _Plan, k: int, options: Options) -> _Plan:
        # A path once granted stays, or a later request could push it out of its window.
        granted = tuple(outcome.train.id for outcome in plan.outcomes if outcome.train)
        options = replace(options, progress=None, untouchable=(*options.untouchable, *granted))
        request, turn = self._requests[k], len(plan.outcomes)
        proposal = insert(plan.timetable, request, options)
        if proposal.status == "none":
            outcome = Outcome(request=request, turn=turn, reason=proposal.reason)
            return _Plan(plan.timetable, (*plan.outcomes, outcome))
        after = proposal.apply(plan.timetable)
        # Priced from the start, since a train moved twice is charged for being moved only once.
        cost = price_change(self._timetable, after).total - sum(
            o.cost or 0.0 for o in plan.outcomes
        )
        outcome = Outcome(request=request, turn=turn, train=proposal.train, cost=cost)
        return _Plan(after, (*plan.outcomes, outcome))

    def _proposal(self, plan: _Plan) -> Proposal:
        before = self._timetable
        nothing = Proposal(
            status="none", base=before, method=self._options.method, seconds=self._clock.seconds
        )
        new = [outcome.train for outcome in plan.outcomes if outcome.train]
        if not new:
            return replace(nothing, reason="None of the requests has a path.")
        changed = change_between(before, plan.timetable).trains
        moved = (train for train in changed if train.id in before.train_by_id)
        cost = price_change(before, plan.timetable)
        return replace(nothing, status="feasible", trains=(*new, *moved), cost=cost)

    def _report(self, plan: _Plan) -> None:
        if self._options.progress is not None and plan.timetable is not self._timetable:
            self._options.progress(self._proposal(plan))


def _drafts(timetable: Timetable, requests: Sequence[Request]) -> list[Train]:
    """Every request is checked, and named, before any search."""
    if not requests:
        raise InputError("There are no requests.")
    drafts: dict[int, Train] = {}
    # Those with names of their own first, so that no "Extra N" takes one.
    for k in sorted(range(len(requests)), key=lambda k: not requests[k].name):
        try:
            drafts[k] = draft_path(timetable.with_trains(drafts.values()), requests[k])
        except InputError as error:
            name = f" ({requests[k].name})" if requests[k].name else ""
            raise InputError(f"Request {k + 1}{name}: {error}") from None
    return [drafts[k] for k in range(len(requests))]


def _orders(timetable: Timetable, drafts: list[Train], seed: int) -> Iterator[Order]:
    """As given, then the orders that a planner would try, then others."""
    given = tuple(range(len(drafts)))
    windows_s = [d.request.latest_s - d.request.earliest_s if d.request else 0 for d in drafts]
    keys = (
        windows_s,
        [-timetable.stock_of(draft).cost_per_hour for draft in drafts],
        [draft.departure_s for draft in drafts],
        [-draft.departure_s for draft in drafts],
    )
    likely = [given, *(tuple(k for _, k in sorted(zip(key, given, strict=True))) for key in keys)]
    chance = random.Random(seed)
    shuffled = (tuple(chance.sample(given, len(given))) for _ in range(2 * _MOST_ORDERS))
    others = permutations(given) if len(given) <= 4 else shuffled
    return iter(list(dict.fromkeys([*likely, *others]))[:_MOST_ORDERS])
