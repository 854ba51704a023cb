"""Laying a map over a timetable, one kind of fact after the other."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from trainpath.engine.formats.maps.draft import Draft, Place, key_of
from trainpath.engine.formats.maps.estimates import refit_estimates
from trainpath.engine.formats.maps.layout import (
    take_crossovers,
    take_loops,
    take_reversals,
    take_signals,
)
from trainpath.engine.formats.maps.matching import Matches
from trainpath.engine.formats.maps.offer import MapOffer
from trainpath.engine.formats.maps.placing import station_points
from trainpath.engine.formats.maps.published import is_published
from trainpath.engine.formats.maps.reading import read_map
from trainpath.engine.formats.maps.report import (
    SECTION_FIELDS,
    STATION_FIELDS,
    MapChange,
    MapReport,
    Miss,
    Topic,
    section_text,
    station_text,
)
from trainpath.engine.formats.maps.speeds import raise_broken_limits, with_length, with_limits
from trainpath.engine.formats.maps.survey import Survey, survey
from trainpath.engine.formats.maps.tracks import take_tracks
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import InheritedConflict, InputError, Network, Timetable
from trainpath.engine.model.line_profile import LineProfile
from trainpath.engine.model.names import counted
from trainpath.engine.rules import Conflict, check

REPLACES_KEY = "map-replaces"
_REPLACES = {"inferred": "Only what was inferred or is missing", "all": "Stated figures too"}
# Where the trains outrank the map on these, a figure stands that is a guess. Others fall away.
_ALWAYS_SET = "speed", "line tracks", "station tracks", "loop length"
# A stated length this near to the map's is no disagreement.
_SAME_LENGTH_KM, _SAME_LENGTH_SHARE = 0.1, 0.02


def apply_map(
    timetable: Timetable, path: Path, options: ReadOptions
) -> tuple[Timetable, MapReport]:
    """Take from a map what the timetable lacks and its published trains allow, and report it."""
    network = timetable.network
    if len(station_points(network)) < 2:
        raise InputError(
            f"{path}: A map needs the latitude and longitude of the stations, and this timetable "
            "has none."
        )
    everything = options.choose(REPLACES_KEY, "The map replaces", _REPLACES, "inferred") == "all"
    drawing = read_map(path, options)
    found = survey(_doubting(timetable) if everything else timetable, drawing, options.progress)
    if not found.lines:
        raise InputError(f"{path}: {_why_nothing(network, found.matches)}")
    offer = MapOffer(network, found, options, everything=everything)
    draft = Draft(timetable, options.progress)
    _take_profiles(draft, offer, found)
    _take_layout(draft, offer)
    _unmark(draft, offer)
    _remeasure_km(draft)
    options.progress("Checking for conflicts")
    conflicts = check(draft.timetable)
    remarks = *_gaps(found), *_side_effects(draft, conflicts), *drawing.remarks
    report = MapReport(
        name=path.name.encode(errors="replace").decode(),
        stations=len(network.stations),
        sections=len(network.sections),
        changes=tuple(_changes(draft, offer)),
        misses=tuple(_misses(network, found.matches)),
        remarks=remarks,
    )
    inherited = tuple(_inherited(draft, conflicts))
    notes = tuple(dict.fromkeys((*timetable.notes, *report.notes())))
    return replace(draft.timetable, inherited=inherited, notes=notes), report


def _doubting(timetable: Timetable) -> Timetable:
    """A length that is to be replaced cannot tell against a way."""
    sections = tuple(replace(each, inferred=("length_km",)) for each in timetable.network.sections)
    return replace(timetable, network=replace(timetable.network, sections=sections))


def _why_nothing(network: Network, matches: Matches) -> str:
    cause = "None of the timetable's sections is on this map."
    if len(matches.places.missed) == len(network.stations):
        cause += " Is it of another area, or are longitude and latitude swapped?"
    misses = [miss for miss in _misses(network, matches) if miss.kind == "section"]
    return f"{cause} {misses[0].place}: {misses[0].why}." if misses else cause


def _take_profiles(draft: Draft, offer: MapOffer, found: Survey) -> None:
    for ends, mapped in offer.sections_for("length"):
        draft.put_section(with_length(draft.sections[ends], mapped.length_km))
    limited = dict(offer.sections_for("speed"))
    for ends, mapped in limited.items():
        draft.put_section(with_limits(draft.sections[ends], LineProfile.of(mapped)))
    draft.progress("Checking the limits against the trains")
    raise_broken_limits(draft, set(limited), found.matches.has_short_cut)
    refit_estimates(draft)


def _take_layout(draft: Draft, offer: MapOffer) -> None:
    lines = {ends: section.tracks for ends, section in offer.sections_for("line tracks")}
    take_tracks(draft, lines, {s: new.tracks for s, new in offer.stations_for("station tracks")})
    loops = offer.stations_for("loop length")
    take_loops(draft, {s: new.loop_length_m for s, new in loops if new.loop_length_m})
    take_crossovers(draft, {s: bool(new.crossover) for s, new in offer.stations_for("crossover")})
    signals = {
        ends: with_length(section, draft.sections[ends].length_km)
        for ends, section in offer.sections_for("signals")
    }
    take_signals(draft, {ends: (s.signals_km, s.signals_back_km) for ends, s in signals.items()})
    take_reversals(draft, dict(offer.stations_for("reversal")))


def _unmark(draft: Draft, offer: MapOffer) -> None:
    """What the map gives is no guess any more, and what outranks it is one."""

    def marks(
        place: Place, old: tuple[str, ...], topics: dict[Topic, tuple[str, ...]]
    ) -> list[str]:
        found = list(old)
        for topic, fields in topics.items():
            if (place, topic) in draft.outranked or (place, topic) in offer.partial:
                found += fields[:1] * (offer.takes(place, topic) and topic in _ALWAYS_SET)
            elif offer.takes(place, topic):
                found = [name for name in found if name not in fields]
        return list(dict.fromkeys(found))

    for ends in offer.sections:
        section = draft.sections[ends]
        names = marks(ends, section.inferred, SECTION_FIELDS)
        if section.signals_km and section.signals_back_km and offer.takes(ends, "signals"):
            names = [name for name in names if name != "headway_s"]
        draft.set_section(ends, inferred=tuple(names))
    for here in offer.stations:
        station = draft.stations[here]
        names = marks(here, station.inferred, STATION_FIELDS)
        gone = [name for name in STATION_FIELDS["reversal"] if not getattr(station, name)]
        draft.set_station(here, inferred=tuple(name for name in names if name not in gone))


def _remeasure_km(draft: Draft) -> None:
    """An import counts missing km along the first corridor."""
    for corridor in draft.original.corridors:
        stations = [draft.stations[station] for station in corridor.stations]
        if all("km" in station.inferred for station in stations) and stations[0].km == 0:
            distances_km = draft.network.distances_km(corridor.stations)
            for station, km in zip(corridor.stations, distances_km, strict=True):
                draft.set_station(station, km=round(km, 3))
            return


def _inherited(draft: Draft, conflicts: list[Conflict]) -> Iterator[InheritedConflict]:
    """All but the conflicts that were the user's to solve before."""
    for conflict in conflicts:
        earlier = draft.earlier.get(key_of(conflict))
        if conflict.kind != "disturbance" and (earlier is None or earlier.inherited):
            calls = tuple((party.train, party.call) for party in conflict.parties)
            yield InheritedConflict(
                kind=conflict.kind, calls=calls, shortfall_s=conflict.shortfall_s
            )


