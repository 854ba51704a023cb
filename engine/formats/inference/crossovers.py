"""Crossovers at the halts of a double line, where published trains show one."""

from collections.abc import Iterator
from dataclasses import replace

from trainpath.engine.model import Timetable
from trainpath.engine.rules.ways import changes_track


def with_crossovers(timetable: Timetable) -> Timetable:
    """Mark the crossovers that trains show. Nothing shows a lack of one, so others stay unknown."""
    network = timetable.network
    shown = set(filter(network.is_plain_halt, set(_changes_of_track(timetable))))
    stations = (
        replace(s, crossover=True, inferred=(*s.inferred, "crossover")) if s.id in shown else s
        for s in network.stations
    )
    return replace(timetable, network=replace(network, stations=tuple(stations)))


def _changes_of_track(timetable: Timetable) -> Iterator[str]:
    """The stations at which trains go back the way that they or others came, or change track."""
    routes = {train.route for train in timetable.trains}
    arrivals = {(route[-1], route[-2]) for route in routes}
    for route in routes:
        if route[:2] in arrivals:
            yield route[0]
        yield from (b for a, b, c in zip(route, route[1:], route[2:], strict=False) if a == c)
    for train in timetable.trains:
        off_usual = [k for k, call in enumerate(train.calls) if call.line_track]
        for k in {k + step for k in off_usual for step in (0, 1)}:
            if 0 < k < len(train.calls) - 1 and changes_track(timetable.network, train, k):
                yield train.route[k]
