"""The price of a new path's thin buffers, which pass every small delay on."""

from collections.abc import Iterable

from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.rules.buffers import gaps_around
from trainpath.engine.rules.occupation import Occupation

# Running close to a train for this far weighs as much as one tight crossing.
_LIKE_A_CROSSING_KM = 10.0


def following_weight(section: Section) -> float:
    """What a buffer behind a train weighs at each end of a section, against one at a crossing."""
    return section.length_km / _LIKE_A_CROSSING_KM / 2


def price_buffers(timetable: Timetable, trains: Iterable[Train]) -> float:
    """The price of inserted trains' thin buffers. One between two of them counts once."""
    wanted_s, occupation = timetable.prices.buffer_s, Occupation(timetable)
    lacking_s, priced = 0.0, set()
    for train in trains:
        if train.request is None or not wanted_s:
            continue
        for gap in gaps_around(occupation, train, wanted_s):
            if gap.other.train.id not in priced:
                weight = 1.0 if gap.opposing else following_weight(gap.section)
                lacking_s += weight * min(wanted_s, wanted_s - gap.buffer_s)
        priced.add(train.id)
    return lacking_s / 60 * timetable.prices.per_thin_buffer_min
