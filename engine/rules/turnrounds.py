"""Which trains leave their stock standing in a station for another."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Link, Network, Timetable, Train


class Turn(NamedTuple):
    """Stock that stays on its track from the end of one run to the start of the next."""

    feeder: Train
    onward: Train
    link: Link

    @property
    def shift_s(self) -> int:
        """To add to the onward train's times, to put them on the feeder's day."""
        return self.link.days_later * DAY_S

    @property
    def leaves_s(self) -> int:
        return self.onward.departure_s + self.shift_s


class _Pairs:
    """Where a train divides or two are joined, the link that is listed first holds the track."""

    def __init__(self, timetable: Timetable) -> None:
        self.links, self.network = timetable.links, timetable.network
        self.after: dict[str, Link] = {}
        self.before: dict[str, Link] = {}
        self.at: dict[str, list[Link]] = defaultdict(list)
        trains = timetable.train_by_id
        for link in timetable.links:
            taken = link.from_train in self.after or link.to_train in self.before
            if not taken and _holds(link, trains.get(link.from_train), trains.get(link.to_train)):
                self.after[link.from_train] = self.before[link.to_train] = link
                self.at[trains[link.to_train].calls[0].station].append(link)


def _holds(link: Link, feeder: Train | None, onward: Train | None) -> bool:
    return (
        link.kind == "turnround"
        and not link.stabled
        and feeder is not None
        and onward is not None
        and feeder is not onward
        and (link.from_call, link.to_call) == (len(feeder.calls) - 1, 0)
        and feeder.calls[-1].station == onward.calls[0].station
    )


_latest = _Pairs(Timetable(network=Network()))


class Turnrounds:
    """Those of one timetable. If the onward train leaves before the other is in, there is none."""

    def __init__(self, timetable: Timetable, *, at_any_times: bool = False) -> None:
        self._timetable, self._at_any_times = timetable, at_any_times

    @cached_property
    def _pairs(self) -> _Pairs:
        # Retiming trains leaves the links the very same object.
        global _latest
        pairs, timetable = _latest, self._timetable
        if pairs.links is not timetable.links or pairs.network is not timetable.network:
            pairs = _latest = _Pairs(timetable)
        return pairs

    def after(self, train_id: str) -> Turn | None:
        return self._turn(self._pairs.after.get(train_id))

    def before(self, train_id: str) -> Turn | None:
        return self._turn(self._pairs.before.get(train_id))

    def at(self, station: str) -> list[Turn]:
        return [turn for link in self._pairs.at.get(station, ()) if (turn := self._turn(link))]

    def __bool__(self) -> bool:
        return bool(self._timetable.links and self._pairs.after)

    def _turn(self, link: Link | None) -> Turn | None:
        if link is None:
            return None
        trains = self._timetable.train_by_id
        feeder, onward = trains.get(link.from_train), trains.get(link.to_train)
        if feeder is None or onward is None or not _holds(link, feeder, onward):
            return None
        turn = Turn(feeder, onward, link)
        return turn if self._at_any_times or turn.leaves_s >= feeder.arrival_s else None


def link_gap_s(timetable: Timetable, link: Link) -> int:
    """The time that a turnround or connection has: from the one arrival to the other departure."""
    leaves_s = timetable.train(link.to_train).calls[link.to_call].departure_s
    arrives_s = timetable.train(link.from_train).calls[link.from_call].arrival_s
    return leaves_s + link.days_later * DAY_S - arrives_s
