"""Correcting the names and figures of stations and sections."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from trainpath.engine.editing.catalogue import checked_name
from trainpath.engine.editing.confirming import corrected
from trainpath.engine.editing.infrastructure_links import rerouted
from trainpath.engine.editing.infrastructure_requests import with_requests_following
from trainpath.engine.editing.infrastructure_runs import with_calls, with_proofs_revised
from trainpath.engine.editing.infrastructure_sides import require_sides
from trainpath.engine.model import Call, InputError, Order, Section, Station, Timetable, Train
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.line_profile import LineProfile


def change_stations(timetable: Timetable, stations: Iterable[Station]) -> Timetable:
    """Replace the stations with these ids. Named tracks that no longer exist are released."""
    network = timetable.network
    new = {s.id: corrected(network.station(s.id), s) for s in stations}
    for station in new.values():
        require_range(f"Station {station.name}", "the latitude", station.latitude, -90, 90)
        require_range(f"Station {station.name}", "the longitude", station.longitude, -180, 180)
        if station.same_side != network.station(station.id).same_side:
            require_sides(network, station)
    every = network.station_by_id | new
    renamed = [s for s in new.values() if s.name != network.station(s.id).name]
    for station in renamed:
        checked_name("station", station.name, (s.name for s in every.values() if s is not station))
    after = replace(timetable, network=replace(network, stations=tuple(every.values())))
    smaller = {s.id: s.tracks for s in new.values() if s.tracks < network.station(s.id).tracks}
    if smaller:
        after = _with_station_tracks_released(after, smaller)
    # Either can change what a saved request's names or pins mean.
    if not renamed and all(_sides(s) == _sides(network.station(s.id)) for s in new.values()):
        return after
    corridors = tuple(rerouted(c, c.stations, network, after.network) for c in after.corridors)
    return with_requests_following(network, replace(after, corridors=corridors))


def _sides(station: Station) -> tuple[object, ...]:
    return station.dead_end, station.same_side, station.reversal_s


def change_sections(timetable: Timetable, sections: Iterable[Section]) -> Timetable:
    """Replace the sections with these ends. Line tracks that no longer exist are released."""
    network = timetable.network
    old = {(section.start, section.end): section for section in network.sections}
    every = dict(old)
    retracked: set[str] = set()
    retimed: set[str] = set()
    rerouting = False
    for section in sections:
        ends = section.start, section.end
        if (former := old.get(ends)) is None:
            raise InputError(f"No section starts and ends as {network.place_name(*ends)} does.")
        if section.pair_headways != former.pair_headways:
            _check_pairs(timetable, section)
        for category in set(section.closed_to) - timetable.category_by_id.keys():
            raise InputError(f"{network.place_name(*ends)}: there is no category '{category}'.")
        rerouting |= section.closed_to != former.closed_to
        every[ends] = corrected(former, section)
        if section.tracks != former.tracks:
            retracked.update(ends)
        if LineProfile.of(section) != LineProfile.of(former):
            retimed.update(ends)
    after = replace(timetable, network=replace(network, sections=tuple(every.values())))
    if retracked:
        after = _with_line_tracks_released(timetable, after, retracked)
    if rerouting:
        after = with_requests_following(network, after)
    return with_proofs_revised(timetable, after, retimed)


def _check_pairs(timetable: Timetable, section: Section) -> None:
    place, seen = timetable.network.place_name(section.start, section.end), set()
    for pair in section.pair_headways:
        for category in pair.leader, pair.follower:
            if category not in timetable.category_by_id:
                raise InputError(f"{place}: there is no category '{category}'.")
        if (pair.leader, pair.follower) in seen:
            raise InputError(
                f"{place} already has a headway for {pair.follower} behind {pair.leader}."
            )
        seen.add((pair.leader, pair.follower))


def _with_station_tracks_released(timetable: Timetable, tracks: dict[str, int]) -> Timetable:
    def released(train: Train, k: int) -> Call:
        call = train.calls[k]
        return replace(call, track=None) if (call.track or 0) > tracks[call.station] else call

    def left_of(order: Order) -> Order | None:
        station = timetable.train(order.train).route[order.call]
        if order.track is None or order.track <= tracks.get(station, order.track):
            return order
        waits = (order.wait_for, order.until_s) != (None, None)
        return replace(order, track=None) if waits else None

    after = with_calls(timetable, timetable.trains, tracks, released)
    return replace(after, orders=tuple(filter(None, map(left_of, timetable.orders))))


def _with_line_tracks_released(
    before: Timetable, after: Timetable, stations: Collection[str]
) -> Timetable:
    def released(train: Train, k: int) -> Call:
        call, ends = train.calls[k], train.route[k : k + 2]
        if call.line_track is None or len(ends) < 2:
            return call
        old, new = before.network.section(*ends), after.network.section(*ends)
        # A track that was used both ways may now belong to the other direction.
        lost = set(old.tracks_from(call.station)) - set(new.tracks_from(call.station))
        gone = call.line_track > new.tracks or call.line_track in lost
        return replace(call, line_track=None) if gone else call

    restrictions = tuple(
        item
        for item in after.restrictions
        if (item.track or 0) <= after.network.section(item.start, item.end).tracks
    )
    return replace(with_calls(after, after.trains, stations, released), restrictions=restrictions)
