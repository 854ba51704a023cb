"""Random unscheduled stops in a flow of trains that keep their order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from trainpath.engine.analysis.flow.laws import Floats, StopLaw
from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.occupation import Occupation, line_track, passage
from trainpath.engine.rules.propagation import earliest_times_s


def draw_stops_s(
    timetable: Timetable,
    trains: Sequence[Train],
    law: StopLaw,
    stops_per_hour: float,
    samples: int,
    seed: int,
) -> list[Floats]:
    """Draw the time that stops cost each train, by section and sample. Only freight has them."""
    chance, drawn = np.random.default_rng(seed), []
    for train in trains:
        hours = np.array([b.arrival_s - a.departure_s for a, b in pairwise(train.calls)]) / 3600
        rate = 0 if timetable.category_of(train).passenger else stops_per_hour
        counts = chance.poisson(rate * hours[:, None], (len(hours), samples))
        cells = np.repeat(np.arange(counts.size), counts.ravel())
        lost_s = np.bincount(cells, law.draw_s(chance, len(cells)), counts.size)
        drawn.append(np.asarray(lost_s, float).reshape(counts.shape))
    return drawn


def arrival_delays_s(
    timetable: Timetable, trains: Sequence[Train], stops_s: Sequence[Floats]
) -> Floats:
    """How late the stops make each train at its destination, by train and sample.

    A follower is held to the headway, and only a wait makes up time.
    """
    occupation = Occupation(timetable)
    uses = [(passage(t, k), n) for n, t in enumerate(trains) for k in range(len(t.calls) - 1)]
    uses.sort(key=lambda pair: pair[0].from_s)
    # An event is a train's leaving a section, and its time is how late it does so.
    events = {(number, use.position): event for event, (use, number) in enumerate(uses)}
    followers, last = {}, dict[object, int]()
    for event, (use, _) in enumerate(uses):
        section = occupation.section(use.train, use.position)
        track = use.train.route[use.position : use.position + 2], line_track(section, use)
        if track in last:
            leader = uses[last[track]][0]
            gap_s = occupation.least_gap_s(leader, use)
            followers[last[track]] = event, min(0, leader.until_s + gap_s - use.until_s)
        last[track] = event

    def arcs(_: object, event: int) -> Iterator[tuple[int, Floats | int]]:
        number, k = uses[event][1], uses[event][0].position + 1
        if (number, k) in events:
            call = trains[number].calls[k]
            spare_s = 0 if call.stop else call.departure_s - call.arrival_s
            yield events[number, k], stops_s[number][k] - spare_s
        if event in followers:
            yield followers[event]

    late_s = earliest_times_s([stops_s[number][use.position] for use, number in uses], arcs)
    return np.array([late_s[events[n, len(train.calls) - 2]] for n, train in enumerate(trains)])
