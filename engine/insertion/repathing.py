"""Taking a train out of the timetable and laying it afresh."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from trainpath.engine.insertion.draft import at_nominal_pace
from trainpath.engine.insertion.occupying import join_turns
from trainpath.engine.insertion.problem import Problem, new_train_problem, require_unmarked
from trainpath.engine.insertion.solver import solve
from trainpath.engine.model import DAY_S, Call, Link, Request, Timetable, Train, format_duration
from trainpath.engine.model.errors import require_range
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.rules import check
from trainpath.engine.rules.running import needed_s
from trainpath.engine.rules.turnrounds import Turnrounds
from trainpath.engine.solving import Options, Proposal


def better_path(timetable: Timetable, train: Train, options: Options, leeway_s: int) -> Proposal:
    """Find a train a path that is noticeably cheaper than its own, or that clears its conflicts."""
    require_range(f"Train {train.name}", "the leeway in minutes", leeway_s / 60, 0, 720)
    require_unmarked(timetable, train.id)
    request = _request(train, leeway_s)
    proposal = solve(lambda: relaying(timetable, train, request, options), timetable, options)
    # A saving below the fee for moving a train is not worth changing a timetable for.
    worthwhile = proposal.cost is None or proposal.cost.total < -timetable.prices.per_train_moved
    if worthwhile or check(timetable, trains=[train.id]):
        return proposal
    where = "in its window" if train.request else f"within {format_duration(leeway_s)} of its own"
    reason = f"No path {where} is noticeably cheaper than the one that {train.name} has."
    return replace(
        proposal, status="none", trains=(), cost=None, bound=None, steps=(), reason=reason
    )


def relaying(timetable: Timetable, train: Train, request: Request, options: Options) -> Problem:
    """Set up the search that lays a train afresh among the others, with its stops and links."""
    links = [k for k in timetable.links if k.binds and train.id in (k.from_train, k.to_train)]
    without = replace(
        timetable,
        trains=tuple(other for other in timetable.trains if other.id != train.id),
        links=tuple(k for k in timetable.links if train.id not in (k.from_train, k.to_train)),
    )
    linked = {name for link in links for name in (link.from_train, link.to_train)}
    options = replace(options, untouchable=tuple({*options.untouchable, *linked} - {train.id}))
    problem = new_train_problem(without, _draft(timetable, train, request), request, options)
    _keep_commitments(timetable, train, links, problem)
    _keep_turnrounds(timetable, train, problem)
    return problem


def _request(train: Train, leeway_s: int) -> Request:
    if train.request is not None:
        return replace(train.request, pins=())
    return Request(
        origin=train.route[0],
        destination=train.route[-1],
        earliest_s=train.departure_s - leeway_s,
        wanted_s=train.departure_s,
        latest_s=train.departure_s + leeway_s,
        category=train.category,
        name=train.name,
    )


def _draft(timetable: Timetable, train: Train, request: Request) -> Train:
    """The train with a new path's supplement, yet free to run any section as fast as now."""
    supplement = max(train.supplement_percent, request.supplement_percent)
    last = len(train.calls) - 1
    calls = []
    for k, call in enumerate(train.calls):
        # Without a stated least dwell, the published one is all that is known to be enough.
        dwell_s = call.departure_s - call.arrival_s
        dwell_s = dwell_s if k in (0, last) else (call.min_dwell_s or dwell_s) * call.stop
        calls.append(
            Call(
                call.station,
                call.departure_s - dwell_s,
                call.departure_s,
                call.stop,
                dwell_s * call.stop,
                alighting=call.alighting,
                supplement_percent=call.supplement_percent,
            )
        )
    draft = replace(train, supplement_percent=supplement, request=request, calls=tuple(calls))
    legs = zip(legs_of(timetable, train), legs_of(timetable, draft), strict=True)
    for k, ((call, following), (was, now)) in enumerate(
        zip(pairwise(train.calls), legs, strict=True)
    ):
        calls[k] = replace(calls[k], held_until_s=call.held_until_s)
        run_s = max(following.arrival_s - call.departure_s, needed_s(was, call, following))
        run_s -= was.unbooked_s(call.stands, following.stands)
        if run_s < now.free_s + now.booked_s:
            calls[k] = replace(calls[k], proven_run_s=run_s)
    return replace(draft, calls=tuple(at_nominal_pace(timetable, draft, calls)))


def _keep_commitments(
    timetable: Timetable, train: Train, links: list[Link], problem: Problem
) -> None:
    """Marked delays and linked trains become bounds on its times."""
    rows = problem.subject_calls
    for call, row in zip(train.calls, rows, strict=True):
        if call.held_until_s is not None:
            row["earliest_departure"] = max(row["earliest_departure"], call.held_until_s)
    if train.recovery_percent is not None:
        # Its stock is a guess, so its present running times are all that it is known to manage.
        legs = legs_of(timetable, train)
        for row, leg, calls in zip(rows, legs, pairwise(train.calls), strict=False):
            run_s = leg.moving_s(*calls)
            for name in "least_s", "nominal_s", "crawl_s":
                row[name] = max(row[name], run_s)
    for link in links:
        gap_s = link.min_s - link.days_later * DAY_S
        if link.from_train != train.id:
            ready_s = timetable.train(link.from_train).calls[link.from_call].arrival_s + gap_s
            row = rows[link.to_call]
            row["earliest_departure"] = max(row["earliest_departure"], ready_s)
        elif link.to_train != train.id:
            due_s = timetable.train(link.to_train).calls[link.to_call].departure_s - gap_s
            row = rows[link.from_call]
            row["latest_arrival"] = min(row["latest_arrival"], due_s)


def _keep_turnrounds(timetable: Timetable, train: Train, problem: Problem) -> None:
    """Its stock holds a track before and after it, for as long as its new times need."""
    turnrounds, world = Turnrounds(timetable), problem.world
    numbers = {other.id: k for k, other in enumerate((*problem.timetable.trains, train))}
    for turn in filter(None, (turnrounds.before(train.id), turnrounds.after(train.id))):
        feeder = world.trains["last"][[numbers[turn.feeder.id]]]
        onward = world.trains["first"][[numbers[turn.onward.id]]]
        join_turns(world.calls, feeder, onward, np.array([turn.shift_s]), in_base=False)
        if turn.onward.id == train.id:
            stood_s = world.calls["latest_departure"][onward] + turn.shift_s - turn.feeder.arrival_s
            place = world.places[world.calls["station"][feeder[0]]]
            place["longest_s"] = max(place["longest_s"], min(DAY_S, stood_s[0]))
