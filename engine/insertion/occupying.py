"""Who holds what and when, from `rules.occupation` into the kernels' records."""

from collections.abc import Mapping

import numpy as np

from trainpath.engine.model import RollingStock, Train
from trainpath.engine.rules.occupation import LEAST_CROSSING_S, Occupation, is_due_to_stand
from trainpath.engine.rules.pools import claims, overhangs
from trainpath.engine.solving.records import NOBODY, Records

Ways = tuple[tuple[str, bool, bool, int | None, int], ...]

_POOLS = "overhangs", "fouls_all", "from_side", "from_tracks", "to_side", "to_tracks"
_MARGINS = "before_s", "after_s", "standing_before_s", "standing_after_s"
_IN_SECTION = "share", "crossing_s", "clearing_s", "approach_s", "arrival_s"


class Occupier:
    """Fills in calls. What one takes depends on the train only from the call before to the next."""

    def __init__(self, stations: Mapping[str, int]) -> None:
        self._stations = stations
        self._rows: dict[RollingStock, dict[object, tuple[float, ...]]] = {}

    def fill(self, calls: Records, occupation: Occupation, train: Train, ways: Ways) -> None:
        known = self._rows.setdefault(occupation.timetable.stock_of(train), {})
        keys = zip((None, *ways), ways, (*ways[1:], None), strict=False)
        rows = [
            known.get(key) or known.setdefault(key, self._row(occupation, train, k))
            for k, key in enumerate(keys)
        ]
        for name, column in zip((*_POOLS, *_MARGINS, *_IN_SECTION), np.array(rows).T, strict=True):
            calls[name] = column

    def _row(self, occupation: Occupation, train: Train, k: int) -> tuple[float, ...]:
        network, call = occupation.timetable.network, train.calls[k]
        before, after = occupation.sides(train, k)
        everyone, *one_way = claims(network, before, call.station, after)
        sides = {"from": (NOBODY, 0), "to": (NOBODY, 0)}
        sides |= {c.pool.side: (self._stations[c.pool.neighbour], c.pool.tracks) for c in one_way}
        in_section: tuple[float, ...] = (0,) * len(_IN_SECTION)
        if k + 1 < len(train.calls):
            in_section = occupation.share(train, k), *occupation.needs(train, k)
        return (
            overhangs(network, call.station, occupation.timetable.stock_of(train).length_m),
            *(everyone.fouled, *sides["from"], *sides["to"]),
            *occupation.margin(train, k, stands=call.stop),
            *occupation.margin(train, k, stands=True),
            *in_section,
        )


def ways_of(train: Train) -> Ways:
    """What each call's occupation depends on, but for the stock. The time of day is no part."""
    left_s = [call.departure_s for call in (train.calls[0], *train.calls)]
    return tuple(
        [
            (c.station, c.stop, is_due_to_stand(c), c.line_track, max(0, c.arrival_s - since_s))
            for c, since_s in zip(train.calls, left_s, strict=False)
        ]
    )


def set_base_stays(calls: Records) -> None:
    """Set when each call holds its station track at its base times, as if no stock turned."""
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
