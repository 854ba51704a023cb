"""The alternative graph as records.

A plan is a route for each train and an order of trains on each resource. Its times follow: every
event is as early as the arcs allow. All its events are also kept in one list that is sorted by
time and in which every arc points forward. That such a list exists means there is no deadlock.
"""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

# `due` is the last start from which the train can still finish as well as on an empty line.
OPERATION = record(
    ints="""
        train least_s earliest latest due
        first_hold end_hold first_way end_way first_cost end_cost
    """
)
HOLD = record(ints="operation train resource release_s")
COST = record(ints="threshold", floats="per_s step")
# A train that is `standing` on the line when the problem begins keeps its place while it has no
# route: it then has only its first event, and one on the spare operation after its last.
TRAIN = record(ints="first last", floats="free_cost per_s", flags="standing")


class Graph(NamedTuple):
    """The problem, which never changes."""

    operations: Records
    holds: Records
    ways: Records  # the operations that lead to each one
    costs: Records
    trains: Records


# The start of an operation. `rank` is its place in the list, NOBODY off the route. It can be put
# off until `free_until` before any cost rises, and until `hard_until` before any bound is broken.
EVENT = record(ints="time rank before after free_until hard_until", flags="stale_time stale_slack")
# Each resource's holds form a ring, in the order of use, with one more link as its head.
LINK = record(ints="before after")
TOTALS = record(
    ints="size unrouted overdue stale_times stale_slacks first_stale last_stale", floats="cost"
)


class Plan(NamedTuple):
    events: Records  # by operation
    links: Records  # by hold, then by resource
    order: Records  # operations, by rank
    routed: Records  # by train
    train_costs: Records
    totals: Records  # a single TOTALS


# Another train's hold on a resource that the train being routed needs.
RIVAL = record(ints="rank end_rank gone_at free_until hard_until train")
# A place in the order of an operation's resources: after everything up to the event of rank
# `frontier`, which allows a start from `opens`, and before the one of rank `next_rank`.
WINDOW = record(ints="opens frontier next_rank next_train free_until hard_until")
# One way to reach an operation in a window. It has so far put off `pushed_train` by `pushed_s`.
LABEL = record(
    ints="""
        operation parent time frontier next_rank next_train free_until hard_until
        pushed_train pushed_s
    """,
    floats="cost score",
)
SPAN = record(ints="first end")
# How one train is to be routed: how late it and others may become, and what pushing them weighs.
DICE = np.dtype([("random", "u8"), ("reach_s", "i8"), ("push_per_s", "f8"), ("noise", "f8")])


class Scratch(NamedTuple):
    rivals: Records
    windows: Records
    labels: Records
    spans: Records  # the labels of each of a train's operations
    path: Records  # labels, from the exit back
    chosen: Records  # trains
    dice: Records  # a single DICE
