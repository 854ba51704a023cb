"""Line and station tracks from the map, with more wherever the published trains need them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from trainpath.engine.formats.maps.draft import Draft, Place
from trainpath.engine.formats.maps.estimates import move_estimate
from trainpath.engine.formats.maps.published import Ends
from trainpath.engine.model import DAY_S, Call, Section
from trainpath.engine.model.train import track_of
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Occupation, apart_s, passage, same_way

_LEAST_HEADWAY_S, _GAP_STEP_S = 60, 10


def take_tracks(draft: Draft, lines: Mapping[Ends, int], stations: Mapping[str, int]) -> None:
    """Take the map's line and station tracks, with more where the published trains need them."""
    for ends, tracks in lines.items():
        restrictions = (r for r in draft.original.restrictions if {r.start, r.end} == set(ends))
        if (named := max((r.track or 1 for r in restrictions), default=1)) > tracks:
            draft.outrank(ends, "line tracks", f"a restriction names track {named}")
        _set_line_tracks(draft, ends, max(tracks, named))
    for station, tracks in stations.items():
        if (named := max(_named_tracks(draft, station), default=1)) > tracks:
            draft.outrank(station, "station tracks", f"the timetable names track {named}")
        draft.set_station(station, tracks=max(tracks, named))
        _fit_double_line(draft, station)

    def give_way(conflict: Conflict) -> Iterable[Place]:
        if changed := stable_guessed_turnround(draft, conflict) or move_estimate(draft, conflict):
            return changed
        if draft.were_at_odds(conflict):
            return ()
        if isinstance(place := draft.place_of(conflict), str):
            return _widen_station(draft, conflict, place, place in stations)
        if draft.sections[place].tracks >= draft.original.network.section(*place).tracks:
            return ()
        if not _narrow_gap(draft, conflict, place):
            _set_line_tracks(draft, place, draft.sections[place].tracks + 1)
            draft.object_to(place, "line tracks", conflict)
            for end in stations.keys() & place:
                _fit_double_line(draft, end)
            return place, *place
        return (place,)

    draft.settle("Checking the tracks against the trains", give_way)


def stable_guessed_turnround(draft: Draft, conflict: Conflict) -> list[str]:
    """Clear a conflict by stabling any stock whose wait at a platform is only a guess."""
    calls = {(party.train, party.call) for party in conflict.parties}
    guesses = [
        link
        for link in (draft.links if len(conflict.stations) == 1 else ())
        if link.guessed and not link.stabled and link.kind == "turnround"
        if (link.from_train, link.from_call) in calls
    ]
    if not guesses:
        return []
    trains = draft.trains
    link = max(
        guesses, key=lambda k: trains[k.to_train].departure_s - trains[k.from_train].arrival_s
    )
    draft.put_link(link, replace(link, stabled=True))
    return [link.from_train, link.to_train]


def _fit_double_line(draft: Draft, station: str) -> None:
    """A through station has both tracks of a double line, whoever says that the line is double."""
    lines = [draft.sections[ends].tracks for ends in draft.around(station)]
    if draft.stations[station].tracks == 1 < min(len(lines), max(lines)):
        draft.set_station(station, tracks=2)
        draft.outrank(station, "station tracks", "its line has two tracks")


def _named_tracks(draft: Draft, station: str) -> Iterator[int]:
    for train, position in draft.calls_at[station]:
        yield draft.trains[train].calls[position].track or 1
    for order in draft.original.orders:
        if draft.trains[order.train].route[order.call] == station:
            yield order.track or 1


def _widen_station(draft: Draft, conflict: Conflict, station: str, mapped: bool) -> list[Place]:
    before = draft.original.network
    # More line tracks keep more of the station's for the other direction.
    wider = [
        e for e in draft.around(station) if draft.sections[e].tracks > before.section(*e).tracks
    ]
    most = before.station(station).tracks + max(
        (draft.sections[e].tracks for e in wider), default=0
    )
    tracks = draft.stations[station].tracks
    if (mapped or "tracks" in draft.stations[station].inferred) and tracks < most:
        draft.set_station(station, tracks=tracks + 1)
        if mapped:
            draft.object_to(station, "station tracks", conflict)
        return [station]
    for ends in wider:
        _set_line_tracks(draft, ends, draft.sections[ends].tracks - 1)
        draft.object_to(ends, "line tracks", conflict)
    return [station, *wider]


def _narrow_gap(draft: Draft, conflict: Conflict, ends: Ends) -> bool:
    """Trains that now share a track may show that an inferred gap was too long."""
    if conflict.kind not in ("following", "opposing"):
        return False
    section = draft.sections[ends]
    first, second = (passage(draft.trains[p.train], p.call, p.shift_s) for p in conflict.parties)
    field, least_s = (
        ("headway_s", _LEAST_HEADWAY_S) if same_way(first, second) else ("crossing_s", 0)
    )
    gap_s = apart_s(first, second) // _GAP_STEP_S * _GAP_STEP_S
    if field in section.inferred and least_s <= gap_s < getattr(section, field):
        draft.set_section(ends, **{field: gap_s})
        return True
    return False


def _set_line_tracks(draft: Draft, ends: Ends, tracks: int) -> None:
    """With each train on a track that exists: its former one if that is still open to it."""
    if tracks == draft.sections[ends].tracks:
        return
    draft.set_section(ends, tracks=tracks)
    old, new = draft.original.network.section(*ends), draft.sections[ends]
    occupation, last = Occupation(draft.original), dict[int, Use]()
    for use in _passages(draft, ends):
        was = draft.original.train(use.train.id).calls[use.position]
        offered = _offered(old, new, was)
        track = offered[0]
        if len(offered) > 1:
            spare_s = {
                each: apart_s(last[each], use) - occupation.least_gap_s(last[each], use)
                for each in offered
                if each in last
            }
            track = max(offered, key=lambda each: min(0, spare_s.get(each, 0)))
        last[track] = use
        train, k = draft.trains[use.train.id], use.position
        line_track = None if track == new.usual_track(was.station) else track
        if line_track != train.calls[k].line_track:
            call = replace(train.calls[k], line_track=line_track)
            draft.put_train(replace(train, calls=(*train.calls[:k], call, *train.calls[k + 1 :])))


def _offered(old: Section, new: Section, call: Call) -> list[int]:
    track, own = track_of(old, call), new.tracks_from(call.station)
    on_wrong_line = track not in old.tracks_from(call.station)
    if new.tracks == old.tracks or (on_wrong_line and track <= new.tracks):
        return [track]
    if new.tracks > old.tracks and old.tracks % 2 and track == old.tracks and track not in own:
        return [track + 1]  # the shared track's trains of one direction get the new one beside it
    return [track] if new.tracks > old.tracks else sorted(own, key=lambda each: each != track)


def _passages(draft: Draft, ends: Ends) -> list[Use]:
    """In the order of entering; a daily train on the day that it enters."""
    found = []
    for here, there in ends, ends[::-1]:
        for train_id, k in draft.calls_at[here]:
            if (train := draft.trains[train_id]).route[k + 1 : k + 2] == (there,):
                days = train.calls[k].departure_s // DAY_S if draft.original.daily else 0
                found.append(passage(train, k, -days * DAY_S))
    return sorted(found, key=lambda use: (use.from_s, use.until_s))
