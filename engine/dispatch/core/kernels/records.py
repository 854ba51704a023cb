"""The alternative graph as records.

A plan is a route for each train and an order of trains on each resource. Its times follow: every
event is as early as the arcs allow. All its events are also kept in one list that is sorted by
time and in which every arc points forward. That such a list exists means there is no deadlock.
"""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

# `due` is the last start from which the train can still finish as well as on an empty line. No
# other train can put off an `unbound` operation: one that is past, or a spare.
OPERATION = record(
    ints="""
        train least_s approach_s nominal_s earliest latest ends_by due planned peak_from
        first_hold end_hold first_way end_way first_successor end_successor
        first_cost end_cost first_pace end_pace
    """,
    floats="price",
    flags="past spare unbound",
)
# The gap from one hold to a later one is at the first's `row` plus the second's `kind`. A hold
# binds those of the next `depth` trains; these bind the rest. One that `feeds` has to come before
# one that `awaits`.
HOLD = record(
    ints="operation train resource release_s row kind depth clash",
    flags="instant booked feeds awaits",
)
GAP = record(ints="gap_s", flags="follows")
COST = record(ints="threshold", floats="per_s step")
PACE = record(ints="duration_s", floats="cost")
# A train that is `standing` on the line when the problem begins keeps its place while it has no
# route: it then has only its first event, and one on the spare operation after its last. A second
# of its delay costs `per_s` at its last operation, and is reckoned at `least_per_s` to cut a search
# short and at `push_per_s` to weigh holding it up.
TRAIN = record(
    ints="first last", floats="free_cost per_s least_per_s push_per_s fee", flags="standing"
)
# Bookings follow the `movable` trains.
SETTINGS = record(ints="movable", floats="peak_per_s comfort")


class Graph(NamedTuple):
    """The problem, which never changes."""

    operations: Records
    holds: Records
    ways: Records  # the operations that lead to each one
    successors: Records
    costs: Records
    paces: Records
    gaps: Records
    trains: Records
    settings: Records  # a single SETTINGS


# The start of an operation. `rank` is its place in the list, NOBODY off the route. It can be put
# off until `free_until` before any cost rises, and until `hard_until` before any bound is broken.
EVENT = record(ints="time rank before after free_until hard_until", flags="stale_time stale_slack")
# Each resource's holds form a ring, in the order of use, with one more link as its head.
LINK = record(ints="before after")
# `peak_s` is brought up to date only by `appraise`, and so is `value`: the cost with the peak's.
TOTALS = record(
    ints="size unrouted overdue stale_times stale_slacks first_stale last_stale peak_s faults",
    floats="cost value",
)
# `moved` counts the events that are later than planned.
STATE = record(ints="moved", floats="cost", flags="routed")
ARC = record(ints="event gap_s")


class Plan(NamedTuple):
    events: Records  # by operation
    links: Records  # by hold, then by resource
    order: Records  # operations, by rank
    states: Records  # by movable train
    totals: Records  # a single TOTALS
    arcs: Records  # room to list those of one event


# What going first asks of an operation's start, and of its end: to come before the event of some
# rank, by some time if that train is to lose nothing, and by some time at all.
_BOUNDS = "start_rank start_free start_hard next_rank free_until hard_until next_train"
# What going after asks of them: to come after the event of some rank, and from some time.
_WAITS = "frontier opens exit_frontier exit_opens"
# Another train's hold on a resource that the train being routed needs. A window is a place in the
# order of an operation's resources: after some rivals, and before the others.
RIVAL = WINDOW = record(ints=f"{_BOUNDS} {_WAITS}")
# One way to reach an operation in a window. It has so far put off `pushed_train` by `pushed_s`.
LABEL = record(
    ints="""
        operation parent time frontier exit_frontier exit_opens
        start_rank next_rank next_train free_until hard_until pushed_train pushed_s peak_s
    """,
    floats="cost score",
    flags="moved",
)
SPAN = record(ints="first end")
# How one train is to be routed: how late it and others may become, in time and in cost, and what
# pushing them weighs.
DICE = np.dtype(
    [("random", "u8"), ("reach_s", "i8"), ("spare", "f8"), ("push", "f8"), ("noise", "f8")]
)


class Scratch(NamedTuple):
    rivals: Records
    windows: Records
    labels: Records
    spans: Records  # the labels of each of a train's operations
    path: Records  # labels, from the exit back
    chosen: Records  # trains
    dice: Records  # a single DICE
