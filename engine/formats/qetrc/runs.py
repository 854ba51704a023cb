"""The parts of each train that run on the diagram's railways, and the turnrounds between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawCall, RawLink, RawRun
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.formats.qetrc.diagram import Diagram, ListedCall, ListedTrain
from trainpath.engine.formats.qetrc.kinds import category_of
from trainpath.engine.formats.qetrc.railways import Railways, in_track_order, same_station
from trainpath.engine.formats.wording import left_out, remark, told_apart


class Runs:
    def __init__(self, diagram: Diagram, railways: Railways, progress: Progress) -> None:
        self._railways = railways
        self._max_skipped = diagram.max_skipped
        self._off_the_lines: list[str] = []
        self.tracks = _station_tracks(diagram.trains, railways)
        parts: list[tuple[ListedTrain, list[RawCall]]] = []
        absent: list[str] = []
        split: list[str] = []
        calls = 0
        for train in reported(diagram.trains, progress, "Following the trains", 200):
            own = [part for part in self._parts(train) if _moves(part)]
            parts += ((train, part) for part in own)
            calls += sum(map(len, own))
            limits.require_at_most(calls, limits.CALLS, "calls")
            if len(own) != 1:
                (split if own else absent).append(_name(train))
        self.runs = tuple(
            RawRun(
                id=name,
                name=name,
                calls=tuple(part),
                category=category_of(train),
                comes_from_beyond=self._is_elsewhere(train.origin, part[0]),
                goes_beyond=self._is_elsewhere(train.destination, part[-1]),
            )
            for name, (train, part) in zip(
                told_apart(_name(t) for t, _ in parts), parts, strict=True
            )
        )
        self._by_number: dict[str | None, list[RawRun]] = defaultdict(list)
        for (train, _), run in zip(parts, self.runs, strict=True):
            self._by_number[train.number].append(run)
        self.notes = [
            *left_out(absent, "train", "with fewer than two stations on the lines"),
            *left_out(self._off_the_lines, "row", "at stations that are on no line"),
            *remark("Divided {} leaving the lines and coming back into parts: {}.", "train", split),
        ]
        self.links = tuple(self._turnrounds(diagram.routings))

    def _is_elsewhere(self, end: str, call: RawCall) -> bool:
        return bool(end) and call.station not in self._railways.stations_named(end)

    def _parts(self, train: ListedTrain) -> Iterator[list[RawCall]]:
        calls: list[RawCall] = []
        was_off = False
        named = [self._railways.stations_named(row.station) for row in train.rows]
        for index, (row, stations) in enumerate(zip(train.rows, named, strict=True)):
            if not stations:
                self._off_the_lines.append(row.station or "(no name)")
                was_off = True
                continue
            station = stations[0]
            if len(stations) > 1:
                around = [call.station for call in calls[-1:]]
                around += next((ahead[:1] for ahead in named[index + 1 :] if ahead), [])
                station = min(stations, key=lambda yard: self._detour(yard, around))
            if calls:
                between = self._between(calls[-1].station, station, was_off)
                if between is None:
                    yield calls
                    calls = []
                else:
                    calls += (RawCall(passed, stop=False) for passed in between)
            track = self.tracks[station].get(row.track)
            stop = _stops(train, row, index)
            calls.append(RawCall(station, row.arrival_s, row.departure_s, stop, track=track))
            was_off = False
        if calls:
            yield calls

    def _detour(self, yard: str, around: Iterable[str]) -> int:
        ways = (self._railways.way(station, yard) for station in around)
        return sum(limits.STATIONS if way is None else way.skipped for way in ways)

    def _between(self, start: str, end: str, was_off: bool) -> tuple[str, ...] | None:
        """The stations passed between two rows. None where the train goes by other lines."""
        way = self._railways.way(start, end)
        if way is None or (was_off and start == end):
            return None
        doubtful = was_off or not way.one_railway
        return None if doubtful and way.skipped > self._max_skipped else way.between

    def _turnrounds(self, routings: Iterable[Sequence[str | None]]) -> Iterator[RawLink]:
        elsewhere = []
        for one, other in (pair for routing in routings for pair in pairwise(routing)):
            arriving, leaving = self._by_number.get(one), self._by_number.get(other)
            if not arriving or not leaving:
                continue
            if arriving[-1].calls[-1].station == leaving[0].calls[0].station:
                yield RawLink(kind="turnround", from_run=arriving[-1].id, to_run=leaving[0].id)
            else:
                elsewhere.append(f"{one} to {other}")
        self.notes += left_out(elsewhere, "turnround", "between different stations")


def _name(train: ListedTrain) -> str:
    return train.number or "Unnumbered"


def _moves(calls: Sequence[RawCall]) -> bool:
    return any(call.station != calls[0].station for call in calls)


def _stops(train: ListedTrain, row: ListedCall, index: int) -> bool:
    """Equal times are a pass, except where the train really starts or ends."""
    if row.arrival_s != row.departure_s:
        return True
    if index == 0:
        return row.commercial or same_station(row.station, train.origin)
    is_last = index == len(train.rows) - 1
    return is_last and (row.commercial or same_station(row.station, train.destination))


def _station_tracks(
    trains: Iterable[ListedTrain], railways: Railways
) -> Mapping[str, Mapping[str, int]]:
    """For each station, the number of each track that it lists or that a train uses."""
    names: dict[str, set[str]] = defaultdict(set)
    for place in (place for line in railways.lines for place in line):
        names[place.name].update(place.tracks)
    for row in (row for train in trains for row in train.rows if row.track):
        for station in railways.stations_named(row.station)[:1]:
            names[station].add(row.track)
    return {
        station: {name: number for number, name in enumerate(in_track_order(tracks), 1)}
        for station, tracks in names.items()
    }
