"""Loop lengths, crossovers, reversals and signals from the map, where the trains allow them."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations

from trainpath.engine.formats.maps.draft import Draft, Place
from trainpath.engine.formats.maps.estimates import move_estimate
from trainpath.engine.formats.maps.published import LEAST_REVERSAL_S, Ends, shortest_stops
from trainpath.engine.formats.maps.tracks import stable_guessed_turnround
from trainpath.engine.model import Station, format_duration
from trainpath.engine.rules import Conflict

Signals = tuple[tuple[float, ...], tuple[float, ...]]  # forward and backward

# Where more trains than this break the blocking times, poor estimates are not the cause.
_MOST_BY_CHANCE = 6


def take_loops(draft: Draft, lengths_m: Mapping[str, float]) -> None:
    """Take the map's loop lengths, longer where a published train would not fit."""
    for station, length_m in lengths_m.items():
        draft.set_station(station, loop_length_m=length_m)

    def give_way(conflict: Conflict) -> Iterable[Place]:
        if (station := conflict.stations[0]) not in lengths_m or len(conflict.stations) > 1:
            return ()
        if changed := stable_guessed_turnround(draft, conflict):
            return changed
        trains_m = (draft.original.stock_of(draft.trains[t]).length_m for t in conflict.trains)
        loop_m = draft.stations[station].loop_length_m or math.inf
        if too_long_m := [length_m for length_m in trains_m if length_m > loop_m]:
            draft.set_station(station, loop_length_m=float(math.ceil(min(too_long_m))))
            draft.object_to(station, "loop length", conflict)
        return (station,)

    draft.settle("Checking the loops against the trains", give_way)


def take_crossovers(draft: Draft, crossovers: Mapping[str, bool]) -> None:
    """Take the map's crossovers, except where a published train contradicts it."""
    for station, crossover in crossovers.items():
        draft.set_station(station, crossover=crossover)

    def give_way(conflict: Conflict) -> Iterable[Place]:
        if (station := conflict.stations[0]) not in crossovers or len(conflict.stations) > 1:
            return ()
        draft.set_station(station, crossover=draft.original.network.station(station).crossover)
        draft.object_to(station, "crossover", conflict)
        return (station,)

    draft.settle("Checking the crossovers against the trains", give_way)


def take_reversals(draft: Draft, mapped: Mapping[str, Station]) -> None:
    """Take the map's dead ends and sides, except where a train has no time to reverse."""
    # Only a stop tells: the checker lets a train reverse in any time that its timetable allows.
    stops = shortest_stops(draft.original)
    for station, new in mapped.items():
        pairs = combinations(sorted(draft.original.network.sections_at[station]), 2)
        kept, why = [], ""
        for one, other in (pair for pair in pairs if new.reverses(*pair)):
            dwell_s, train = stops.get((one, station, other), (math.inf, ""))
            least_s = LEAST_REVERSAL_S if new.reversal_s is None else new.reversal_s
            if dwell_s >= least_s or draft.stations[station].reverses(one, other):
                kept.append((one, other))
            else:
                way = " and ".join(map(draft.original.network.place_name, (one, other)))
                stop = f"stops only {format_duration(int(dwell_s))}" if dwell_s else "runs through"
                why = f"{train} {stop} between {way}"
        if why:
            draft.set_station(station, dead_end=False, same_side=tuple(kept))
            draft.outrank(station, "reversal", why)
        else:
            draft.set_station(station, dead_end=new.dead_end, same_side=new.same_side)


def take_signals(draft: Draft, signals: Mapping[Ends, Signals]) -> None:
    """Take the map's signals, except where published trains run closer than they allow."""
    for ends, (forward, back) in signals.items():
        draft.set_section(ends, signals_km=forward, signals_back_km=back)

    def withdraw(ends: Ends, fields: Iterable[str], conflict: Conflict) -> bool:
        old, now = draft.original.network.section(*ends), draft.sections[ends]
        kept = {name: getattr(old, name) for name in fields}
        if all(getattr(now, name) == value for name, value in kept.items()):
            return False
        draft.set_section(ends, **kept)
        draft.object_to(ends, "signals", conflict)
        return True

    def give_way(conflict: Conflict) -> Iterable[Place]:
        if changed := stable_guessed_turnround(draft, conflict):
            return changed
        few = draft.objections_at[draft.place_of(conflict)] <= _MOST_BY_CHANCE
        if few and (changed := move_estimate(draft, conflict)):
            return changed
        if draft.were_at_odds(conflict):
            return ()
        both = "signals_km", "signals_back_km"
        if isinstance(place := draft.place_of(conflict), str):
            # Signals on any of its lines set how soon a station's track is free again.
            routes = ((draft.trains[p.train].route, p.call) for p in conflict.parties)
            came = [draft.ends(route[k - 1], route[k]) for route, k in routes if k]
            lines = (
                ends for ends in (*came, *draft.around(place)) if withdraw(ends, both, conflict)
            )
            return (place, ends) if (ends := next(lines, None)) else ()
        own = both[conflict.stations[0] != place[0]]
        return (
            (place,) if withdraw(place, [own], conflict) or withdraw(place, both, conflict) else ()
        )

    draft.settle("Checking the signals against the trains", give_way)
