"""Who holds what and when, from `rules.occupation` into the kernels' records."""

from collections.abc import Mapping

import numpy as np

from trainpath.engine.model import Train
from trainpath.engine.rules.occupation import LEAST_CROSSING_S, Occupation
from trainpath.engine.rules.pools import claims, overhangs
from trainpath.engine.solving.records import NOBODY, Records

_POOLS = "overhangs", "fouls_all", "from_side", "from_tracks", "to_side", "to_tracks"
_MARGINS = "before_s", "after_s", "standing_before_s", "standing_after_s"
_IN_SECTION = "share", "crossing_s", "clearing_s", "approach_s", "arrival_s"


def occupation_columns(
    occupation: Occupation, train: Train, stations: Mapping[str, int]
) -> dict[str, object]:
    """By the name of a call's field. They do not depend on the time of day."""
    timetable, last, rows = occupation.timetable, len(train.calls) - 1, []
    network, length_m = timetable.network, timetable.stock_of(train).length_m
    for k, call in enumerate(train.calls):
        before, after = occupation.sides(train, k)
        everyone, *one_way = claims(network, before, call.station, after)
        sides = {"from": (NOBODY, 0), "to": (NOBODY, 0)}
        sides |= {c.pool.side: (stations[c.pool.neighbour], c.pool.tracks) for c in one_way}
        rows.append(
            (
                *(overhangs(network, call.station, length_m), everyone.fouled),
                *(*sides["from"], *sides["to"]),
                *occupation.margin(train, k, stands=call.stop),
                *occupation.margin(train, k, stands=True),
                *(
                    (occupation.share(train, k), *occupation.needs(train, k))
                    if k < last
                    else [0] * 5
                ),
            )
        )
    return dict(zip((*_POOLS, *_MARGINS, *_IN_SECTION), zip(*rows, strict=True), strict=True))


def set_base_stays(calls: Records) -> None:
    """From the base times, as if no stock turned."""
    waits = calls["base_waits"] = calls["base_departure"] > calls["base_arrival"]
    before_s = np.where(waits, calls["standing_before_s"], calls["before_s"])
    after_s = np.where(waits, calls["standing_after_s"], calls["after_s"])
    calls["base_from"] = calls["base_arrival"] - before_s
    calls["base_until"] = calls["base_departure"] + after_s


def join_turns(
    calls: Records, feeders: Records, onward: Records, shifts_s: Records, *, in_base: bool = True
) -> None:
    """Have each pair of calls share one stay, which is the feeder's."""
    calls["turn"][feeders], calls["turn_shift"][feeders] = onward, shifts_s
    calls["turn"][onward], calls["turn_shift"][onward] = feeders, -shifts_s
    for name in (*_POOLS, *_MARGINS):
        calls[name][onward] = calls[name][feeders]
    if not in_base:
        return
    from_s = calls["base_arrival"][feeders] - calls["standing_before_s"][feeders]
    until_s = calls["base_departure"][onward] + shifts_s + calls["standing_after_s"][feeders]
    for ends, shift_s in (feeders, 0), (onward, shifts_s):
        calls["base_from"][ends], calls["base_until"][ends] = from_s - shift_s, until_s - shift_s
        calls["base_waits"][ends] = True


def longest_needs_s(calls: Records) -> Records:
    """The longest margin in a station, clearing time, approach, and other gap in a section."""
    groups = _MARGINS, ("clearing_s",), ("approach_s",), ("crossing_s", "arrival_s")
    return np.array([max(calls[name].max(initial=0) for name in names) for names in groups])


def widen_reaches(places: Records, stations: int, needs_s: Records, buffer_s: int) -> None:
    """Make each place's reach cover the longest needs, and a buffer."""
    places["reach_s"][:stations], clearing_s, approach_s, other_s = needs_s
    kept_s, reaches_s = max(clearing_s + approach_s, other_s), places["reach_s"][stations:]
    reaches_s[:] = np.maximum(reaches_s, max(kept_s, LEAST_CROSSING_S)) + buffer_s
