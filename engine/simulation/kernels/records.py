"""The field as records. Places are metres along a train's own run; units are SI."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

AWAITED, STANDING, RUNNING, GONE = range(4)

# `call` is the one that it stands at or has last left. Of its blocks, `head` is the next to enter,
# `tail` the next to release, and `authority` the first for which it has seen no clear signal.
TRAIN = record(
    ints="""
        first_call last_call first_block end_block key due_s
        phase call head tail authority until_s
    """,
    floats="""
        inertia_kg weight_n drag_a drag_b drag_c force_n power_w braking_ms2 length_m
        efficiency regeneration at_m speed_ms work_j
    """,
    flags="passenger",
)
# The limit, gradient, works and unscheduled stop are of the section ahead. The planned times are
# those of the plan in force; the train is not there before `ready_s`, which its entrance delay
# `late_s` and its marks decide.
CALL = record(
    ints="""
        planned_arrival_s planned_departure_s least_dwell_s marked_arrival_s marked_departure_s
        block first_wait end_wait first_work end_work
        late_s ready_s dwell_s halt_s arrival_s departure_s
    """,
    floats="at_m limit_ms gradient halt_at_m",
    flags="stands booked",
)
# A block of one train's run. Its signal stands at `from_m`.
BLOCK = record(
    ints="resource call first_ahead end_ahead cleared_s entered_s released_s",
    floats="from_m to_m",
    flags="opens_section",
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


class Field(NamedTuple):
    trains: Records  # in the order in which they are due
    calls: Records
    blocks: Records
    ahead: Records  # the blocks of other trains that must be released before one is entered
    waits: Records
    works: Records
