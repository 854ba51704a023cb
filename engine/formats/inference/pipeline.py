"""The steps of an inference, in order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference.assembly import build_section, build_station, build_trains
from trainpath.engine.formats.inference.avoiding_curves import add_avoiding_curves
from trainpath.engine.formats.inference.categories import assign_categories
from trainpath.engine.formats.inference.cleaning import clean_runs, split_twins
from trainpath.engine.formats.inference.corridors import lay_out_lines
from trainpath.engine.formats.inference.crossovers import with_crossovers
from trainpath.engine.formats.inference.double_track import lay_double_track
from trainpath.engine.formats.inference.hops import measure_hops
from trainpath.engine.formats.inference.layovers import with_layovers
from trainpath.engine.formats.inference.line_graph import LineGraph
from trainpath.engine.formats.inference.line_tracks import settle_section
from trainpath.engine.formats.inference.loops import Loops
from trainpath.engine.formats.inference.passing_times import keep_trains_apart, share_out_times
from trainpath.engine.formats.inference.performance import (
    fit_stock,
    infer_speeds,
    spans_by_stock,
    with_dwells,
)
from trainpath.engine.formats.inference.plan import (
    Journey,
    SectionPlan,
    plan_journeys,
    plan_sections,
)
from trainpath.engine.formats.inference.raw import RawRun, RawStation, RawTimetable
from trainpath.engine.formats.inference.report import describe
from trainpath.engine.formats.inference.sides import with_sides
from trainpath.engine.formats.inference.stated import (
    named_lines,
    with_links,
    with_restrictions,
    without_shared_tracks,
)
from trainpath.engine.formats.inference.station_tracks import StationSize
from trainpath.engine.formats.inference.topology import find_lines
from trainpath.engine.formats.inference.traffic import LineTraffic
from trainpath.engine.formats.inference.turnrounds import guess_turnrounds
from trainpath.engine.formats.inference.visits import lines_by_station
from trainpath.engine.formats.options import Progress, ReadOptions
from trainpath.engine.formats.overrides import override_notes
from trainpath.engine.model import Corridor, InputError, Network, Station, Timetable, Train
from trainpath.engine.model.names import counted
from trainpath.engine.rules import inherit_conflicts
from trainpath.engine.rules.occupation import Occupation, overfills

_TURNROUNDS = {"guess": "Guess the likely ones", "stated": "Only those in the file"}


def infer(raw: RawTimetable, options: ReadOptions) -> Timetable:
    """Complete a file's timetable, keeping every published time. Conflicts left are inherited."""
    progress = options.progress
    limits.require_at_most(len(raw.stations), limits.STATIONS, "stations")
    limits.require_at_most(len(raw.runs), limits.TRAINS, "trains")
    progress("Finding the lines")
    runs, repairs = clean_runs(raw.runs)
    trains_today = sum(run.day == 0 for run in runs)
    runs, twins = split_twins(runs)
    if not trains_today:
        raise InputError(" ".join(["It has no train that can be read.", *repairs]))
    stations = {station.id: station for station in raw.stations}
    others, _ = clean_runs(raw.other_runs)
    graph = _lines(raw, (*runs, *others), stations)
    sections = plan_sections(graph, options)
    plans = list(dict.fromkeys(sections.values()))
    journeys = plan_journeys(runs, graph, sections)
    limits.require_at_most(sum(len(j.pattern.calls) for j in journeys), limits.CALLS, "calls")

    progress("Inferring line speeds")
    categories, stock = assign_categories(journeys, raw.categories)
    empty = Timetable(
        name=raw.name,
        date=raw.date,
        known_s=raw.known_s,
        categories=with_dwells(categories, journeys),
    )
    spans = spans_by_stock(journeys, empty.category_by_id)
    stock = tuple(fit_stock(each, spans[each.id]) if each.id in spans else each for each in stock)
    empty = replace(empty, stock=stock)
    infer_speeds(plans, ((spans[each.id], each) for each in stock if each.id in spans))
    share_out_times(journeys, {c.id: empty.stock_by_id[c.stock] for c in categories})
    corridors, plans = lay_out_lines(journeys, sections, stations, _own_lines(raw, plans, stations))
    traffic = LineTraffic(journeys, daily=raw.date is None)
    _refuse_crowds(traffic, twins)
    lines = lines_by_station(sections)
    loops = Loops(traffic, lines, stations)
    _settle_lines(traffic, loops, progress)

    progress("Inferring station tracks")
    sizes = loops.size_stations(repeated=sum(len(runs) + 1 for runs in twins.values()))
    network = _network(plans, sizes, stations, corridors[0])
    other_patterns = (journey.pattern for journey in plan_journeys(others, graph, sections))
    network = with_sides(network, {j.pattern for j in journeys}, other_patterns, lines, stations)
    empty = replace(empty, network=_with_km(network, corridors[0]), corridors=corridors)
    progress("Building the trains")
    timetable = replace(empty, trains=tuple(_with_twins(build_trains(journeys, empty), twins)))
    timetable = with_links(with_restrictions(timetable, raw.restrictions), raw.links)
    if any(call.track for calls in {id(r.calls): r.calls for r in runs}.values() for call in calls):
        timetable = without_shared_tracks(timetable)
    timetable = _with_turnrounds(with_crossovers(timetable), runs, options)
    progress("Checking for conflicts")
    timetable = inherit_conflicts(timetable, _suspects(timetable, raw, options, journeys, twins))
    read = (
        f"Read {counted(trains_today, 'train')}, {counted(len(network.stations), 'station')} "
        f"and {counted(len(plans), 'section')}."
    )
    inferred = describe(timetable, plans, journeys, twins, loops.unplaced)
    return replace(
        timetable,
        notes=(read, *raw.notes, *timetable.notes, *repairs, *override_notes(options), *inferred),
    )


