"""The simulator as records. Places are metres along a train's own run; units are SI."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

AWAITED, STANDING, RUNNING, GONE = range(4)

FORCES = """
    inertia_kg length_m gravity_ms2 drag_a drag_b drag_c braking_ms2 efficiency regeneration
"""  # as in the physics' `Traction`
# `call` is the one that it stands at or has last left, `piece` the one under its front, and
# `corner` the last of its advice that it has passed. Of its blocks, `head` is the next to enter,
# `tail` the next to release, and `authority` the first for which it has seen no clear signal.
TRAIN = record(
    ints="""
        first_call last_call first_block end_block key due_s
        first_effort last_effort first_piece last_piece
        phase call piece corner head tail authority until_s
    """,
    floats=f"{FORCES} banked_ms banking_per_s at_m speed_ms work_j",
    flags="passenger restricted",
)
# The highest limit, the works and the unscheduled stop are of the section ahead. The planned times
# are those of the plan in force; the train is not there before `ready_s`, which its entrance delay
# `late_s` and its marks decide. The corners are those of the stretch that the section is in, which
# starts at `start_m` and `start_s`. From then, it is advised `advised_run_s` to the next call.
# That and the corners are in the stretch's own time, which runs `haste` times as fast as the clock.
# It is `held` if the plan has it crawl through the section ahead.
CALL = record(
    ints="""
        planned_arrival_s planned_departure_s least_dwell_s marked_arrival_s marked_departure_s
        block first_wait end_wait first_work end_work first_corner last_corner start_s
        late_s ready_s dwell_s halt_s arrival_s departure_s
    """,
    floats="at_m limit_ms halt_at_m start_m advised_run_s haste",
    flags="stands booked held",
)
EFFORT = record(floats="pull_ms2 electric_ms2")  # the most, at 0, 1, 2 ... km/h
# The limit is as it binds the train's front. At `ceiling_ms` it can brake for those beyond its end.
PIECE = record(floats="to_m limit_ms ceiling_ms gradient_permille")
# Of the advised run, from the start of a stretch. Between two, the acceleration is steady.
# `spare_s` is what running flat out, at `fastest_ms`, would win from there to the stretch's end.
CORNER = record(floats="at_m time_s speed_ms fastest_ms spare_s")
# A block of one train's run. Its signal stands at `from_m`.
BLOCK = record(
    ints="resource call first_ahead end_ahead cleared_s entered_s released_s",
    floats="from_m to_m",
    flags="opens_section in_cab",
)
WAIT = record(ints="call gap_s")  # for another train's arrival
WORK = record(ints="from_s until_s known_s", floats="limit_ms")  # 0 for a closure
POINT = record(ints="train time_s", floats="at_m speed_ms work_j")
DICE = np.dtype([("seed", "u8"), ("random", "u8")])
LAWS = record(
    floats="""
        late_share entry_shape entry_scale_s dwell_spread
        freight_stops_per_hour passenger_stops_per_hour stop_mean_s
    """
)


class SimulatorState(NamedTuple):
    trains: Records  # in the order in which they are due
    calls: Records
    blocks: Records
    ahead: Records  # the blocks of other trains that must be released first; some are NOBODY
    waits: Records
    works: Records
    efforts: Records
    pieces: Records
    corners: Records
