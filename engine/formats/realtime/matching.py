"""Which train a trip update means, and which of its calls."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.formats.realtime.message import StopUpdate, TripUpdate
from trainpath.engine.formats.service_days import day_start_s
from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.model.feed_keys import FeedKeys, FeedTrips

# A trip given by its frequency need not start when we made it start.
_NEAR_START_S = 1800


class Match(NamedTuple):
    train: Train
    keys: FeedTrips


class Matcher:
    def __init__(
        self, timetable: Timetable, keys: FeedKeys, date: datetime.date, zone: datetime.tzinfo
    ) -> None:
        self._date, self.zone = date, zone
        self.origin_s = day_start_s(date, zone)
        self._by_trip: dict[str, list[Match]] = defaultdict(list)
        self._by_route: dict[str, list[Match]] = defaultdict(list)
        for trips in keys.trips:
            for trip_id, train_id in trips.trains:
                if train := timetable.train_by_id.get(train_id):
                    self._by_trip[trip_id].append(Match(train, trips))
                    self._by_route[trips.route_id].append(Match(train, trips))
        self._platforms = {entry.station: entry.stop_ids for entry in keys.stations}

    def train(self, update: TripUpdate, now_s: int | None) -> Match | None:
        if update.trip_id:
            found = self._by_trip.get(update.trip_id, [])
        else:
            found = [
                match
                for match in self._by_route.get(update.route_id, ())
                if update.direction_id in ("", match.keys.direction_id)
                and self._off_start_s(match.train, update) == 0
            ]
        if update.start_date is not None:
            found = [m for m in found if m.train.day == (update.start_date - self._date).days]
        elif found:
            day = self._likely_day(update, found, now_s)
            found = [match for match in found if match.train.day == day]
        if len(found) < 2:
            return found[0] if found else None
        nearest = min(found, key=lambda match: self._off_start_s(match.train, update))
        repeats = update.trip_id and self._off_start_s(nearest.train, update) <= _NEAR_START_S
        return nearest if repeats else None

    def calls(
        self, match: Match, stops: Sequence[StopUpdate]
    ) -> Iterator[tuple[int | None, StopUpdate]]:
        """Each update with the position of its call; None if the train has no such call."""
        train = match.train
        by_sequence = dict(_positions(train, match.keys))
        reached = -1
        for stop in stops:
            position = None if stop.sequence is None else by_sequence.get(stop.sequence)
            visits = [
                k
                for k, station in enumerate(train.route if stop.stop_id else ())
                if stop.stop_id == station or stop.stop_id in self._platforms.get(station, ())
            ]
            # Some producers number the stops afresh, so the stop_id is the better witness.
            if visits and position not in visits:
                position = min(visits, key=lambda k: (k <= reached, not train.calls[k].stop, k))
            reached = reached if position is None else position
            yield position, stop

    def _off_start_s(self, train: Train, update: TripUpdate) -> int:
        if update.start_s is None:
            return DAY_S
        start_s = day_start_s(self._date + datetime.timedelta(train.day), self.zone)
        wanted_s, first = start_s - self.origin_s + update.start_s, train.calls[0]
        return min(abs(first.due_departure_s - wanted_s), abs(first.due_arrival_s - wanted_s))

    def _likely_day(self, update: TripUpdate, found: Sequence[Match], now_s: int | None) -> int:
        """That of the run which is nearest to the first predicted time, or else to now."""
        events = (event for stop in update.stops for event in (stop.arrival, stop.departure))
        time_s = next((e.time_s - self.origin_s for e in events if e and e.time_s), now_s)
        if time_s is None:
            return 0
        trains = (match.train for match in found)
        return min(trains, key=lambda t: max(t.departure_s - time_s, time_s - t.arrival_s)).day


def _positions(train: Train, keys: FeedTrips) -> Iterator[tuple[int, int]]:
    """Each stop_sequence with its call. The train also has calls that the feed does not list."""
    reached = 0
    for sequence, station in zip(keys.stop_sequences, keys.stations, strict=False):
        visits = [k for k in range(reached, len(train.route)) if train.route[k] == station]
        if visits:
            listed = (k for k in visits if train.calls[k].stop or not train.calls[k].estimated)
            reached = next(listed, visits[0])
            yield sequence, reached