def _with_turnrounds(
    timetable: Timetable, runs: Sequence[RawRun], options: ReadOptions
) -> Timetable:
    options.progress("Inferring turnrounds")
    guesses = list(guess_turnrounds(timetable, runs))
    asked = guesses or "turnrounds" in options.choices
    if asked and options.choose("turnrounds", "Turnrounds", _TURNROUNDS, "guess") == "stated":
        guesses = []
    return with_layovers(timetable, guesses)


def _suspects(
    timetable: Timetable,
    raw: RawTimetable,
    options: ReadOptions,
    journeys: Iterable[Journey],
    twins: Mapping[str, list[RawRun]],
) -> list[str] | None:
    """The trains that all conflicts involve; None for any.

    An inferred network is made to fit every train that found a track. What is stated is not.
    """
    stated = raw.sections or raw.restrictions or any(station.tracks for station in raw.stations)
    if stated or options.headway_s or options.line_tracks or raw.date is None:
        return None
    repeats = [run.id for runs in twins.values() for run in runs]
    occupation = Occupation(timetable)
    return [journey.run.id for journey in journeys if _is_suspect(journey, occupation)] + repeats


def _is_suspect(journey: Journey, occupation: Occupation) -> bool:
    train, calls = occupation.timetable.train, journey.pattern.calls
    turns_without_stop = (
        not call.stop and before.station == after.station
        for before, call, after in zip(calls, calls[1:], calls[2:], strict=False)
    )
    too_many = (
        overfills(occupation.share(train(run), position) for run, position in queue)
        for queue in journey.queues
    )
    return journey.clashes or any(too_many) or any(turns_without_stop)


def _own_lines(
    raw: RawTimetable, plans: Sequence[SectionPlan], stations: Mapping[str, RawStation]
) -> Iterable[Corridor]:
    if not raw.lines:
        return ()
    served = dict.fromkeys(station for plan in plans for station in (plan.start, plan.end))
    bare = Network(
        stations=tuple(Station(id=station, name=stations[station].name) for station in served),
        sections=tuple(map(build_section, plans)),
    )
    return named_lines(raw.lines, bare)


def _with_twins(trains: Iterable[Train], twins: Mapping[str, list[RawRun]]) -> Iterator[Train]:
    for train in trains:
        yield train
        yield from (
            replace(train, id=run.id, name=run.name, line=run.line)
            for run in twins.get(train.id, ())
        )


def _lines(raw: RawTimetable, runs: Iterable[RawRun], stations: dict[str, RawStation]) -> LineGraph:
    patterns = {id(run.calls): run.calls for run in runs}.values()
    routes = dict.fromkeys(tuple(call.station for call in calls) for calls in patterns)
    hops = measure_hops(patterns, stations, raw.sections)
    graph = find_lines(hops, routes, stations)
    add_avoiding_curves(graph, hops, patterns)
    return graph


def _refuse_crowds(traffic: LineTraffic, twins: Mapping[str, list[RawRun]]) -> None:
    repeated = sum(
        len(twins.get(journey.run.id, ())) ** 2 // 2 * len(journey.pattern.calls)
        for journey in traffic.journeys
    )
    pairs = traffic.close_pairs() + repeated
    limits.require_at_most(pairs, limits.CLOSE_PAIRS, "pairs of trains closer than the headway")


def _settle_lines(traffic: LineTraffic, loops: Loops, progress: Progress) -> None:
    progress("Inferring line tracks")
    lay_double_track(traffic, estimates=False)
    keep_trains_apart(traffic, loops, progress)
    # Only the meetings that no estimate could avoid are evidence of a second track.
    lay_double_track(traffic, estimates=True)
    for section in traffic.on:
        progress("Inferring line tracks and headways")
        settle_section(traffic, section)


def _network(
    plans: Iterable[SectionPlan],
    sizes: Mapping[str, StationSize],
    stations: Mapping[str, RawStation],
    corridor: Corridor,
) -> Network:
    in_order = dict.fromkeys((*corridor.stations, *(s for s in stations if s in sizes)))
    return Network(
        stations=tuple(build_station(stations[s], sizes[s]) for s in in_order),
        sections=tuple(map(build_section, plans)),
    )


def _with_km(network: Network, corridor: Corridor) -> Network:
    """Along the first corridor, if the file has none."""
    if any(station.km is not None for station in network.stations):
        return network
    km = dict(zip(corridor.stations, network.distances_km(corridor.stations), strict=True))
    stations = (
        replace(s, km=round(km[s.id], 3), inferred=(*s.inferred, "km")) if s.id in km else s
        for s in network.stations
    )
    return replace(network, stations=tuple(stations))
