"""Who is on each section, and when."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.formats.inference.plan import Journey, SectionPlan
from trainpath.engine.model import DAY_S


class SectionUse(NamedTuple):
    entry_s: int
    exit_s: int
    forward: bool
    journey: int  # index
    position: int


class LineTraffic:
    """Passages in order of entry. Daily ones are laid out on three days, to meet over midnight."""

    def __init__(self, journeys: Sequence[Journey], daily: bool) -> None:
        self.journeys = journeys
        self.daily = daily
        self.on: dict[SectionPlan, list[SectionUse]] = defaultdict(list)
        self.trains: Counter[SectionPlan] = Counter()  # of the service day
        for index, journey in enumerate(journeys):
            sections = journey.pattern.sections
            for section, passage in self._passages(index, 0, len(sections)):
                self.on[section].append(passage)
            if journey.run.day == 0:
                self.trains.update(sections)
        self._longest_s: dict[SectionPlan, int] = {}
        for section, passages in self.on.items():
            passages.sort()
            self._longest_s[section] = max(p.exit_s - p.entry_s for p in passages)

    def is_original(self, passage: SectionUse) -> bool:
        return not self.daily or 0 <= passage.entry_s < DAY_S

    def close_pairs(self) -> int:
        """How many pairs of trains enter a section within its least headway of each other."""
        pairs = 0
        for section, passages in self.on.items():
            entries_s = [passage.entry_s for passage in passages if self.is_original(passage)]
            gap_s = section.given.headway_s or section.least_headway_s
            pairs += sum(bisect_left(entries_s, s + gap_s) - k for k, s in enumerate(entries_s, 1))
        return pairs

    def near(self, section: SectionPlan, from_s: int, until_s: int) -> list[SectionUse]:
        """The passages that touch a span, which in a daily timetable starts near the first day."""
        passages = self.on[section]
        low = bisect_left(passages, (from_s - self._longest_s[section],))
        high = bisect_left(passages, (until_s + 1,), low)
        return [passage for passage in passages[low:high] if passage.exit_s >= from_s]

    def retime(self, index: int, first: int, times_s: Sequence[int]) -> None:
        """Give a journey these times at the calls after position `first`."""
        journey, end = self.journeys[index], first + len(times_s) + 1
        for section, passage in self._passages(index, first, end):
            del self.on[section][bisect_left(self.on[section], passage)]
        journey.arrivals_s[first + 1 : end] = journey.departures_s[first + 1 : end] = times_s
        for section, passage in self._passages(index, first, end):
            insort(self.on[section], passage)
            taken_s = passage.exit_s - passage.entry_s
            self._longest_s[section] = max(self._longest_s[section], taken_s)

    def _passages(
        self, index: int, first: int, end: int
    ) -> Iterator[tuple[SectionPlan, SectionUse]]:
        journey = self.journeys[index]
        route, sections = journey.pattern.route, journey.pattern.sections
        for position in range(first, end):
            section = sections[position]
            entry_s, exit_s = journey.departures_s[position], journey.arrivals_s[position + 1]
            forward = route[position] == section.start
            for shift_s in day_shifts_s(entry_s, self.daily):
                passage = SectionUse(entry_s + shift_s, exit_s + shift_s, forward, index, position)
                yield section, passage


def day_shifts_s(time_s: int, daily: bool) -> tuple[int, ...]:
    """What lays a daily time out on the day before, the day itself and the day after."""
    shift_s = time_s % DAY_S - time_s
    return (shift_s - DAY_S, shift_s, shift_s + DAY_S) if daily else (0,)


def following_gap_s(leader: SectionUse, follower: SectionUse) -> int:
    """How closely one train follows another, at the tighter end of a section."""
    return min(follower.entry_s - leader.entry_s, follower.exit_s - leader.exit_s)


def same_run(one: SectionUse, other: SectionUse) -> bool:
    """Whether it is one train twice, as when it reverses onto the track it has just left."""
    return one.journey == other.journey and one.position != other.position
