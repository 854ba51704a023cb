"""Adding and removing stations and sections. Each function gives a valid copy, or InputError."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, groupby, pairwise

from trainpath.engine.editing.catalogue import checked_name, refuse_if_used
from trainpath.engine.editing.confirming import corrected
from trainpath.engine.editing.infrastructure_links import rerouted
from trainpath.engine.editing.infrastructure_requests import with_requests_following
from trainpath.engine.editing.infrastructure_runs import (
    same_track,
    through_new_station,
    with_rerouted,
    without_station,
)
from trainpath.engine.editing.infrastructure_sides import (
    signals_between,
    signals_over,
    with_neighbours,
    with_signals,
    without_signals,
)
from trainpath.engine.model import (
    Corridor,
    InputError,
    Network,
    Restriction,
    Section,
    Station,
    Timetable,
    Train,
)
from trainpath.engine.model.line_profile import LineProfile


def add_first_station(timetable: Timetable, name: str, tracks: int | None = None) -> Timetable:
    """A station that no section reaches yet, from which a line can grow."""
    network = timetable.network
    station = _new_station(network, name, 2 if tracks is None else tracks, 0.0)
    return _on(timetable, replace(network, stations=(*network.stations, station)))


def add_station_beyond(
    timetable: Timetable, name: str, start: str, length_km: float, tracks: int | None = None
) -> Timetable:
    """Extend the line from its end, or branch off. The new section is like the one before it."""
    network = timetable.network
    here, around = network.station(start), network.sections_at[start]
    plain = Section(start=start, end="", length_km=0)
    behind, model = next(iter(around.items()), (start, plain))
    behind_km, km = network.station(behind).km, here.km
    if km is not None:
        falling = len(around) == 1 and behind_km is not None and behind_km > km
        km = round(km - length_km if falling else km + length_km, 6)
    station = _new_station(network, name, max(2, model.tracks) if tracks is None else tracks, km)
    section = replace(
        without_signals(model),
        start=start,
        end=station.id,
        length_km=length_km,
        gradient_permille=0.0,
        speed_limits=(),
        speed_limits_back=None,
        gradients=(),
        inferred=tuple(field for field in model.inferred if field != "length_km"),
    )
    # A line that is carried on past its buffer stops no longer ends there.
    through = corrected(here, replace(here, dead_end=False)) if len(around) == 1 else here
    stations = (through if each is here else each for each in network.stations)
    grown = Network(stations=(*stations, station), sections=(*network.sections, section))
    return _with_corridor_over(_on(timetable, grown), section)


def add_station_between(
    timetable: Timetable,
    name: str,
    start: str,
    towards: str,
    distance_km: float,
    tracks: int | None = None,
) -> Timetable:
    """Split a section, `distance_km` from `start`. Without `tracks` the station is a halt."""
    network = timetable.network
    whole = network.section(start, towards)
    if not 0 <= distance_km <= whole.length_km:
        raise InputError(
            f"{network.place_name(start, towards)} is {whole.length_km:g} km long, "
            f"so a station cannot lie {distance_km:g} km along it."
        )
    first_km = distance_km if start == whole.start else whole.length_km - distance_km
    station = _station_on(network, whole, name, first_km, tracks)
    profile = LineProfile.of(whole)

    def part(start: str, end: str, *span_km: float) -> Section:
        section = profile.between(*span_km).on(
            replace(without_signals(whole), start=start, end=end)
        )
        return with_signals(section, start, signals_between(whole, *span_km))

    parts = (
        part(whole.start, station.id, 0, first_km),
        part(station.id, whole.end, first_km, whole.length_km),
    )
    k = max(network.stations.index(network.station(end)) for end in (start, towards))
    split = Network(
        stations=(*network.stations[:k], station, *network.stations[k:]),
        sections=tuple(p for s in network.sections for p in (parts if s is whole else (s,))),
    )
    split = with_neighbours(split, {(start, towards): station.id, (towards, start): station.id})
    restrictions: list[Restriction] = []
    for item in timetable.restrictions:
        if {item.start, item.end} == {start, towards}:
            restrictions += replace(item, end=station.id), replace(item, start=station.id)
        else:
            restrictions.append(item)
    after = replace(
        _on(timetable, split),
        corridors=tuple(_calling_at(c, whole, station.id) for c in timetable.corridors),
        restrictions=tuple(restrictions),
    )
    runs = {
        train.id: through_new_station(timetable, after, train, station.id)
        for train in _trains_over(timetable, whole)
    }
    return with_rerouted(after, runs)


def remove_station(timetable: Timetable, station: str) -> Timetable:
    """Remove a station, joining its two sections. A train with one call left goes too."""
    network = timetable.network
    name, parts = network.place_name(station), list(network.sections_at[station].values())
    if len(parts) > 2:
        raise InputError(
            f"{name} is a junction of {len(parts)} sections. Remove all but two of them first."
        )
    joined = _joined(network, station) if len(parts) == 2 else None
    sections = (joined if joined and s is parts[0] else s for s in network.sections)
    smaller = Network(
        stations=tuple(s for s in network.stations if s.id != station),
        sections=tuple(s for s in sections if station not in (s.start, s.end)),
    )
    around = list(network.sections_at[station])
    beyond = dict(zip(around, around[::-1], strict=True)) if joined else {}
    smaller = with_neighbours(smaller, {(each, station): beyond.get(each) for each in around})
    corridors = (
        rerouted(
            c, [s for s, _ in groupby(s for s in c.stations if s != station)], network, smaller
        )
        for c in timetable.corridors
    )
    thresholds = tuple(t for t in timetable.criteria.thresholds if t.station != station)
    after = replace(
        _on(timetable, smaller),
        corridors=tuple(corridor for corridor in corridors if len(corridor.stations) > 1),
        restrictions=tuple(dict.fromkeys(_restrictions_without(timetable, station, joined))),
        criteria=replace(timetable.criteria, thresholds=thresholds),
        walks=tuple(w for w in timetable.walks if station not in (w.start, w.end)),
        journeys=tuple(j for j in timetable.journeys if station not in (j.origin, j.destination)),
        transfer_flows=tuple(f for f in timetable.transfer_flows if station not in f.stations),
    )
    runs = {
        train.id: without_station(timetable, after, train, station)
        for train in after.trains
        if station in train.route
    }
    return with_rerouted(after, runs)


def add_section(timetable: Timetable, section: Section) -> Timetable:
    """Join two stations that have no section yet, and show it in a corridor."""
    network = timetable.network
    place = network.place_name(section.start, section.end)
    if section.start == section.end:
        raise InputError("A section must join two different stations.")
    if section.end in network.sections_at[section.start]:
        raise InputError(f"There is already a section {place}. Give it more tracks instead.")
    after = _on(timetable, replace(network, sections=(*network.sections, section)))
    return _with_corridor_over(after, section)


def remove_section(timetable: Timetable, one: str, other: str) -> Timetable:
    """Remove a section that no train uses. A corridor over it keeps its longest part."""
    network = timetable.network
    section = network.section(one, other)
    users = [f"train {train.name}" for train in _trains_over(timetable, section)]
    refuse_if_used(f"The section {network.place_name(one, other)}", users)
    sections = tuple(s for s in network.sections if s is not section)
    corridors = (
        rerouted(c, _longest_part(c, section), network, network) for c in timetable.corridors
    )
    parted = {(one, other): None, (other, one): None}
    return replace(
        _on(timetable, with_neighbours(replace(network, sections=sections), parted)),
        corridors=tuple(corridor for corridor in corridors if len(corridor.stations) > 1),
        restrictions=tuple(r for r in timetable.restrictions if {r.start, r.end} != {one, other}),
    )


def _on(timetable: Timetable, network: Network) -> Timetable:
    return with_requests_following(timetable.network, replace(timetable, network=network))


def _new_station(network: Network, name: str, tracks: int, km: float | None) -> Station:
    name = checked_name("station", name, (station.name for station in network.stations))
    ids = (name if number == 1 else f"{name} {number}" for number in count(1))
    free = next(each for each in ids if each not in network.station_by_id)
    return Station(id=free, name=name, tracks=tracks, km=km)


def _station_on(
    network: Network, section: Section, name: str, from_start_km: float, tracks: int | None
) -> Station:
    start, end = network.station(section.start), network.station(section.end)
    share = from_start_km / section.length_km if section.length_km else 0.0

    def between(one: float | None, other: float | None) -> float | None:
        return None if one is None or other is None else round(one + (other - one) * share, 6)

    tracks = section.tracks if tracks is None else tracks
    return replace(
        _new_station(network, name, tracks, between(start.km, end.km)),
        reoccupation_s=min(start.reoccupation_s, end.reoccupation_s),
        latitude=between(start.latitude, end.latitude),
        longitude=between(start.longitude, end.longitude),
    )


def _trains_over(timetable: Timetable, section: Section) -> list[Train]:
    ways = {(section.start, section.end), (section.end, section.start)}
    return [train for train in timetable.trains if not ways.isdisjoint(pairwise(train.route))]


def _joined(network: Network, station: str) -> Section:
    """With the limits, gradients and signals of its two parts, and no roomier than either."""
    (one, first), (other, second) = network.sections_at[station].items()
    if other in network.sections_at[one]:
        raise InputError(
            f"Without {network.place_name(station)} there would be two sections "
            f"{network.place_name(one, other)}. Remove one of the three sections first."
        )
    profile = LineProfile.joined((LineProfile.of(first, one), LineProfile.of(second, station)))
    forward = first.start == one
    pairs = sorted((*first.pair_headways, *second.pair_headways), key=lambda p: p.headway_s)
    blocks_m = [s.block_length_m for s in (first, second) if s.block_length_m is not None]
    plain = Section(
        start=one if forward else other,
        end=other if forward else one,
        length_km=profile.length_km,
        tracks=min(first.tracks, second.tracks),
        headway_s=max(first.headway_s, second.headway_s),
        pair_headways=tuple({(p.leader, p.follower): p for p in pairs}.values()),
        block_length_m=max(blocks_m) if len(blocks_m) == 2 else None,
        crossing_s=max(first.crossing_s, second.crossing_s),
        inferred=tuple(dict.fromkeys((*first.inferred, *second.inferred))),
        closed_to=tuple(dict.fromkeys((*first.closed_to, *second.closed_to))),
    )
    return with_signals(profile.on(plain, one), one, signals_over(first, station, second))


def _restrictions_without(
    timetable: Timetable, station: str, joined: Section | None
) -> Iterator[Restriction]:
    for item in timetable.restrictions:
        if station not in (item.start, item.end):
            yield item
        elif joined is not None:
            track = same_track(timetable.network.section(item.start, item.end), joined, item.track)
            yield replace(item, start=joined.start, end=joined.end, track=track)


def _with_corridor_over(timetable: Timetable, section: Section) -> Timetable:
    """Corridors that ended where the line did go on over the section; else it gets its own."""
    network, corridors = timetable.network, []
    onward = {section.start: section.end, section.end: section.start}
    for corridor in timetable.corridors:
        stations = corridor.stations
        for end in stations[0], stations[-1]:
            former_end = end in onward and len(network.sections_at[end]) == 2
            if former_end and onward[end] not in stations:
                ahead = end == stations[-1]
                stations = (*stations, onward[end]) if ahead else (onward[end], *stations)
        corridors.append(rerouted(corridor, stations, network, network))
    if tuple(corridors) == timetable.corridors:
        ends = section.start, section.end
        corridors.append(Corridor(name=network.place_name(*ends), stations=ends))
    return replace(timetable, corridors=tuple(corridors))


def _calling_at(corridor: Corridor, section: Section, station: str) -> Corridor:
    stations = [corridor.stations[0]]
    for here, there in pairwise(corridor.stations):
        stations += (station, there) if {here, there} == {section.start, section.end} else (there,)
    return replace(corridor, stations=tuple(stations))


def _longest_part(corridor: Corridor, section: Section) -> list[str]:
    parts = [[corridor.stations[0]]]
    for here, there in pairwise(corridor.stations):
        if {here, there} == {section.start, section.end}:
            parts.append([])
        parts[-1].append(there)
    return max(parts, key=len)
