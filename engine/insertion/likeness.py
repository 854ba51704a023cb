"""Dwells and margins with which a new train runs like the published ones.

Each section and stop is taken from the services that resemble the new train most. What is taken is
their time as a multiple of the time flat out, so it carries over to other stops and loads.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

from trainpath.engine.insertion.published import Dwell, PublishedService
from trainpath.engine.model import Request, Timetable, Train
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches, traction_for, ways_along
from trainpath.engine.physics.traction import Traction

# A service counts half as much as another if it stops differently at 7 % more of the stations.
_PER_MISMATCH = 10.0
_OTHER_WAY = 0.2
_MOST_MODELS = 6  # for one section or stop
# One time to the minute can hide a stop of this length.
_MOST_HIDDEN_S = 60
_MOST_PERCENT = 1000.0


class _AlikeService(NamedTuple):
    """A service beside the new train."""

    service: PublishedService
    weight: float
    legs: dict[int, int]  # its own for each of the new train's that it shares
    backward: bool
    same: bool  # over the whole route, in the same direction, with the same stops

    @property
    def span(self) -> tuple[int, int]:
        return min(self.legs.values()), max(self.legs.values()) + 1


class Likeness:
    """What some services show for a route, with a flag for each station at which it stops."""

    def __init__(
        self,
        timetable: Timetable,
        services: Sequence[PublishedService],
        route: Sequence[str],
        stops: Sequence[bool],
    ) -> None:
        self._timetable, self._route = timetable, route
        found = (_model(each, route, stops, back) for each in services for back in (False, True))
        models = sorted(filter(None, found), key=lambda model: -model.weight)
        self._models = [model for model in models if model.same] or models
        self.dwells = self._dwells(stops)

    def supplements_percent(self, train: Train, plain: Train) -> dict[int, float]:
        """By the position of a stop, for the run to the next; none where nothing runs like it.

        They are what lets the `plain` train keep the services' times. Another load takes longer.
        """
        asked_percent = train.supplement_percent
        slowness = self._slowness(traction_for(self._timetable, plain))
        if not slowness:
            return {}
        calls, ways = train.calls, ways_along(self._timetable.network, train.route)
        parts = stretches(traction_for(self._timetable, train), ways, tuple(c.stop for c in calls))
        ends = list(accumulate((len(part.ways) for part in parts), initial=0))
        usual, asked = 1 + Request.supplement_percent / 100, 1 + asked_percent / 100
        flat_out_s, spare_s = [], []
        for part, (start, end) in zip(parts, pairwise(ends), strict=True):
            legs = list(enumerate(least_times_s(part), start))
            run_s = sum(time_s * slowness.get(k, usual) for k, time_s in legs)
            if (dwell := self.dwells.get(end)) and dwell.hidden:
                run_s -= min(calls[end].min_dwell_s, _MOST_HIDDEN_S) - dwell.time_s
            flat_out_s.append(sum(time_s for _, time_s in legs))
            spare_s.append((run_s / usual - flat_out_s[-1]) * asked)
        return {
            start: round(min(_MOST_PERCENT, asked_percent + 100 * more_s / least_s), 1)
            for start, more_s, least_s in zip(ends, _made_up(spare_s), flat_out_s, strict=False)
        }

    def _slowness(self, traction: Traction) -> dict[int, float]:
        seen: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for model in self._models:
            if wanted := [k for k in model.legs if len(seen[k]) < _MOST_MODELS]:
                own = model.service.slowness(self._timetable, traction, *model.span)
                for k in wanted:
                    seen[k].append((own[model.legs[k]], model.weight))
        return {k: fmean(*zip(*pairs, strict=True)) for k, pairs in seen.items()}

    def _dwells(self, stops: Sequence[bool]) -> Mapping[int, Dwell]:
        seen: dict[int, list[tuple[Dwell, float]]] = defaultdict(list)
        for model in self._models:
            wanted = {
                k: own
                for k in range(1, len(stops) - 1)
                if stops[k] and len(seen[k]) < _MOST_MODELS
                if (own := _call_at(model, k)) and model.service.stops[own]
            }
            dwells = model.service.dwells(self._timetable, *model.span) if wanted else {}
            for k, own in wanted.items():
                if own in dwells:
                    seen[k].append((dwells[own], model.weight))
        return {k: _middle(pairs) for k, pairs in seen.items() if pairs}


def _call_at(model: _AlikeService, k: int) -> int | None:
    """The service's position at the new train's call."""
    if k in model.legs:
        return model.legs[k] + model.backward
    return model.legs[k - 1] + (not model.backward) if k - 1 in model.legs else None


def _model(
    service: PublishedService, route: Sequence[str], stops: Sequence[bool], backward: bool
) -> _AlikeService | None:
    own = service.legs
    links = zip(route[1:], route, strict=False) if backward else pairwise(route)
    legs = {k: own[link] for k, link in enumerate(links) if link in own}
    if not legs:
        return None
    mismatches = sum(
        (stops[k] != service.stops[at + backward])
        + (stops[k + 1] != service.stops[at + (not backward)])
        for k, at in legs.items()
    )
    share = len(legs) / (len(route) - 1)
    weight = share * math.exp(-_PER_MISMATCH * mismatches / 2 / len(legs))
    weight *= math.sqrt(len(service.trains)) * (_OTHER_WAY if backward else 1)
    whole = not backward and not mismatches and service.route == tuple(route)
    return _AlikeService(service, weight, legs, backward, whole)


def _middle(weighted: list[tuple[Dwell, float]]) -> Dwell:
    """The median, so that one train's long wait is not taken for a dwell."""
    weighted = sorted(weighted)
    sums = list(accumulate(weight for _, weight in weighted))
    return weighted[bisect_left(sums, sums[-1] / 2)][0]


def _made_up(spare_s: list[float]) -> list[float]:
    """Where a rounded time is too short to be driven, the nearest others give up some margin."""
    left_s, owed_s, order = list(spare_s), 0.0, range(len(spare_s))
    for k in (*order, *reversed(order)):
        left_s[k], owed_s = max(0.0, left_s[k] - owed_s), max(0.0, owed_s - left_s[k])
    return left_s
