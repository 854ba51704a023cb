"""A path's crossings and closest approaches to other trains, as a planner wants them listed."""

from dataclasses import dataclass
from typing import Literal

from trainpath.engine.model import Timetable, Train, format_duration
from trainpath.engine.rules.buffers import Gap, gaps_around
from trainpath.engine.rules.occupation import Occupation

_CLOSE_S = 60  # beyond the wanted buffer
_LONGEST_CROSSING_S = 1800


@dataclass(frozen=True, kw_only=True)
class Buffer:
    """Where a path is closest to another train: at its call number `call`.

    `gap_s` is the time between the two, and `buffer_s` what that leaves over the least that a
    search keeps. A thin one is under the timetable's wanted buffer, and has a price.
    """

    kind: Literal["crossing", "behind", "ahead"]
    other_train: str  # its id
    call: int
    place: str
    time_s: int
    gap_s: int
    buffer_s: int
    thin: bool
    text: str


def buffers_of(timetable: Timetable, train: Train) -> tuple[Buffer, ...]:
    """Every crossing on a shared track, and each train that is close ahead or behind, by time."""
    close_s = timetable.prices.buffer_s + _CLOSE_S
    tightest: dict[tuple[str, int, bool, int], Gap] = {}
    for gap in gaps_around(Occupation(timetable), train, _LONGEST_CROSSING_S):
        if gap.buffer_s < close_s or (gap.opposing and _meet(gap)):
            where = gap.own.position + gap.at_exit if gap.opposing else gap.leads
            key = gap.other.train.id, gap.other.shift_s, gap.opposing, where
            tightest[key] = min(tightest.get(key, gap), gap, key=lambda each: each.buffer_s)
    found = (_buffer(timetable, gap) for gap in tightest.values())
    return tuple(sorted(found, key=lambda buffer: (buffer.time_s, buffer.other_train)))


def _meet(gap: Gap) -> bool:
    """Whether both are in the station at that end of the section at once."""
    own = gap.own.train.calls[gap.own.position + gap.at_exit]
    other = gap.other.train.calls[gap.other.position + (not gap.at_exit)]
    from_s, until_s = other.arrival_s + gap.other.shift_s, other.departure_s + gap.other.shift_s
    return from_s <= own.departure_s and own.arrival_s <= until_s


def _buffer(timetable: Timetable, gap: Gap) -> Buffer:
    k, name = gap.own.position + gap.at_exit, gap.other.train.name
    place, apart = timetable.network.place_name(gap.own.train.route[k]), format_duration(gap.gap_s)
    kind: Literal["crossing", "behind", "ahead"] = "ahead" if gap.leads else "behind"
    text = f"{apart} {'ahead of' if gap.leads else 'behind'} {name} at {place}"
    if gap.opposing:
        kind = "crossing"
        times = f"arriving {apart} before it leaves" if gap.leads else f"{apart} after it arrives"
        text = f"Crosses {name} at {place}, {times}"
    spare = format_duration(abs(gap.buffer_s)) if gap.buffer_s else "nothing"
    return Buffer(
        kind=kind,
        other_train=gap.other.train.id,
        call=k,
        place=place,
        time_s=gap.own.until_s if gap.at_exit else gap.own.from_s,
        gap_s=gap.gap_s,
        buffer_s=gap.buffer_s,
        thin=gap.buffer_s < timetable.prices.buffer_s,
        text=f"{text}: {spare} {'too close' if gap.buffer_s < 0 else 'to spare'}.",
    )
