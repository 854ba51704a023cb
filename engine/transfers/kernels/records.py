"""What the annealing works on. A record's `first_…` and the next record's bound a run of rows."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

RUN_UNREST = 4  # a changed dwell or run weighs this much more than a shift of the whole train

UNKNOWN = record(
    # `before_s` and `moved_in` undo a move; `head` and `tail` are the ends of its train's run.
    "shift_s best_s before_s earliest_s latest_s previous head tail leader follower "
    "first_arc first_use moved_in",
    flags="queued",
)
# Arcs that change together form a group, and an arc's slack grows by `gain` times its `value`.
# For an order that is 0 or 1, and lifts one side or the other; for a regularity, a time in s.
ARC = record("pusher pushed slack_s group gain")
GROUP = record("first_arc value best_value", flags="is_order")
CHOICE = record(
    "arrival first_onward longest_s caught new_caught priced_in", "passengers cost new_cost"
)
ONWARD = record("unknown wait_s")
STATE = np.dtype(
    [
        ("random", "u8"),
        *((name, "f8") for name in ("cost", "best_cost", "evening", "unrest", "breach")),
        *((name, "i4") for name in ("move", "moved", "priced")),
    ],
    align=True,
)


class ShiftWorld(NamedTuple):
    unknowns: Records
    arcs: Records  # by pusher, and then once more by pushed
    groups: Records
    group_arcs: Records
    choices: Records
    onward: Records
    uses: Records  # the choices that each unknown has a part in
    state: Records
    moved: Records  # scratch lists
    queue: Records
    priced: Records
