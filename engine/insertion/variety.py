"""Alternatives: the same request solved under other prices, then priced at the true ones."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from trainpath.engine.insertion.answers import Alternative
from trainpath.engine.insertion.problem import Problem, insertion_problem
from trainpath.engine.insertion.solver import solve
from trainpath.engine.model import Request
from trainpath.engine.solving import Options, Proposal

# Two paths that keep this close all the way, and move the same trains, are one to a planner.
_ALIKE_S = 120
# The least energy of all is had by crawling, so that choice may take only this much longer.
_LONGEST_JOURNEY = 1.25
_OVERRIDING_PER_S = 100.0
_TRIALS = 6000


def find_alternatives(
    request: Request, options: Options, cheapest: Proposal
) -> tuple[Alternative, ...]:
    """Find paths that beat the cheapest in time, energy or disturbance, and differ from it."""
    if cheapest.status == "none":
        return ()
    longest_s = _journey_s(cheapest) * _LONGEST_JOURNEY
    pool = [cheapest, *(p for p in _candidates(request, options, cheapest) if p.status != "none")]
    measures: dict[str, Callable[[Proposal], float | None]] = {
        "cheapest": _total,
        "fastest": _journey_s,
        "least energy": lambda p: _energy_kwh(p) if _journey_s(p) <= longest_s else None,
        "disturbs nobody": lambda p: 0 if len(p.trains) == 1 else None,
        "nearest the wanted time": lambda p: _off_wanted_s(request, p),
    }
    chosen: list[Alternative] = []
    for merit, measure in measures.items():
        ranked = [
            (value, _total(p), k) for k, p in enumerate(pool) if (value := measure(p)) is not None
        ]
        if not ranked:
            continue
        value, _, place = min(ranked)
        winner = pool[place]
        near = (measure(known.proposal) for known in chosen)
        trifle = any(v is not None and v - value < _trifle(merit, value) for v in near)
        for k, known in enumerate(chosen):
            if _alike(known.proposal, winner):
                chosen[k] = replace(known, merits=(*known.merits, merit))
                break
        else:
            if not trifle:
                chosen.append(Alternative(merits=(merit,), proposal=winner))
    return tuple(chosen)


def _trifle(merit: str, value: float) -> float:
    """A gain over the paths already chosen that is too small to offer another for."""
    return 0.02 * abs(value) if merit == "least energy" else 60


def _candidates(request: Request, options: Options, cheapest: Proposal) -> Iterator[Proposal]:
    timetable = cheapest.base
    exact = replace(options, method="exact", progress=None)

    def priced(time_factor: float = 1, wanted_factor: float = 1, how: Options = exact) -> Proposal:
        def set_up() -> Problem:
            problem = insertion_problem(timetable, request, how)
            problem.subject["cost_per_s"] = max(1e-4, problem.subject["cost_per_s"]) * time_factor
            problem.world.state["off_wanted_per_s"] *= wanted_factor
            return replace(problem, repriced=(time_factor, wanted_factor) != (1, 1))

        # Neither proof nor bound carries over from other prices.
        proposal = solve(set_up, timetable, how)
        if proposal.status == "none":
            return proposal
        return replace(proposal, status="feasible", bound=cheapest.bound)

    yield priced()
    yield priced(time_factor=1000)
    for factor in (0.7, 0.5, 0.35, 0.25, 0.15, 0.08, 0.03):
        yield (slower := priced(factor, factor))
        if slower.status == "none" or _journey_s(slower) > _journey_s(cheapest) * _LONGEST_JOURNEY:
            break
    if _off_wanted_s(request, cheapest) and (price := timetable.prices.off_wanted_per_min / 60):
        how = replace(exact, method="auto", iterations=_TRIALS)
        yield priced(wanted_factor=_OVERRIDING_PER_S / price, how=how)


def _total(proposal: Proposal) -> float:
    return proposal.cost.total if proposal.cost else 0.0


def _energy_kwh(proposal: Proposal) -> float:
    cost = proposal.cost
    return cost.own.energy_kwh + sum(other.extra_kwh for other in cost.affected) if cost else 0.0


def _journey_s(proposal: Proposal) -> int:
    return proposal.train.arrival_s - proposal.train.departure_s


def _off_wanted_s(request: Request, proposal: Proposal) -> int | None:
    train = proposal.train
    time_s = train.departure_s if request.timed == "departure" else train.arrival_s
    return None if request.wanted_s is None else abs(time_s - request.wanted_s)


def _alike(one: Proposal, other: Proposal) -> bool:
    calls = zip(one.train.calls, other.train.calls, strict=True)
    close = all(abs(a.departure_s - b.departure_s) < _ALIKE_S for a, b in calls)
    return close and {t.id for t in one.trains} == {t.id for t in other.trains}
