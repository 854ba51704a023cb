"""Another timetable's trains, carried over to the stations of the open one."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from trainpath.engine.analysis.scenarios.matching import match_stations
from trainpath.engine.model import Call, Network, Timetable, Train


class CarriedTrains:
    """Another timetable's trains, on the stations of the open network."""

    def __init__(self, timetable: Timetable, network: Network) -> None:
        self.timetable, self.network = timetable, network
        self.ids = match_stations(timetable.network, network)
        self._known = set(self.ids.values())
        # With the calls that the other network has. A train wholly outside it has none.
        self.trains = {train.id: self._carry(train) for train in timetable.trains}
        # A format that has no place for tracks or train figures says nothing about them.
        own, trains = timetable.network == network, timetable.trains
        self.has_figures = own or any(any(figures(train).values()) for train in trains)
        self.has_tracks = own or any(c.track or c.line_track for t in trains for c in t.calls)

    def fits(self, train: Train) -> bool:
        route, around = self.trains[train.id].route, self.network.sections_at
        ends = train.route[0] in self.ids and train.route[-1] in self.ids
        return ends and all(b in around[a] for a, b in pairwise(route))

    def _carry(self, train: Train) -> Train:
        ids = self.ids
        calls: list[Call] = []
        for call in train.calls:
            if (station := ids.get(call.station)) is not None:
                call = call if station == call.station else replace(call, station=station)
                calls += self._passes(calls[-1], call) if calls else ()
                calls.append(call)
        return train if tuple(calls) == train.calls else replace(train, calls=tuple(calls))

    def _passes(self, start: Call, end: Call) -> list[Call]:
        """At stations that only the open network has between these two."""
        around = self.network.sections_at
        if end.station in around[start.station] or end.station == start.station:
            return []
        ways: list[tuple[str, ...]] = [(start.station,)]
        seen: set[str] = set()
        for way in ways:
            if end.station in around[way[-1]]:
                km = self.network.distances_km((*way, end.station))
                run_s = end.arrival_s - start.departure_s
                times_s = (start.departure_s + round(run_s * at / (km[-1] or 1)) for at in km[1:-1])
                stations = zip(way[1:], times_s, strict=True)
                return [Call(station, t, t, estimated=True) for station, t in stations]
            ahead = [s for s in around[way[-1]] if s not in self._known and s not in seen]
            seen.update(ahead)
            ways += [(*way, station) for station in ahead]
        return []


def figures(train: Train) -> dict[str, Any]:
    """The stock, mass, length and top speed that a train has of its own."""
    return {name: getattr(train, name) for name in ("stock", "mass_t", "length_m", "top_speed_kmh")}
