"""Room for the stock that stands in a station between two workings.

A stated turnround is a fact, so an inferred station grows for it; else its stock is stabled. A
guessed one is kept only where it leaves room for other trains. Guesses add one track at most, and
never a first loop.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from trainpath.engine.formats.inference.station_load import PoolStay, StationLoad
from trainpath.engine.formats.inference.traffic import day_shifts_s
from trainpath.engine.model import Link, Network, Station, Timetable, Train
from trainpath.engine.rules.occupation import Occupation
from trainpath.engine.rules.pools import TrackPool, claims
from trainpath.engine.rules.turnrounds import Turn, Turnrounds

# Stock that stands longer goes to a siding.
_LONGEST_STAND_S = 7200
# Beyond the main tracks. A station that would need more has a yard.
_MOST_FOR_LAYOVERS = 12
# How much of any hour a guess may leave a station without a free track: one that could be given
# another track, and one that is what it is.
_MOST_SHUT_S, _MOST_SHUT_FIXED_S = 1800, 2700

_Layovers = Mapping[Link, Sequence[PoolStay]]


def with_layovers(timetable: Timetable, guesses: Sequence[Link]) -> Timetable:
    """Add the guessed turnrounds that fit, size the stations for all stock, and stable the rest."""
    links = (*(_stabled_if_long(timetable, link) for link in timetable.links), *guesses)
    network, turnrounds = timetable.network, Turnrounds(replace(timetable, links=links))
    turns = {s.id: found for s in network.stations if (found := turnrounds.at(s.id))}
    if not turns:
        return replace(timetable, links=links)
    bare = Occupation(replace(timetable, links=()))
    stations, refused = dict(network.station_by_id), set[Link]()
    for station, calls in _calls(bare, turns).items():
        briefest_first = sorted(turns[station], key=_wait_s)
        layovers = {turn.link: _layover(bare, turn) for turn in briefest_first}
        stations[station], left = _settle(network, stations[station], calls, layovers)
        refused.update(left)
    return replace(
        timetable,
        network=replace(network, stations=tuple(stations.values())),
        links=tuple(_without_holds(links, refused)),
    )


def _wait_s(turn: Turn) -> int:
    return turn.leaves_s - turn.feeder.arrival_s


def _stabled_if_long(timetable: Timetable, link: Link) -> Link:
    turn = Turn(timetable.train(link.from_train), timetable.train(link.to_train), link)
    whole = (link.from_call, link.to_call) == (len(turn.feeder.calls) - 1, 0)
    if link.kind == "turnround" and whole and _wait_s(turn) >= _LONGEST_STAND_S:
        return replace(link, stabled=True)
    return link


def _without_holds(links: Iterable[Link], refused: Collection[Link]) -> Iterator[Link]:
    # Where stock divides or joins, its other turnround would take the track instead.
    feeders = {(link.from_train, link.from_call) for link in refused}
    onward = {(link.to_train, link.to_call) for link in refused}
    for link in links:
        ends = (link.from_train, link.from_call), (link.to_train, link.to_call)
        if link.kind != "turnround" or not (ends[0] in feeders or ends[1] in onward):
            yield link
        elif not link.guessed:
            yield replace(link, stabled=True)


def _settle(
    network: Network, station: Station, calls: Sequence[PoolStay], layovers: _Layovers
) -> tuple[Station, list[Link]]:
    """The station with the tracks that it needs, and the turnrounds that find no room."""
    load = StationLoad(calls, (stay for stays in layovers.values() for stay in stays))
    lines = network.sections_at[station.id].values()
    main, tracks = max(line.tracks for line in lines), station.tracks
    most = max(tracks, main + _MOST_FOR_LAYOVERS) if "tracks" in station.inferred else tracks
    # Trains that already clash here are no reason for more tracks.
    clashing = layovers if load.is_overfull() else ()
    refused = {link for link in clashing if load.overflows(layovers[link])}
    for guessed in False, True:
        own = {k: stays for k, stays in layovers.items() if k.guessed == guessed}
        own = {k: stays for k, stays in own.items() if k not in refused}
        shut_s = None
        if guessed:
            has_loop = len(lines) != 2 or tracks > main
            most = min(most, tracks + has_loop)
            shut_s = _MOST_SHUT_S if most > tracks else _MOST_SHUT_FIXED_S
        everything = [stay for stays in own.values() for stay in stays]
        load.take(everything)
        while tracks < most and not _fits(load, everything, shut_s, named=False):
            load.add_track()
            tracks += 1
        if not _fits(load, everything, shut_s):
            load.give_back(everything)
            refused.update(_left_over(load, own, shut_s))
    return replace(station, tracks=tracks), list(refused)


def _left_over(load: StationLoad, layovers: _Layovers, shut_s: int | None) -> Iterator[Link]:
    """Those for which there is no room, when each in turn takes what it can get."""
    for link, stays in layovers.items():
        load.take(stays)
        if not all(_fits(load, [stay], shut_s) for stay in stays if stay.tracks > 0):
            load.give_back(stays)
            yield link


def _fits(
    load: StationLoad, stays: Sequence[PoolStay], shut_s: int | None, *, named: bool = True
) -> bool:
    if load.overflows(stays, named=named):
        return False
    return not stays or shut_s is None or load.most_shut_s(stays) <= shut_s


def _layover(bare: Occupation, turn: Turn) -> list[PoolStay]:
    """The stock's stay on its track, which takes the place of those of the two calls."""
    last = turn.link.from_call
    came, goes = _stay(bare, turn.feeder, last), _stay(bare, turn.onward, 0)
    until_s = turn.leaves_s + bare.reoccupation_s(turn.feeder, last)
    stays = (
        came._replace(until_s=until_s),
        came._replace(tracks=-1),
        PoolStay(goes.pools, goes.from_s + turn.shift_s, goes.until_s + turn.shift_s, -1),
    )
    return [
        stay.later(s) for s in day_shifts_s(came.from_s, bare.timetable.daily) for stay in stays
    ]


def _calls(bare: Occupation, stations: Collection[str]) -> dict[str, list[PoolStay]]:
    stays: dict[str, list[PoolStay]] = defaultdict(list)
    for train in bare.timetable.trains:
        for k, station in enumerate(train.route):
            if station in stations:
                stay = _stay(bare, train, k)
                stays[station] += map(stay.later, day_shifts_s(stay.from_s, bare.timetable.daily))
    return stays


def _stay(bare: Occupation, train: Train, k: int) -> PoolStay:
    call, (before, after) = train.calls[k], bare.sides(train, k)
    pools = [claim.pool for claim in claims(bare.timetable.network, before, call.station, after)]
    if call.track is not None:
        pools.append(TrackPool(call.station, "track", str(call.track), 1))
    return PoolStay(pools, call.arrival_s, call.departure_s + bare.reoccupation_s(train, k))
