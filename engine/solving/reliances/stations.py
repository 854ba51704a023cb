"""Loops and further tracks that an answer needs in a station, and their lengths."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.model import Network, Station, Train, format_time
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.pools import claims
from trainpath.engine.solving.reliances.days import BeforeAndAfter, OccupiedDay, is_published
from trainpath.engine.solving.reliances.fact import (
    Moment,
    Reliance,
    first_of,
    how_known,
    some_of,
    times_a_day,
)

# A shorter freight train fits nearly any loop.
_LONG_M = 300


class Crowd(NamedTuple):
    """The trains that hold a station's tracks at one time, and how many it must have for them."""

    tracks: int
    time_s: int
    present: tuple[Use, ...]


class _TrackNeed(NamedTuple):
    own: Use
    crowd: Crowd


def station_reliances(change: BeforeAndAfter) -> Iterator[Reliance]:
    """The inferred loops, station tracks and loop lengths that a change needs."""
    for_tracks: dict[str, list[_TrackNeed]] = defaultdict(list)
    for_length: dict[str, list[_TrackNeed]] = defaultdict(list)
    timetable = change.after.timetable
    for train, k in change.calls():
        station = change.network.station(train.route[k])
        if not station.inferred or (need := _need(change.after, train, k)) is None:
            continue
        old = change.published(train)
        was = old and _need(change.before, old, k)
        known = max(main_tracks(change.network, station.id), was.crowd.tracks if was else 0)
        if need.crowd.tracks <= known:
            continue
        if "tracks" in station.inferred and station.tracks > known:
            for_tracks[station.id].append(need)
        unknown = station.loop_length_m is None or "loop_length_m" in station.inferred
        long = timetable.stock_of(train).length_m >= _LONG_M
        waits = 0 < k < len(train.calls) - 1 and need.own.until_s > need.own.from_s
        if unknown and long and waits and not timetable.category_of(train).passenger:
            for_length[station.id].append(need)
    for station_id, needs in for_tracks.items():
        yield _tracks(change, change.network.station(station_id), needs)
    for station_id, needs in for_length.items():
        yield _length(change, change.network.station(station_id), needs)


def main_tracks(network: Network, station: str) -> int:
    """How many tracks a station has without any loop."""
    return max((section.tracks for section in network.sections_at[station].values()), default=1)


def tracks_for(day: OccupiedDay, station: str, present: Sequence[Use]) -> int:
    """How many tracks a station must have for these trains, as the checker counts them."""
    network = day.timetable.network
    sides = (day.occupation.sides(use.train, use.position) for use in present)
    pools = Counter(
        c.pool for before, after in sides for c in claims(network, before, station, after)
    )
    tracks = network.station(station).tracks
    return max((count + tracks - pool.tracks for pool, count in pools.items()), default=0)


def present_at(day: OccupiedDay, station: str, time_s: int) -> list[Use]:
    """The trains that hold a station track then, or whose re-occupation gap has yet to end."""
    occupation = day.occupation
    since_s = time_s - occupation.longest_reoccupation_s(station)
    return [
        use
        for use in occupation.stays(day.uses, station, since_s, time_s)
        if time_s < use.until_s + occupation.reoccupation_s(use.train, use.position)
    ]


def published_crowds(day: OccupiedDay, station: str) -> list[Crowd]:
    """Each published train of a day as it arrives, with the published ones that it finds."""
    crowds = {}
    for use in day.occupation.stays(day.uses, station, *day.span_s):
        if day.counts(use):
            present = [u for u in present_at(day, station, use.from_s) if is_published(u.train)]
            crowds[use.from_s] = Crowd(tracks_for(day, station, present), use.from_s, (*present,))
    return list(crowds.values())


def _need(day: OccupiedDay, train: Train, k: int) -> _TrackNeed | None:
    """The greatest crowd that a train is part of at a call; None if it is alone."""
    station, occupation, call = train.route[k], day.occupation, train.calls[k]
    own = occupation.stay(train, k)
    if own is None:  # it leaves on the track on which its stock came in
        turn = occupation.turn(train, k)
        assert turn is not None
        arrival_s = turn.feeder.arrival_s - turn.shift_s
        own = Use(arrival_s, call.departure_s, turn.feeder, turn.link.from_call, -turn.shift_s)
    free_s = own.until_s + occupation.reoccupation_s(own.train, own.position)
    near = occupation.stays(day.uses, station, own.from_s, free_s - 1)
    crowds = (
        Crowd(tracks_for(day, station, present), time_s, tuple(present))
        for time_s in sorted({own.from_s, *(max(own.from_s, use.from_s) for use in near)})
        if len(present := present_at(day, station, time_s)) > 1
    )
    crowd = max(crowds, key=lambda each: each.tracks, default=None)
    return crowd and _TrackNeed(own, crowd)


