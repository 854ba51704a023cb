"""How long passengers need from one train to another."""

import math
from collections import defaultdict
from collections.abc import Iterator

from trainpath.engine.model import Network
from trainpath.engine.transfers.streams import Stream, Streams

_CLOSE_M = 250  # walked at 1 m/s, on top of the usual time
_M_A_DEGREE = 111_200


class Walking:
    def __init__(self, streams: Streams, usual_s: int) -> None:
        timetable, self._usual_s = streams.timetable, usual_s
        self._walks_s: dict[str, dict[str, int]] = defaultdict(dict)
        for walk in timetable.walks:
            self._walks_s[walk.start][walk.end] = walk.walk_s
            self._walks_s[walk.end].setdefault(walk.start, walk.walk_s)
        if all(walk.start == walk.end for walk in timetable.walks):
            for start, end, metres in _close_stations(timetable.network):
                self._walks_s[start][end] = self._walks_s[end][start] = usual_s + round(metres)
        # A connection that the timetable lists says how long that very change takes.
        self._linked_s: dict[tuple[Stream, Stream], int] = {}
        for link in timetable.links:
            lines = streams.lines.get(link.from_train), streams.lines.get(link.to_train)
            if link.kind != "connection" or lines[0] is None or lines[1] is None:
                continue
            came = timetable.train(link.from_train).route[: link.from_call + 1][-2:]
            goes = timetable.train(link.to_train).route[link.to_call :][:2]
            key = Stream(lines[0], came[-1], came[0]), Stream(lines[1], goes[0], goes[-1])
            # A feed's timed connections come without a time, and an import gives them a usual one.
            walk_s = min(link.min_s, self.reach(came[-1]).get(goes[0], link.min_s))
            walk_s = walk_s if link.guaranteed else link.min_s
            self._linked_s[key] = min(walk_s, self._linked_s.get(key, walk_s))
            if came[-1] != goes[0]:
                self._walks_s[came[-1]].setdefault(goes[0], link.min_s)

    def reach(self, station: str) -> dict[str, int]:
        """The station itself and those within walking, each with the time that it takes."""
        return {station: self._usual_s} | self._walks_s.get(station, {})

    def between_s(self, arriving: Stream, leaving: Stream) -> int:
        linked_s = self._linked_s.get((arriving, leaving))
        return self.reach(arriving.station)[leaving.station] if linked_s is None else linked_s


def _close_stations(network: Network) -> Iterator[tuple[str, str, float]]:
    """Many feeds give each line its own station at an interchange, and list no transfers."""
    placed = sorted(
        (s.latitude, s.longitude, s.id)
        for s in network.stations
        if s.latitude is not None and s.longitude is not None
    )
    for k, (latitude, longitude, start) in enumerate(placed):
        for other in range(k + 1, len(placed)):
            north_m, end = (placed[other][0] - latitude) * _M_A_DEGREE, placed[other][2]
            if north_m > _CLOSE_M:
                break
            east_m = (placed[other][1] - longitude) * _M_A_DEGREE * math.cos(math.radians(latitude))
            metres = math.hypot(north_m, east_m)
            if metres <= _CLOSE_M and end not in network.sections_at[start]:
                yield start, end, metres
