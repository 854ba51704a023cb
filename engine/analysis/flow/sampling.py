"""Random unscheduled stops in a flow of trains that keep their order."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trainpath.engine.analysis.flow.laws import Floats, StopLaw
from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Occupation, passage


def draw_stops_s(
    timetable: Timetable,
    trains: Sequence[Train],
    law: StopLaw,
    stops_per_hour: float,
    samples: int,
    seed: int,
) -> list[Floats]:
    """For each train, the time that stops cost it, by section and sample. Only freight has them."""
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
    """By train and sample. A follower is held to the headway, and only a wait makes up time."""
    late_s = np.zeros((len(trains), stops_s[0].shape[1] if trains else 0))
    occupation = Occupation(timetable)
    passages = sorted(
        (call.departure_s, number, k)
        for number, train in enumerate(trains)
        for k, call in enumerate(train.calls[:-1])
    )
    ahead: dict[tuple[str, str, int], list[tuple[Use, Floats]]] = defaultdict(list)
    for _, number, k in passages:
        call, following = trains[number].calls[k : k + 2]
        section = timetable.network.section(call.station, following.station)
        spare_s = 0 if call.stop else call.departure_s - call.arrival_s
        exit_s = following.arrival_s + np.maximum(0, late_s[number] - spare_s) + stops_s[number][k]
        track = ahead[call.station, following.station, track_of(section, call)]
        own = passage(trains[number], k)
        for leader, left_s in track:
            gap_s = min(occupation.least_gap_s(leader, own), own.until_s - leader.until_s)
            exit_s = np.maximum(exit_s, left_s + gap_s)
        track[:] = [(own, exit_s)]
        late_s[number] = exit_s - following.arrival_s
    return late_s