def _tracks(change: BeforeAndAfter, station: Station, needs: list[_TrackNeed]) -> Reliance:
    main = main_tracks(change.network, station.id)
    tracks = min(station.tracks, max(need.crowd.tracks for need in needs))
    needs = [need for need in needs if need.crowd.tracks >= tracks]
    crowds = [c for c in published_crowds(change.before, station.id) if c.tracks >= tracks]
    firm = sum(not any(u.train.calls[u.position].estimated for u in c.present) for c in crowds)
    loop = tracks == main + 1 and len(change.network.sections_at[station.id]) > 1
    what = (
        ("cross or pass" if main == 1 else "pass each other") if loop else f"need {tracks} tracks"
    )
    evidence = f"No published trains {what} there."
    if crowds:
        evidence = f"Published trains {what} there {times_a_day(len(crowds))}"
        evidence += how_known(len(crowds), firm)
    fewer = "1 track" if tracks == 2 else f"{tracks - 1} tracks"
    return Reliance(
        kind="loop" if loop else "station-track",
        place=station.name,
        claim=f"A loop at {station.name}" if loop else f"{tracks} tracks at {station.name}",
        text=_told(needs),
        evidence=evidence,
        thin=not firm or len(crowds) < 2,
        support=len(crowds),
        denial=f"{station.name} has {'no loop' if loop else fewer}.",
        moments=_moments(needs),
        station=station.id,
        denied_figure=tracks - 1,
    )


def _length(change: BeforeAndAfter, station: Station, needs: list[_TrackNeed]) -> Reliance:
    before, stock_of = change.before, change.after.timetable.stock_of
    longest = max((need.own.train for need in needs), key=lambda train: stock_of(train).length_m)
    length_m = stock_of(longest).length_m
    standing_m = [
        stock_of(use.train).length_m
        for use in before.uses.at(station.id, *before.span_s)
        if before.counts(use) and use.until_s > use.from_s
    ]
    support = sum(each_m >= length_m for each_m in standing_m)
    evidence = "The loop's length is not known"
    if station.loop_length_m is not None:
        evidence = f"The loop's {station.loop_length_m:,.0f} m are inferred"
    if support:
        evidence += f". Published trains of this length or more stand there {times_a_day(support)}."
    else:
        evidence += ", and no published train of this length or more stands there."
    short_m = 10 * math.ceil(length_m / 10) - 10
    return Reliance(
        kind="loop-length",
        place=station.name,
        claim=f"Room for {length_m:,.0f} m at {station.name}",
        text=f"{longest.name} stands in the loop while another train is there.",
        evidence=evidence,
        thin=not support,
        support=support,
        denial=f"The loop at {station.name} holds {short_m:,} m.",
        moments=_moments(needs),
        station=station.id,
        denied_figure=short_m,
        confirmed_figure=station.loop_length_m or max(length_m, *standing_m, 0),
    )


def _moments(needs: list[_TrackNeed]) -> tuple[Moment, ...]:
    by_time = {
        n.crowd.time_s: Moment(n.own.train.id, n.own.position, n.crowd.time_s) for n in needs
    }
    return tuple(by_time.values())


def _told(needs: list[_TrackNeed]) -> str:
    """Two trains that the answer both moves are one case."""
    by_time: dict[int, _TrackNeed] = {}
    for need in sorted(needs, key=lambda need: need.crowd.time_s):
        by_time.setdefault(need.crowd.time_s, need)
    return first_of([_sentence(need) for need in by_time.values()])


def _sentence(need: _TrackNeed) -> str:
    own = need.own
    others = [use for use in need.crowd.present if use.train.id != own.train.id]
    verb = "is there with"
    if len(others) == 1 and all(0 < u.position < len(u.train.calls) - 1 for u in (own, *others)):
        other, (came, _, goes) = others[0], own.train.route[own.position - 1 : own.position + 2]
        its_came, _, its_goes = other.train.route[other.position - 1 : other.position + 2]
        if came == its_goes or goes == its_came:
            verb = "crosses"
        elif own.from_s < other.from_s and other.until_s < own.until_s:
            verb = "is passed by"
        elif other.from_s < own.from_s and own.until_s < other.until_s:
            verb = "passes"
    names = some_of([use.train.name for use in others] or ["itself"])
    return f"{own.train.name} {verb} {names} at {format_time(need.crowd.time_s, seconds=False)}"
