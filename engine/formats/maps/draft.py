"""A timetable while a map's facts are tried on it. The checker speaks for the published trains."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.maps.published import Ends, ends_of, is_published
from trainpath.engine.formats.maps.report import Topic
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import DAY_S, Link, Network, Section, Timetable, Train, format_time
from trainpath.engine.rules import Conflict, check

Place = Ends | str  # a section or a station
Key = tuple[str, frozenset[tuple[str, int]]]

_MOST_ROUNDS = 40
# Above this share of the trains, it is quicker to check them all.
_FOCUS_SHARE = 0.3


def key_of(conflict: Conflict) -> Key:
    """What makes a conflict the same one before and after a change."""
    return conflict.kind, frozenset((party.train, party.call) for party in conflict.parties)


class Draft:
    def __init__(self, original: Timetable, progress: Progress) -> None:
        self.original, self.progress = original, progress
        self.stations = dict(original.network.station_by_id)
        self.sections = {ends_of(section): section for section in original.network.sections}
        self.trains = dict(original.train_by_id)
        self.links = original.links
        self.outranked: dict[tuple[Place, Topic], str] = {}  # by published trains, with why
        self.objections_at: Counter[Place] = Counter()  # in the present round
        calls = ((s, (train.id, k)) for train in original.trains for k, s in enumerate(train.route))
        self.calls_at = grouped(calls)  # by station: train and position
        progress("Checking the timetable as it is")
        self.earlier = {key_of(conflict): conflict for conflict in check(original)}
        several = (conflict for conflict in self.earlier.values() if len(conflict.trains) > 1)
        self._at_odds = grouped((s, frozenset(c.trains)) for c in several for s in c.stations)
        self._network: Network | None = original.network
        self._timetable: Timetable | None = original
        self._changed_stations: set[str] = set()
        self._changed_trains: set[str] = set()

    @property
    def network(self) -> Network:
        if self._network is None:
            self._network = Network(
                stations=tuple(self.stations.values()), sections=tuple(self.sections.values())
            )
        return self._network

    @property
    def timetable(self) -> Timetable:
        if self._timetable is None:
            trains = tuple(self.trains.values())
            self._timetable = replace(
                self.original, network=self.network, trains=trains, links=self.links
            )
        return self._timetable

    def ends(self, one: str, other: str) -> Ends:
        return ends_of(self.original.network.section(one, other))

    def around(self, station: str) -> list[Ends]:
        return list(map(ends_of, self.original.network.sections_at[station].values()))

    def set_station(self, station: str, **fields: Any) -> None:
        if (new := replace(self.stations[station], **fields)) != self.stations[station]:
            self.stations[station], self._network, self._timetable = new, None, None
            self._changed_stations.add(station)

    def set_section(self, ends: Ends, **fields: Any) -> None:
        self.put_section(replace(self.sections[ends], **fields))

    def put_section(self, section: Section) -> None:
        if section != self.sections[ends := ends_of(section)]:
            self.sections[ends], self._network, self._timetable = section, None, None
            self._changed_stations.update(ends)

    def put_train(self, train: Train) -> None:
        if train is not self.trains[train.id]:
            self.trains[train.id], self._timetable = train, None
            self._changed_trains.add(train.id)

    def put_link(self, old: Link, new: Link) -> None:
        self.links, self._timetable = tuple(new if k is old else k for k in self.links), None
        self._changed_trains.update((old.from_train, old.to_train))

    def outrank(self, place: Place, topic: Topic, why: str) -> None:
        self.outranked.setdefault((place, topic), why)

    def objections(self, timetable: Timetable, trains: Collection[str]) -> list[Conflict]:
        """The conflicts between published trains that the map has brought."""
        focus = None if len(trains) > max(1, _FOCUS_SHARE * len(self.trains)) else sorted(trains)
        return [
            conflict
            for conflict in check(timetable, trains=focus)
            if self.is_new(conflict) and all(is_published(self.trains[t]) for t in conflict.trains)
        ]

    def is_new(self, conflict: Conflict) -> bool:
        return key_of(conflict) not in self.earlier and conflict.kind != "disturbance"

    def were_at_odds(self, conflict: Conflict) -> bool:
        """Coupled portions, and trains listed twice, are no reason for a loop at every halt."""
        trains = set(conflict.trains)
        pairs = (pair for station in conflict.stations for pair in self._at_odds[station])
        return len(trains) > 1 and any(trains <= pair for pair in pairs)

    def settle(self, stage: str, give_way: Callable[[Conflict], Iterable[Place]]) -> None:
        """Check what has changed, and have each objection answered, until nothing gives any more.

        `give_way` returns the places and train ids that it has changed. Their other conflicts
        may be gone with that, and so wait for the next round.
        """
        waiting: set[str] = set()
        for _ in range(_MOST_ROUNDS):
            calls = (self.calls_at[station] for station in self._changed_stations)
            trains = self._changed_trains.union(train for each in calls for train, _ in each)
            self._changed_stations, self._changed_trains = set(), set()
            if not trains:
                return
            self.progress(stage)
            conflicts = self.objections(self.timetable, trains | waiting)
            self.objections_at = Counter(map(self.place_of, conflicts))
            changed: set[Place] = set()
            # Where published times alone settle a place, no estimate need be moved for it.
            for conflict in sorted(conflicts, key=self.rests_on_estimates):
                self.progress(stage)
                if changed.isdisjoint((self.place_of(conflict), *conflict.trains)):
                    changed.update(give_way(conflict))
            waiting = {train for conflict in conflicts for train in conflict.trains}

    def rests_on_estimates(self, conflict: Conflict) -> bool:
        return any(
            call.estimated
            for party in conflict.parties
            for call in self.trains[party.train].calls[party.call :][: len(conflict.stations)]
        )

    def object_to(self, place: Place, topic: Topic, conflict: Conflict) -> None:
        clock = format_time(conflict.time_s % DAY_S, seconds=False)
        doubt = ", by estimated times" * self.rests_on_estimates(conflict)
        self.outrank(place, topic, f"at {clock} {conflict.text}{doubt}")

    def place_of(self, conflict: Conflict) -> Place:
        stations = conflict.stations
        return stations[0] if len(stations) == 1 else self.ends(*stations)
