"""What a file states besides its runs, fitted to the network and trains that were inferred."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats.inference.raw import RawLink
from trainpath.engine.formats.inference.traffic import day_shifts_s
from trainpath.engine.model import (
    DAY_S,
    Corridor,
    InputError,
    Link,
    Network,
    Restriction,
    Timetable,
    Train,
)
from trainpath.engine.model.names import counted
from trainpath.engine.model.routes import find_route


def named_lines(lines: Iterable[Corridor], network: Network) -> Iterator[Corridor]:
    """Lay the file's own lines along the network, without the stations that no train serves."""
    names = set()
    for line in lines:
        way = _way(network, [s for s in line.stations if s in network.station_by_id])
        if len(way) > 1 and len(set(way)) == len(way):
            name = line.name or network.place_name(way[0], way[-1])
            if name not in names:
                names.add(name)
                yield Corridor(name=name, stations=way)


def _way(network: Network, stations: Sequence[str]) -> tuple[str, ...]:
    way = list(stations[:1])
    for one, other in pairwise(stations):
        if other in network.sections_at[one]:
            way.append(other)
        elif one != other:
            try:
                way += find_route(network, (one, other))[1:]
            except InputError:
                return ()
    return tuple(way)


def with_restrictions(timetable: Timetable, stated: Sequence[Restriction]) -> Timetable:
    """Add the file's closures, each on every section between its two stations."""
    network, lost = timetable.network, 0
    found: dict[Restriction, None] = {}
    for item in stated:
        ends = [s for s in (item.start, item.end) if s in network.station_by_id]
        way = _way(network, ends)
        lost += len(way) < 2
        for one, other in pairwise(way):
            section = network.section(one, other)
            found[replace(item, start=section.start, end=section.end, track=None)] = None
    notes = [f"Read {counted(len(found), 'closure')} of a section."] if found else []
    notes += [f"Left out {counted(lost, 'closure')} of lines with no train."] if lost else []
    return replace(timetable, restrictions=tuple(found), notes=(*timetable.notes, *notes))


def with_links(timetable: Timetable, stated: Sequence[RawLink]) -> Timetable:
    """Add the file's turnrounds and connections, where the trains that were read allow them."""
    fitted = [_link(timetable, link) for link in stated]
    links = tuple(dict.fromkeys(link for link in fitted if link is not None))
    notes = [
        f"Read {counted(count, kind)}."
        for kind in ("turnround", "connection")
        if (count := sum(link.kind == kind for link in links))
    ]
    if lost := fitted.count(None):
        notes.append(
            f"Left out {counted(lost, 'link')} between trains, where one of them was not read, is "
            "not at that station, or leaves before the other arrives."
        )
    return replace(timetable, links=links, notes=(*timetable.notes, *notes))


def _link(timetable: Timetable, stated: RawLink) -> Link | None:
    """Of several visits to a station, those with the shortest wait between them."""
    feeder, onward = map(timetable.train_by_id.get, (stated.from_run, stated.to_run))
    if feeder is None or onward is None or (feeder is onward and stated.kind == "connection"):
        return None
    last = len(feeder.calls) - 1
    arrivals = [k for k in range(1, last + 1) if feeder.route[k] == stated.from_station]
    departures = [k for k, here in enumerate(onward.route[:-1]) if here == stated.to_station]
    waits = [
        (wait_s % DAY_S if timetable.daily else wait_s, wait_s, arrival, departure)
        for arrival in ([last] if stated.from_station is None else arrivals)
        for departure in ([0] if stated.to_station is None else departures)
        for wait_s in [onward.calls[departure].departure_s - feeder.calls[arrival].arrival_s]
        if wait_s >= 0 or timetable.daily
    ]
    if not waits:
        return None
    wait_s, apart_s, arrival, departure = min(waits)
    days_later = (wait_s - apart_s) // DAY_S
    # Nobody waits half a day for a connection: that one has left just before.
    if abs(days_later) > 30 or (stated.kind == "connection" and wait_s > DAY_S // 2):
        return None
    return Link(
        kind=stated.kind,
        from_train=feeder.id,
        from_call=arrival,
        to_train=onward.id,
        to_call=departure,
        min_s=min(wait_s, DAY_S, Link.min_s if stated.min_s is None else max(0, stated.min_s)),
        guaranteed=stated.guaranteed,
        days_later=days_later,
    )


def without_shared_tracks(timetable: Timetable) -> Timetable:
    """Leave a call's named track open if the station lacks it, or another train has it then."""
    network, dropped = timetable.network, defaultdict(set)
    stays: dict[tuple[str, int], list[tuple[int, int, str, int]]] = defaultdict(list)
    for train in timetable.trains:
        for k, call in enumerate(train.calls):
            if call.track is None:
                continue
            if not 1 <= call.track <= network.station(call.station).tracks:
                dropped[train.id].add(k)
                continue
            for shift_s in day_shifts_s(call.arrival_s, timetable.daily):
                stay = call.arrival_s + shift_s, call.departure_s + shift_s, train.id, k
                stays[call.station, call.track].append(stay)
    for (station, _), users in stays.items():
        free_s, gap_s = None, network.station(station).reoccupation_s
        for arrival_s, departure_s, train_id, k in sorted(users):
            if free_s is not None and arrival_s < free_s:
                dropped[train_id].add(k)
            elif k not in dropped.get(train_id, ()):
                free_s = departure_s + gap_s
    if not dropped:
        return timetable
    count = counted(sum(map(len, dropped.values())), "call")
    note = f"The station track of {count} is left open, as another train has it or there is none."
    opened = (_opened(timetable.train(train_id), calls) for train_id, calls in dropped.items())
    return replace(timetable.with_trains(opened), notes=(*timetable.notes, note))


def _opened(train: Train, positions: set[int]) -> Train:
    calls = (replace(c, track=None) if k in positions else c for k, c in enumerate(train.calls))
    return replace(train, calls=tuple(calls))
