"""The core's steps that are no search: dispatching by rule, and smoothing speeds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trainpath.engine.dispatch.core.graph import copy_into, empty_plan, events_of, resource_count
from trainpath.engine.dispatch.core.kernels import signalling, smoothing
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.dispatch.core.kernels.safety import Rehearsal
from trainpath.engine.model.operations import Event
from trainpath.engine.solving.interrupts import Tick
from trainpath.engine.solving.records import NEVER, NOBODY

_HOPE = 0.25


class Precedence(NamedTuple):
    """How an operation is chosen: as if it were so much later, and if it can be, only once another
    train has got to one of its operations or a later one.
    """

    reluctance_s: int = 0
    after_train: int = NOBODY
    after: int = 0
    refuge: bool = False  # other trains can get past one that waits in it


def by_rule(
    graph: Graph, turns: Sequence[Sequence[Precedence]], tick: Tick
) -> tuple[Event, ...] | None:
    """Move each train as soon as it safely can. None if they get stuck all the same."""
    trains, movable = graph.trains, len(turns)
    table = np.zeros(len(graph.operations), signalling.TURN)
    refuges = np.zeros(len(table), np.bool_)
    firsts = trains["first"].tolist()
    for first, own in zip(firsts, turns, strict=False):
        rows = [(t.reluctance_s, t.after_train, firsts[t.after_train] + t.after, 0) for t in own]
        table[first : first + len(own)] = rows
        refuges[first : first + len(own)] = [turn.refuge for turn in own]
    resources = resource_count(graph)
    rehearsal = Rehearsal(
        at=np.zeros(movable, np.int32),
        holders=np.zeros(resources, np.int32),
        fed=np.zeros(resources, np.bool_),
        reached=np.zeros(len(table), np.bool_),
        refuges=refuges,
    )
    order = np.argsort(graph.operations["earliest"][trains["first"]], kind="stable")
    graph = graph._replace(operations=graph.operations.copy())
    # Rehearsing every move is slow, and refuses some that are safe. Most lines never need it.
    careful = False
    while True:
        plan, table["refused"], end = empty_plan(graph), NOBODY, signalling.UNDER_WAY
        at = np.array(firsts[:movable], np.int32)
        signalling.begin(graph, plan, order)
        while end == signalling.UNDER_WAY:
            tick()
            end = signalling.signal(graph, plan, table, at, rehearsal, careful)
        if end == signalling.FINISHED:
            return events_of(graph, plan)
        if end != signalling.STUCK and not graph.operations["past"][end]:
            # The train was caught in a section that closed, so it must not enter.
            graph.operations["latest"][end] = -NEVER
        elif careful:
            return None
        else:
            careful = True


def hopeful(graph: Graph) -> Graph:
    """A copy in which the last rise of each pace's cost, which smoothing may avoid, is small."""
    paces, operations = graph.paces.copy(), graph.operations
    last = np.unique(operations["end_pace"][operations["end_pace"] > operations["first_pace"]]) - 1
    paces["cost"][last] -= (1 - _HOPE) * (paces["cost"][last] - paces["cost"][last - 1])
    return graph._replace(paces=paces)


def smoothed(graph: Graph, plan: Plan) -> tuple[Event, ...]:
    """A plan's events at even speeds. Each train's are in order, but not the whole by time."""
    even, size = empty_plan(graph), int(plan.totals["size"][0])
    copy_into(plan, even)
    stages, choices = np.empty(size, smoothing.STAGE), np.empty(3 * size, smoothing.CHOICE)
    smoothing.smooth(graph, even, stages, choices)
    return events_of(graph, even)
