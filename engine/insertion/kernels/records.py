"""The timetable as the kernels see it: a few arrays of records that refer to each other by index.

"Base" times are those of the timetable searched. A trial only ever makes other trains later than
their base times, which is what lets the index by base time stay valid while they move.
"""

from typing import NamedTuple

import numpy as np

from trainpath.engine.solving.records import Records, record

DAY = 86_400
# A stop shorter than this is not worth ordering: the train slows down instead.
LEAST_EXTRA_STOP_S = 30

# Where a train stands in a trial.
UNMOVED = 0
PENDING = 1  # pushed off its path and not laid again yet, so in nobody's way
SETTLED = 2
# In place of the pace of the leg before.
FROM_REST = -1


# A train at a station, and on the section ahead of it (a leg). Running times are pass to pass.
# The fields from `before_s` on are those of `rules.occupation`. The other end of its turnround is
# the call `turn`, whose times `turn_shift` puts on this one's day. `base_from` to `base_until` is
# when it holds its station track in the base timetable, margins included.
CALL = record(
    ints="""
        train station section
        arrival departure track
        base_arrival base_departure due_arrival dwell_s
        least_s nominal_s crawl_s start_s stop_s booked_s open_tracks pace paces
        from_side to_side from_tracks to_tracks
        earliest_arrival earliest_departure latest_arrival latest_departure
        floor_arrival floor_departure run_s wait_s
        next_at_station next_on_section
        best_arrival best_departure best_track best_pace
        turn turn_shift base_from base_until row kind
        before_s after_s standing_before_s standing_after_s
        crossing_s clearing_s approach_s arrival_s
    """,
    floats="length_m gradient ceiling_ms regained_ms lateness_per_s floor_kwh share",
    flags="forward booked base_stands base_waits stands overhangs fouls_all stalls",
)

TRAIN = record(
    ints="""
        first last due_departure first_link end_link
        status lays since yield_from yield_until rank recovery
    """,
    floats="""
        inertia_kg gravity_ms2 drag_a drag_b drag_c efficiency regeneration
        cost_per_s priority base_cost
    """,
    flags="fixed new",
)

# One way for a new train to run a leg, in `least_s` to `most_s`. In `run_s` it takes `kwh`, and
# `quicker` or `slower` more for each unit by which 1 / time² differs.
PACE = record(ints="least_s most_s", floats="run_s kwh quicker slower stop_kwh")
# What it takes to enter a leg at one pace and run it at another.
CHANGE = record(ints="regain_s", floats="kwh")

# A station or a section. No train further away than `reach_s` bears on one that is there.
PLACE = record(
    ints="first_entry end_entry first_works end_works longest_s reach_s crossing_s tracks new_call",
    floats="following_weight",
)

# A call at a place, sorted by `time`: its base time, moved by `shift` into one day if daily.
ENTRY = record(ints="time call shift")

# A closure (`slow_s` 0) or a speed restriction; `track` 0 is all.
WORKS = record(ints="start end track slow_s")

# A turnround or connection, seen from one of its trains.
LINK = record(ints="call other_call gap_s", flags="incoming")

# What another train, or works, means for a passage: enter and leave no later than the two
# `before` times, or no earlier than the two `after` times, or else take `slow_s`.
# Each second that a buffer to it lacks costs `per_thin_s`.
BLOCK = record(
    ints="before_entry before_exit after_entry after_exit slow_s train", floats="per_thin_s"
)

# Another call near the one being laid, `shift` seconds of whole days from its own times.
NEIGHBOUR = record(ints="call shift")

STATE = record(
    ints="""
        subject first_free_call longest_shift_s touched best_touched
        wanted_departure wanted_arrival overshoot_s buffer_s least_crossing_s
    """,
    floats="energy_price off_wanted_per_s per_train_moved per_thin_s best_cost",
    flags="daily",
)


class World(NamedTuple):
    """One search's own copy of everything that it reads and writes."""

    calls: Records
    trains: Records
    places: Records
    entries: Records
    works: Records
    links: Records
    headways: Records  # seconds, at the leader's `row` plus the follower's `kind`
    paces: Records  # of a new train, by leg and pace
    changes: Records  # by leg, pace before it and its own
    state: Records  # a single STATE
    neighbours: Records  # scratch
    blocks: Records  # scratch
    touched: Records  # the trains that this trial has moved, the subject first
    best_touched: Records  # the same for the best trial so far


# A candidate: departure time, section speeds (as running times) and pass matrix.
HEAD = record(ints="departure arrival signature", floats="cost")
GENE = record(ints="run_s wait_s departure")
# A row of the pass matrix: this train waits for the subject from one leg until another. If it is
# moved, `rank` says whether it pushes others in turn, and `recovery` how hard it makes up time.
ROW = record(ints="yield_from yield_until rank recovery", flags="moved")
# `mark` is the cost to beat for the search to count as unsettled; from `polish_from` trials on, the
# next promising child is polished.
TALLY = np.dtype(
    [
        ("random", "u8"),
        ("trials", "i8"),
        ("improved_at", "i8"),
        ("polish_from", "i8"),
        ("mark", "f8"),
    ]
)


class Population(NamedTuple):
    """Candidates side by side. The last one is scratch space for a child."""

    heads: Records
    genes: Records  # by candidate and call
    rows: Records  # by candidate and rival
    rivals: Records  # the train of each row
    tally: Records  # a single TALLY


# The time grid of one call: `count` arrivals and as many departures, a step apart, from the given
# first ones. Its values are at `offset`. A train that does not stop uses the departures. A
# departure whose value is over `limit + limit_per_s * time` is on no path worth having.
BAND = record(
    ints="""
        arrival departure count offset earliest latest latest_arrival
        kept_arrival kept_departure kept_track kept_pace
    """,
    floats="slow_s limit limit_per_s",
    flags="kept_stands",
)
# For entries in a span of time, the exits that keep clear of all other trains.
GAP = record(ints="first_entry last_entry first_exit last_exit")
# The rows of `Grid.values`: the least cost from here on, for a train that ...
STARTING = 0  # starts from rest at this time
STOPPING = 1  # comes to rest at this time
TRYING = 2  # scratch: passes at this time, to go on at the pace being tried
THROUGH = 3  # passes at this time; a row from here on for each pace of the leg before


class TimeGrid(NamedTuple):
    """The time-expanded graph of one train. Only its values are stored, never its arcs."""

    bands: Records  # by position in the run
    values: Records
    leg_costs: Records  # scratch: by running time
    gaps: Records  # scratch
