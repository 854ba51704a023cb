"""Confirming or denying an inferred fact that a proposal relies on."""

from collections.abc import Iterator
from dataclasses import replace

from trainpath.engine.editing.confirming import confirmed
from trainpath.engine.editing.infrastructure_figures import change_sections, change_stations
from trainpath.engine.editing.infrastructure_links import change_turnround, remove_link
from trainpath.engine.model import Section, Station, Timetable
from trainpath.engine.rules import Conflict, check
from trainpath.engine.rules.checker import inheriting, unanswered
from trainpath.engine.solving.reliances import Reliance
from trainpath.engine.solving.reliances.days import OccupiedDay, is_published
from trainpath.engine.solving.reliances.stations import main_tracks, published_crowds

_FIELDS = {
    "loop": "tracks",
    "station-track": "tracks",
    "loop-length": "loop_length_m",
    "crossover": "crossover",
    "line-track": "tracks",
    "line": "tracks",
    "headway": "headway_s",
    "crossing-interval": "crossing_s",
}


def confirm_reliance(timetable: Timetable, fact: Reliance) -> Timetable:
    """Confirm an inferred fact, so that it is no longer marked as inferred."""
    if fact.link is not None:
        return change_turnround(timetable, fact.link, stabled=fact.link.stabled)
    if fact.station is None:
        sections = (confirmed(s, [_FIELDS[fact.kind]]) for s in _sections(timetable, fact))
        return change_sections(timetable, sections)
    station = timetable.network.station(fact.station)
    field = _FIELDS.get(fact.kind, "dead_end" if station.dead_end else "same_side")
    if fact.kind == "crossover":
        station = replace(station, crossover=True)
    elif fact.kind == "loop-length":
        station = replace(station, loop_length_m=fact.confirmed_figure)
    return change_stations(timetable, [confirmed(station, [field])])


def deny_reliance(timetable: Timetable, fact: Reliance) -> Timetable:
    """Deny an inferred fact, leaving the infrastructure as `fact.denial` says.

    Conflicts that this brings to published trains are inherited, so they stop no search.
    """
    after = without_fact(timetable, fact)
    return inheriting(after, conflicts_brought(timetable, after, fact))


def without_fact(timetable: Timetable, fact: Reliance) -> Timetable:
    """Deny a fact without checking the trains, which is quick. Its conflicts count as new."""
    if fact.link is not None:
        return remove_link(timetable, fact.link)
    if fact.station is not None:
        station = timetable.network.station(fact.station)
        return change_stations(timetable, [_station_without(station, fact)])
    sections = [_section_without(timetable, s, fact) for s in _sections(timetable, fact)]
    after = change_sections(timetable, sections)
    return _with_halts_narrowed(timetable, after, fact) if fact.kind == "line-track" else after


def conflicts_brought(before: Timetable, after: Timetable, fact: Reliance) -> list[Conflict]:
    """The conflicts between published trains that a denial adds or makes worse."""
    places = {fact.station, *(station for ends in fact.sections for station in ends)}
    trains = [t.id for t in after.trains if is_published(t) and not places.isdisjoint(t.route)]
    found = [
        conflict
        for conflict in check(after, trains=trains)
        if not conflict.inherited and not unanswered(conflict)
        if all(is_published(after.train(train)) for train in conflict.trains)
    ]
    # What the user had yet to mend before stays theirs.
    involved = {train for conflict in found for train in conflict.trains}
    earlier = {(c.kind, c.parties) for c in check(before, trains=involved) if not c.inherited}
    return [conflict for conflict in found if (conflict.kind, conflict.parties) not in earlier]


def _sections(timetable: Timetable, fact: Reliance) -> Iterator[Section]:
    return (timetable.network.section(*ends) for ends in fact.sections)


def _station_without(station: Station, fact: Reliance) -> Station:
    if fact.kind == "crossover":
        return replace(station, crossover=False)
    if fact.kind == "loop-length":
        return replace(station, loop_length_m=fact.denied_figure)
    if fact.kind == "dead-end":
        others = (pair for pair in station.same_side if set(pair) != set(fact.neighbours or ()))
        return replace(station, dead_end=False, same_side=tuple(others))
    return replace(station, tracks=min(station.tracks, fact.denied_figure))


def _section_without(timetable: Timetable, section: Section, fact: Reliance) -> Section:
    if fact.kind == "line":
        return replace(section, closed_to=tuple(timetable.category_by_id))
    if fact.kind == "headway":
        return replace(section, headway_s=max(section.headway_s, fact.denied_figure))
    if fact.kind == "crossing-interval":
        return replace(section, crossing_s=max(section.crossing_s, fact.denied_figure))
    return replace(section, tracks=min(section.tracks, fact.denied_figure))


def _with_halts_narrowed(before: Timetable, after: Timetable, fact: Reliance) -> Timetable:
    """A halt's second track was inferred from the line's. It must not turn into a loop."""
    day, network, tracks = OccupiedDay(after), after.network, {}
    for station in map(network.station, {s for ends in fact.sections for s in ends}):
        main = main_tracks(network, station.id)
        if "tracks" in station.inferred and station.tracks == main_tracks(
            before.network, station.id
        ):
            needed = (crowd.tracks for crowd in published_crowds(day, station.id))
            tracks[station.id] = min(station.tracks, max([main, *needed]))
    narrowed = change_stations(
        after, (replace(network.station(s), tracks=n) for s, n in tracks.items())
    )
    # They are still only inferred.
    stations = (
        replace(new, inferred=old.inferred) if new.id in tracks else new
        for old, new in zip(network.stations, narrowed.network.stations, strict=True)
    )
    return replace(narrowed, network=replace(narrowed.network, stations=tuple(stations)))
