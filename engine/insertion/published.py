"""The published trains that show how a new one of their kind runs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import fmean, median_low
from typing import NamedTuple

from trainpath.engine.insertion.remembering import Memory
from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.stock import hidden_dwell_s
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches, ways_along
from trainpath.engine.physics.traction import Traction

_QUICKER_SHARE = 1 / 3


class Dwell(NamedTuple):
    time_s: float
    hidden: bool  # published as one time, so that it is part of the running time before it


class PublishedService:
    """Trains of one category with the same route and stops.

    Its times are those of its quicker third, since the others also wait for other trains.
    """

    def __init__(self, route: tuple[str, ...], stops: tuple[bool, ...], trains: list[Train]):
        self.route, self.stops, self.trains = route, stops, trains

    @cached_property
    def legs(self) -> dict[tuple[str, str], int]:
        """The position from which it runs over each section."""
        return {link: k for k, link in enumerate(pairwise(self.route))}

    def dwells(self, timetable: Timetable, first: int, last: int) -> dict[int, Dwell]:
        """By position, at the stops of the trains that are quicker between two calls."""
        quicker = self._quicker(first, last)
        hidden_s = hidden_dwell_s(timetable.category_of(quicker[0]))
        found = {}
        for k in range(1, len(self.route) - 1):
            if self.stops[k]:
                dwell_s = median_low(_dwell_s(train, k) for train in quicker)
                found[k] = Dwell(dwell_s or hidden_s, not dwell_s)
        return found

    def slowness(
        self, timetable: Timetable, traction: Traction, first: int, last: int
    ) -> list[float]:
        """For each leg, its time from stop to stop as a multiple of some traction's flat out."""
        quicker, dwells = self._quicker(first, last), self.dwells(timetable, first, last)
        ways = ways_along(timetable.network, self.route)
        parts = stretches(traction, ways, self.stops)
        ends = accumulate((len(part.ways) for part in parts), initial=0)
        found = []
        for part, (start, end) in zip(parts, pairwise(ends), strict=True):
            # Its usual dwell there may differ from the mean, and the run makes up for that.
            taken_s = fmean(_moving_s(t, start, end) + _dwell_s(t, end) for t in quicker)
            taken_s -= dwells[end].time_s if end in dwells else 0
            found += [max(0.0, taken_s) / sum(least_times_s(part))] * (end - start)
        return found

    def _quicker(self, first: int, last: int) -> list[Train]:
        by_time = sorted(self.trains, key=lambda train: _taken_s(train, first, last))
        return by_time[: math.ceil(len(by_time) * _QUICKER_SHARE)]


def _taken_s(train: Train, first: int, last: int) -> int:
    return train.calls[last].due_arrival_s - train.calls[first].due_departure_s


def _moving_s(train: Train, stop: int, next_stop: int) -> int:
    """A wait on the way is for another train, and no part of the margin."""
    waits_s = (_dwell_s(train, k) for k in range(stop + 1, next_stop))
    return _taken_s(train, stop, next_stop) - sum(waits_s)


def _dwell_s(train: Train, k: int) -> int:
    call = train.calls[k]
    return (call.due_departure_s - call.due_arrival_s) * (k < len(train.calls) - 1)


def services_of(trains: Iterable[Train]) -> list[PublishedService]:
    """Trains grouped by route and stops."""
    alike: dict[tuple[tuple[str, ...], tuple[bool, ...]], list[Train]] = defaultdict(list)
    for train in trains:
        alike[train.route, tuple([call.stop for call in train.calls])].append(train)
    return [PublishedService(route, stops, own) for (route, stops), own in alike.items()]


_SERVICES = Memory[list[PublishedService]]()


def published(timetable: Timetable, category: str) -> list[PublishedService]:
    """The services of a category. Inserted trains are no evidence."""
    own = (t for t in timetable.trains if t.category == category and t.request is None)
    return _SERVICES.get(timetable, category, lambda: services_of(own))


def usual_category(timetable: Timetable, route: Sequence[str], preferred: str) -> str:
    """A category that runs on a route: the preferred one if it does, else the commonest there."""
    links = {*pairwise(route), *pairwise(route[::-1])}
    sections: dict[str, set[frozenset[str]]] = defaultdict(set)
    runs: dict[str, int] = defaultdict(int)
    for category in timetable.category_by_id:
        for service in published(timetable, category):
            if shared := links & service.legs.keys():
                sections[category].update(map(frozenset, shared))
                runs[category] += len(shared) * len(service.trains)
    return max(runs, key=lambda c: (len(sections[c]), c == preferred, runs[c]), default=preferred)
