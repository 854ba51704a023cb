"""The tables of stations, sections, headways by pair and corridors."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

from trainpath.engine.editing import infrastructure
from trainpath.engine.editing.catalogue import checked_name
from trainpath.engine.editing.confirming import confirmed
from trainpath.engine.editing.infrastructure_figures import change_sections, change_stations
from trainpath.engine.editing.infrastructure_links import corridor_through
from trainpath.engine.editing.infrastructure_profiles import with_length
from trainpath.engine.model import (
    Corridor,
    InputError,
    Network,
    PairHeadway,
    Section,
    Station,
    Timetable,
    find_station,
)
from trainpath.engine.model.line_profile import LineProfile
from trainpath.engine.model.names import listed
from trainpath.engine.model.routes import vias_for
from trainpath.gui.features.editing.tables import commands
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import (
    Changes,
    ColumnSpec,
    fixed,
    number,
    required_number,
    station_named,
    station_names,
    verbatim,
)
from trainpath.gui.widgets.tables.sheet import (
    Form,
    Rows,
    SheetSpec,
    Spot,
    numbered,
    swapped,
    without,
)
from trainpath.gui.wording import decimal

_ENDS = columns.station("From", "start"), columns.station("To", "end")


def _stations(timetable: Timetable) -> Rows:
    """In the order of the corridors, since an import lists them as it met them."""
    every = timetable.network.station_by_id
    return {each: every[each] for c in timetable.corridors for each in c.stations} | every


def _sections(timetable: Timetable) -> Rows:
    network = timetable.network
    along = (network.section(*ends) for c in timetable.corridors for ends in pairwise(c.stations))
    return {(section.start, section.end): section for section in (*along, *network.sections)}


def _add_station(
    timetable: Timetable, name: str, start: str, towards: str, distance: str, tracks: int | None
) -> Timetable:
    if not (start or towards or distance):
        return infrastructure.add_first_station(timetable, name, tracks)
    start, km = station_named(timetable, start), required_number(distance, "Distance, km")
    if not towards:
        return infrastructure.add_station_beyond(timetable, name, start, km, tracks)
    towards = station_named(timetable, towards)
    return infrastructure.add_station_between(timetable, name, start, towards, km, tracks)


def _station_form(_: Timetable, current: Station | None) -> Form:
    return Form(
        "Towards a neighbour, the station splits that section and trains get a passing time. "
        "Otherwise it extends the line, or starts a branch.",
        (
            verbatim("Name", "name"),
            verbatim("From station", "start", "not joined", station_names),
            verbatim("Towards", "towards", "a new end or branch", station_names),
            verbatim("Distance, km", "distance"),
            number("Tracks", "tracks", whole=True, blank="as the line"),
        ),
        _add_station,
        {"From station": current.name if current else ""},
    )


def _remove_stations(timetable: Timetable, rows: Rows) -> Timetable:
    left = set(rows)
    while left:
        # From the ends inwards, so that a junction can go together with its branch.
        station = min(left, key=lambda each: (len(timetable.network.sections_at[each]), each))
        timetable = infrastructure.remove_station(timetable, station)
        left.remove(station)
    return timetable


def _sides_text(timetable: Timetable, station: Station) -> str:
    names = timetable.network.place_name
    return "; ".join(f"{names(one)} + {names(other)}" for one, other in station.same_side)


def _built_station(timetable: Timetable, station: Station, changes: Changes) -> Station:
    if "same_side" in changes:
        changes = changes | {"same_side": _sides_in(timetable, station, changes["same_side"])}
    return replace(station, **changes)


def _sides_in(timetable: Timetable, station: Station, text: str) -> tuple[tuple[str, str], ...]:
    """Names are looked for among its neighbours, where a few letters are enough."""
    network = timetable.network
    around = Network(stations=tuple(map(network.station, network.sections_at[station.id])))
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for side in filter(str.strip, text.split(";")):
        ids = []
        for name in map(str.strip, side.split("+")):
            try:
                ids.append(find_station(around, name).id)
            except InputError:
                names = listed(each.name for each in around.stations) or "none"
                raise InputError(f"'{name}' is not one of its neighbours: {names}.") from None
        if len(set(ids)) < 2:
            raise InputError("write two or more neighbours for a side, with + between them.")
        pairs |= {frozenset(pair): pair for pair in combinations(dict.fromkeys(ids), 2)}
    return tuple(pairs.values())


_CROSSOVER = "Whether trains can change line track here."

STATIONS = SheetSpec(
    title="Stations",
    noun="station",
    about="Tracks counts main tracks and loops together.",
    columns=(
        columns.words("Station", "name", needed=True),
        number("km", "km", blank="none", tip="A label: distances come from the sections."),
        number("Tracks", "tracks", whole=True, tip="A halt has as many as the line."),
        number("Loop length, m", "loop_length_m", blank="any train"),
        number(
            "Re-occupation, s",
            "reoccupation_s",
            whole=True,
            tip="From one train leaving a track to the next arriving on it.",
        ),
        number("Latitude, °", "latitude", blank="none"),
        number("Longitude, °", "longitude", blank="none"),
        columns.flag("Crossover", "crossover", _CROSSOVER, may_be_unknown=True),
        columns.flag("Dead end", "dead_end", "All lines leave on one side, so trains reverse."),
        ColumnSpec(
            "Same side",
            _sides_text,
            lambda _, text: {"same_side": text},
            "same_side",
            "none",
            "Neighbours between which a train must reverse here, such as “Aston + Bexley”. "
            "Put a semicolon before another side.",
        ),
        number(
            "Reversal, min",
            "reversal_s",
            per_unit=60,
            blank="by stock",
            tip="The least stop to change direction. By stock it is 4 min for a unit, "
            "and 15 min for a freight train.",
        ),
    ),
    rows=_stations,
    name=lambda _, station: station.name,
    put=lambda t, rows: change_stations(t, rows.values()),
    build=_built_station,
    add=_station_form,
    remove=_remove_stations,
    spot=lambda _, station: Spot((station.id,)),
    confirm=confirmed,
)


def _section_form(*_: object) -> Form:
    return Form(
        "It joins two stations that exist. A new station is added in the table of stations.",
        (*_ENDS, *SECTIONS.headed("Length, km", "Tracks")),
        lambda t, **fields: infrastructure.add_section(t, Section(**fields)),
        {"Tracks": "1"},
    )


def _remove_sections(timetable: Timetable, rows: Rows) -> Timetable:
    for ends in rows:
        timetable = infrastructure.remove_section(timetable, *ends)
    return timetable


def _built_section(_: Timetable, section: Section, changes: Changes) -> Section:
    if "gradient_permille" in changes and section.gradients:
        raise InputError("the gradient changes along it. Edit it under “Profile…”.")
    if "length_km" in changes:
        section = with_length(section, changes["length_km"])
    return replace(section, **changes)


def _mean_gradient(timetable: Timetable, section: Section) -> str:
    if not section.gradients:
        return _GRADIENT.show(timetable, section)
    return decimal(section.gradient_from(section.start), 2)


def _profile_text(_: Timetable, section: Section) -> str:
    profile = LineProfile.of(section)
    spans = (
        (sorted({value for table in tables for _, value in table}), unit)
        for tables, unit in ((profile.tables[:2], "km/h"), (profile.tables[2:], "‰"))
    )
    return ", ".join(
        f"{values[0]:g} to {values[-1]:g} {unit}"
        for values, unit in spans
        if len(values) > 1 or (unit == "km/h" and values[0] != section.speed_kmh)
    )


_GRADIENT = number(
    "Gradient, ‰",
    "gradient_permille",
    tip="Positive climbs from “From” to “To”. With a profile, this is the mean.",
)

_SIGNALS = "Block signals for trains from {}, each by its km from “From”, such as 1.2; 2.5."

SECTIONS = SheetSpec(
    title="Sections",
    noun="section",
    naming_columns=2,
    about="One track is a single line. Signals or a block length give the headways.",
    columns=(
        *map(fixed, _ENDS),
        number("Length, km", "length_km", tip="Its profile and signals stretch with it."),
        number("Tracks", "tracks", whole=True),
        number("Speed, km/h", "speed_kmh", tip="The highest. A profile may lower it in places."),
        _GRADIENT._replace(show=_mean_gradient),
        number("Headway, s", "headway_s", whole=True),
        number("Block length, m", "block_length_m", blank="not used", tip="0 is moving block."),
        number(
            "Crossing interval, s",
            "crossing_s",
            whole=True,
            tip="From one train leaving a single track to an opposing one entering it.",
        ),
        ColumnSpec("Profile", _profile_text, blank="even", tip="Double-click to edit it."),
        columns.places_km("Signals, km", "signals_km", _SIGNALS.format("“From” to “To”")),
        columns.places_km("Signals back, km", "signals_back_km", _SIGNALS.format("“To” to “From”")),
        columns.categories(
            "Closed to", "closed_to", "open", "Categories, with semicolons between them, or “all”."
        ),
    ),
    rows=_sections,
    name=lambda t, section: t.network.place_name(section.start, section.end),
    put=lambda t, rows: change_sections(t, rows.values()),
    build=_built_section,
    commands=(commands.SECTION_PROFILE,),
    add=_section_form,
    remove=_remove_sections,
    spot=lambda _, section: Spot((section.start, section.end)),
    confirm=confirmed,
)


@dataclass(frozen=True, kw_only=True)
class _HeadwayRow(PairHeadway):
    start: str
    end: str


def _pairs(timetable: Timetable) -> Rows:
    return {
        (start, end, k): _HeadwayRow(start=start, end=end, **vars(pair))
        for (start, end), section in _sections(timetable).items()
        for k, pair in enumerate(section.pair_headways)
    }


def _put_pairs(timetable: Timetable, rows: Rows) -> Timetable:
    """A row that is None goes."""
    sections = []
    for ends in {key[:2] for key in rows}:
        section = timetable.network.section(*ends)
        kept = (rows.get((*ends, k), pair) for k, pair in enumerate(section.pair_headways))
        pairs = (
            PairHeadway(leader=pair.leader, follower=pair.follower, headway_s=pair.headway_s)
            for pair in kept
            if pair
        )
        sections.append(replace(section, pair_headways=tuple(pairs)))
    return change_sections(timetable, sections)


def _add_pair(timetable: Timetable, start: str, end: str, **fields: Any) -> Timetable:
    pair, sections = PairHeadway(**fields), timetable.network.sections
    if start or end:
        ends = station_named(timetable, start), station_named(timetable, end)
        route = corridor_through(timetable, "", ends).stations
        sections = tuple(map(timetable.network.section, route, route[1:]))
    if not sections:
        raise InputError("There is no section yet.")
    return change_sections(
        timetable, (replace(s, pair_headways=(*s.pair_headways, pair)) for s in sections)
    )


def _pair_form(*_: object) -> Form:
    prompts = (
        *PAIR_HEADWAYS.headed("Leader", "Follower", "Headway, s"),
        verbatim("From", "start", "everywhere", station_names),
        verbatim("To", "end", "everywhere", station_names),
    )
    return Form("Each section between the two stations gets a row.", prompts, _add_pair)


PAIR_HEADWAYS = SheetSpec(
    title="Headways by pair",
    noun="headway",
    naming_columns=2,
    about="For one category behind another, in place of the section's headway or block length.",
    columns=(
        *map(fixed, _ENDS),
        columns.category("Leader", "leader"),
        columns.category("Follower", "follower"),
        number("Headway, s", "headway_s", whole=True),
    ),
    rows=_pairs,
    name=SECTIONS.name,
    put=_put_pairs,
    add=_pair_form,
    remove=lambda t, rows: _put_pairs(t, dict.fromkeys(rows)),
    spot=SECTIONS.spot,
)


def _stations_in(timetable: Timetable, text: str) -> tuple[str, ...]:
    return tuple(station_named(timetable, name.strip()) for name in text.split(";") if name.strip())


@dataclass(frozen=True, kw_only=True)
class _RoutedCorridor(Corridor):
    network: Network = field(compare=False)

    @cached_property
    def via(self) -> tuple[str, ...]:
        """Kept, since it takes a search through the network."""
        return vias_for(self.network, self.stations)


def _built_corridor(timetable: Timetable, way: _RoutedCorridor, changes: Changes) -> Corridor:
    name = changes.get("name", way.name)
    if changes.keys() <= {"name"}:
        return Corridor(name=name, stations=way.stations)
    start, end = changes.get("start", way.stations[0]), changes.get("end", way.stations[-1])
    return corridor_through(timetable, name, (start, *changes.get("via", way.via), end))


def _add_corridor(timetable: Timetable, start: str, end: str, via: str, name: str) -> Timetable:
    corridor = corridor_through(timetable, name, (start, *_stations_in(timetable, via), end))
    checked_name("corridor", corridor.name, (other.name for other in timetable.corridors))
    return replace(timetable, corridors=(*timetable.corridors, corridor))


def _corridor_form(*_: object) -> Form:
    via = verbatim("Via", "via", choices=station_names)
    about = "It takes the quickest way. Put semicolons between several stations under “Via”."
    return Form(about, (*_ENDS, via, verbatim("Name", "name", "after its ends")), _add_corridor)


def _end(heading: str, end: str, k: int) -> ColumnSpec:
    return columns.station(heading, end)._replace(
        show=lambda t, corridor: t.network.place_name(corridor.stations[k])
    )


CORRIDORS = SheetSpec(
    title="Corridors",
    noun="corridor",
    about="The ways through the network that the diagram offers. A file opens on the first.",
    columns=(
        columns.words("Corridor", "name", needed=True),
        _end("From", "start", 0),
        _end("To", "end", -1),
        ColumnSpec(
            "Via",
            lambda t, way: "; ".join(map(t.network.place_name, way.via)),
            lambda t, text: {"via": _stations_in(t, text)},
            blank="quickest way",
            tip="Stations, with semicolons between them.",
            choices=station_names,
        ),
        ColumnSpec("Stations", lambda _, corridor: str(len(corridor.stations)), numeric=True),
        ColumnSpec(
            "Length, km", lambda t, c: f"{t.network.distances_km(c.stations)[-1]:.1f}", numeric=True
        ),
    ),
    rows=lambda t: numbered([_RoutedCorridor(network=t.network, **vars(c)) for c in t.corridors]),
    name=lambda _, corridor: corridor.name,
    put=lambda t, rows: replace(t, corridors=swapped(t.corridors, rows)),
    build=_built_corridor,
    commands=(commands.CORRIDOR_PROFILE,),
    add=_corridor_form,
    remove=lambda t, rows: replace(t, corridors=without(t.corridors, rows)),
    spot=lambda _, corridor: Spot(corridor.stations),
)
