"""Rule 3: all stock in a station needs a track, and a standing train must fit its loop."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.names import listed
from trainpath.engine.rules.conflict import Conflict, Party
from trainpath.engine.rules.pools import Claim, TrackPool, claims, overhangs
from trainpath.engine.rules.scope import Scope


class _PoolVisit(NamedTuple):
    from_s: int
    party: Party  # no two have the same, so sorting looks no further
    until_s: int  # when the track can be used again
    tracks: int
    train: Train
    onward: Party | None  # the train that its stock leaves as


def station_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the trains for which a station has no track, or no loop long enough."""
    # The same trains often overfill several pools of a station; that is one conflict.
    worst: dict[frozenset[Party], Conflict] = {}
    for pool, visits in _visits_by_pool(scope).items():
        visits.sort()
        present: list[_PoolVisit] = []
        for visit in visits:
            if len(present) == 1 and present[0].until_s <= visit.from_s:
                present[0] = visit
                continue
            present = [
                other
                for other in present
                if other.until_s > visit.from_s and not _same_run(other, visit)
            ]
            present.append(visit)
            if (
                sum(other.tracks for other in present) > pool.tracks
                and scope.reports(visit.from_s)
                and any(scope.covers(party.train) for party in _parties(present))
            ):
                conflict = _conflict(scope.timetable, pool, present)
                known = worst.setdefault(frozenset(conflict.parties), conflict)
                if conflict.shortfall_s > known.shortfall_s:
                    worst[frozenset(conflict.parties)] = conflict
    return iter(worst.values())


def _parties(visits: list[_PoolVisit]) -> tuple[Party, ...]:
    return tuple(party for visit in visits for party in (visit.party, visit.onward) if party)


def _name(timetable: Timetable, visit: _PoolVisit) -> str:
    if visit.onward is None:
        return visit.train.name
    return f"{visit.train.name} (turning to form {timetable.train(visit.onward.train).name})"


def _same_run(one: _PoolVisit, other: _PoolVisit) -> bool:
    return one.train is other.train and one.party.shift_s == other.party.shift_s


def _conflict(timetable: Timetable, pool: TrackPool, present: list[_PoolVisit]) -> Conflict:
    arrival_s = present[-1].from_s
    # It lasts until enough of these trains have left.
    until_s = min(
        leaving.until_s
        for leaving in present
        if sum(other.tracks for other in present if other.until_s > leaving.until_s) <= pool.tracks
    )
    names = listed(_name(timetable, visit) for visit in present)
    too_long = next((visit.train for visit in present if visit.tracks > 1), None)
    if too_long is not None and len(present) <= pool.tracks:
        loop_m = timetable.network.station(pool.station).loop_length_m
        length_m = timetable.stock_of(too_long).length_m
        text = (
            f"{too_long.name} ({length_m:.0f} m) does not fit the {loop_m:.0f} m loop, "
            f"so {names} cannot be there together"
        )
    elif pool.side == "track":
        text = f"{names} are to use track {pool.neighbour} at once"
    else:
        too_long = None
        count = "is 1" if pool.tracks == 1 else f"are {pool.tracks}"
        direction = "" if pool.side == "all" else " for that direction"
        text = f"{names} need a track each, and there {count}{direction}"
    return Conflict(
        kind="station" if too_long is None else "loop-length",
        parties=_parties(present),
        stations=(pool.station,),
        place=timetable.network.place_name(pool.station),
        time_s=arrival_s,
        until_s=until_s,
        shortfall_s=until_s - arrival_s,
        text=text,
    )


def _visits_by_pool(scope: Scope) -> dict[TrackPool, list[_PoolVisit]]:
    timetable = scope.timetable
    network = timetable.network
    pools: dict[TrackPool, list[_PoolVisit]] = defaultdict(list)

    @cache
    def queues(
        before: str | None, station: str, after: str | None
    ) -> list[tuple[Claim, list[_PoolVisit]]]:
        return [(claim, pools[claim.pool]) for claim in claims(network, before, station, after)]

    occupation = scope.occupation
    for from_s, leaves_s, train, position, _ in scope.stays():
        call = train.calls[position]
        before, after = occupation.sides(train, position)
        until_s = leaves_s + occupation.reoccupation_s(train, position)
        turn = occupation.turn(train, position)
        waits = leaves_s > from_s
        from_s -= occupation.early_s(train, position)
        too_long = waits and overhangs(network, call.station, timetable.stock_of(train).length_m)
        for shift_s in scope.shifts_s(from_s, until_s):
            party = Party(train.id, position, shift_s)
            onward = turn and Party(turn.onward.id, 0, shift_s + turn.shift_s)
            visit = _PoolVisit(from_s + shift_s, party, until_s + shift_s, 1, train, onward)
            for (pool, fouled), visits in queues(before, call.station, after):
                visits.append(visit._replace(tracks=pool.tracks) if too_long and fouled else visit)
            if call.track is not None:
                pools[TrackPool(call.station, "track", str(call.track), 1)].append(visit)
    return pools
