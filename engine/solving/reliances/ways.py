"""Crossovers, dead ends and lines that an answer takes on trust."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

from trainpath.engine.model import Network, Section, Station, Train, format_duration, format_time
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.ways import changes_track
from trainpath.engine.solving.reliances.days import BeforeAndAfter, OccupiedDay
from trainpath.engine.solving.reliances.fact import Moment, Reliance, first_of, times_a_day

# Another way lies beside a section if it is no longer than this, and may well be the same line.
_BESIDE, _ALIKE, _SLACK_KM = 1.3, 1.1, 1.0


def way_reliances(change: BeforeAndAfter) -> Iterator[Reliance]:
    """The inferred crossovers, dead ends and lines that a change needs."""
    network = change.network
    crossing: dict[str, list[tuple[Train, int]]] = defaultdict(list)
    told: set[object] = set()
    for train, k in change.calls():
        old, route, station = change.published(train), train.route, network.station(train.route[k])
        if k == len(route) - 1:
            continue
        unsure = station.crossover is None or (
            station.crossover and "crossover" in station.inferred
        )
        changes = k and unsure and changes_track(network, train, k)
        if changes and not (old and changes_track(network, old, k)):
            crossing[station.id].append((train, k))
        if old is not None:
            continue
        if (
            k
            and station.id not in told
            and _is_guessed_reversal(station, route[k - 1], route[k + 1])
        ):
            told.add(station.id)
            yield _dead_end(change, station, train, k)
        section = network.section(*route[k : k + 2])
        if "tracks" in section.inferred and (ends := (section.start, section.end)) not in told:
            told.add(ends)
            if beside := _beside(network, section, train.category):
                yield _line(change, train, k, beside)
    for station_id, calls in crossing.items():
        yield _crossover(change, network.station(station_id), calls)


def _published_at(day: OccupiedDay, station: str) -> list[Use]:
    return [use for use in day.uses.at(station, *day.span_s) if day.counts(use)]


def _crossover(
    change: BeforeAndAfter, station: Station, calls: list[tuple[Train, int]]
) -> Reliance:
    network = change.network
    # A train that ends on a double line has to cross over before it can go back.
    support = sum(
        use.position == len(use.train.calls) - 1
        or (use.position > 0 and changes_track(network, use.train, use.position))
        for use in _published_at(change.before, station.id)
    )
    evidence = "No published train ends or changes track there."
    if support:
        evidence = f"A published train ends or changes track there {times_a_day(support)}."
    moments = sorted(
        (Moment(t.id, k, t.calls[k].departure_s) for t, k in calls), key=lambda m: m.time_s
    )
    names = {train.id: train.name for train, _ in calls}
    return Reliance(
        kind="crossover",
        place=station.name,
        claim=f"A crossover at {station.name}",
        text=first_of(
            [
                f"{names[each.train]} changes track at {format_time(each.time_s, seconds=False)}"
                for each in moments
            ]
        ),
        evidence=evidence,
        thin=not support,
        support=support,
        denial=f"{station.name} has no crossover.",
        moments=tuple(moments),
        station=station.id,
    )


def _is_guessed_reversal(station: Station, before: str, after: str) -> bool:
    mark = "dead_end" if station.dead_end else "same_side"
    return before != after and station.reverses(before, after) and mark in station.inferred


def _dead_end(change: BeforeAndAfter, station: Station, train: Train, k: int) -> Reliance:
    call, sides = train.calls[k], (train.route[k - 1], train.route[k + 1])
    there = _published_at(change.before, station.id)
    through = [use for use in there if 0 < use.position < len(use.train.calls) - 1]
    if not station.dead_end:
        through = [
            u for u in through if {*u.train.route[u.position - 1 : u.position + 2 : 2]} == {*sides}
        ]
    ending = sum(use.position == len(use.train.calls) - 1 for use in there) * station.dead_end
    parts = [f"A published train ends there {times_a_day(ending)}."] * bool(ending)
    if through:
        least_s = min(use.until_s - use.from_s for use in through)
        stops = (
            f"after at least {format_duration(least_s)}" if least_s else "not always with a wait"
        )
        who = "One goes on" if ending else "A published train goes on that way"
        parts.append(f"{who} {times_a_day(len(through))}, {stops}.")
    else:
        parts.append("None runs through." if ending else "No published train goes on that way.")
    names = [change.network.place_name(side) for side in sides]
    stop = format_duration(call.departure_s - call.arrival_s)
    return Reliance(
        kind="dead-end",
        place=station.name,
        claim=f"A dead end at {station.name}"
        if station.dead_end
        else f"A reversal at {station.name}, from {names[0]} to {names[1]}",
        text=f"{train.name} stops for {stop} to reverse.",
        evidence=" ".join(parts),
        thin=ending + len(through) < 3,
        support=ending + len(through),
        denial=f"Trains can run through {station.name}.",
        moments=(Moment(train.id, k, call.arrival_s),),
        station=station.id,
        neighbours=sides,
    )


def _beside(network: Network, section: Section, category: str) -> tuple[float, str] | None:
    """The length of the shortest other way between its ends, and a station halfway along that."""
    most_km, seen = _BESIDE * section.length_km + _SLACK_KM, set()
    queue: list[tuple[float, tuple[str, ...]]] = [(0.0, (section.start,))]
    while queue:
        km, way = heapq.heappop(queue)
        if way[-1] == section.end:
            return km, way[len(way) // 2]
        if way[-1] not in seen:
            seen.add(way[-1])
            for there, other in network.sections_at[way[-1]].items():
                usable = other is not section and category not in other.closed_to
                if usable and there not in seen and km + other.length_km <= most_km:
                    heapq.heappush(queue, (km + other.length_km, (*way, there)))
    return None


def _line(change: BeforeAndAfter, train: Train, k: int, beside: tuple[float, str]) -> Reliance:
    network, before, ends = change.network, change.before, (train.route[k], train.route[k + 1])
    length_km, place = network.section(*ends).length_km, network.place_name(*ends)
    other_km, by = beside[0], network.place_name(beside[1])
    support = sum(map(before.counts, before.uses.between(*ends, *before.span_s)))
    alike = other_km <= _ALIKE * length_km + _SLACK_KM
    evidence = "No published train takes it."
    if support:
        evidence = f"A published train runs from end to end without a call {times_a_day(support)}."
    halfway_s = (train.calls[k].departure_s + train.calls[k + 1].arrival_s) // 2
    return Reliance(
        kind="line",
        place=place,
        claim=f"A line of its own, {place}",
        text=f"{train.name} takes these {length_km:.1f} km, and not the {other_km:.1f} km by {by}.",
        evidence=evidence + " The two may be one line." * alike,
        thin=alike or support < 3,
        support=support,
        denial=f"The line {place} is closed to all trains.",
        moments=(Moment(train.id, k, halfway_s, running=True),),
        sections=(ends,),
    )