def _changes(draft: Draft, offer: MapOffer) -> Iterator[MapChange]:
    before = draft.original.network
    names = {station.id: station.name for station in before.stations}
    for ends, mapped in offer.sections.items():
        old, new = before.section(*ends), draft.sections[ends]
        slack_km = max(_SAME_LENGTH_KM, _SAME_LENGTH_SHARE * old.length_km)
        for topic in SECTION_FIELDS:
            texts = [section_text(section, topic) for section in (old, new, mapped)]
            if topic == "length" and abs(mapped.length_km - new.length_km) <= slack_km:
                texts[2] = texts[1]
            yield from _change(draft, offer, ends, topic, before.place_name(*ends), texts)
    for here, shown in offer.stations.items():
        for topic in STATION_FIELDS:
            stations = before.station(here), draft.stations[here], shown
            texts = [station_text(station, topic, names) for station in stations]
            yield from _change(draft, offer, here, topic, names[here], texts)


def _change(
    draft: Draft, offer: MapOffer, place: Place, topic: Topic, name: str, texts: list[str]
) -> Iterator[MapChange]:
    before, after, on_map = texts
    if (place, topic) not in offer.shown:
        if before != after:
            why = "as the trains need on these tracks"
            yield MapChange(name, topic, before, after, "", why=why)
    elif why := draft.outranked.get((place, topic), ""):
        yield MapChange(name, topic, before, after, on_map, "trains", why)
    elif not offer.takes(place, topic) and on_map != after:
        why = "a headway is stated" if topic == "signals" and after == "none" else "it is stated"
        yield MapChange(name, topic, before, after, on_map, "stated", why)
    elif before != after:
        yield MapChange(name, topic, before, after, on_map)


def _misses(network: Network, matches: Matches) -> Iterator[Miss]:
    for ends, why in matches.missed.items():
        yield Miss("section", network.place_name(*ends), why)
    for station, why in matches.places.missed.items():
        yield Miss("station", network.place_name(station), f"it {why}")


def _gaps(found: Survey) -> Iterator[str]:
    if count := sum(line.limits is None for line in found.lines.values()):
        yield f"The map gives no speed for most of the way on {counted(count, 'section')}."
    if count := sum(line.signals_patchy for line in found.lines.values()):
        yield (
            f"Signals are left out in one direction or both on {counted(count, 'section')}, where "
            "the map seems to lack some."
        )


def _side_effects(draft: Draft, conflicts: list[Conflict]) -> Iterator[str]:
    moved = sum(
        old.arrival_s != new.arrival_s
        for train in draft.original.trains
        if draft.trains[train.id] is not train
        for old, new in zip(train.calls, draft.trains[train.id].calls, strict=True)
    )
    if moved:
        yield f"The map moves {counted(moved, 'estimated time')}, and no published one."
    stabled = sum(
        old is not new for old, new in zip(draft.original.links, draft.links, strict=True)
    )
    if stabled:
        yield (
            f"With the map, the stock of {counted(stabled, 'guessed turnround')} is stabled for "
            "want of a track."
        )
    new = list(filter(draft.is_new, conflicts))
    trains = [draft.trains[train] for conflict in new for train in conflict.trains]
    if new:
        names = some_of(train.name for train in trains)
        yield f"With the map come {counted(len(new), 'inherited conflict')}, of {names}."
    if own := [train.name for train in trains if not is_published(train)]:
        yield f"Paths found before the map no longer fit; search again for {some_of(own)}."
