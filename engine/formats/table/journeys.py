"""From the cells of a block to the calls of its trains."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from trainpath.engine.formats.inference import RawCall
from trainpath.engine.formats.table import words
from trainpath.engine.formats.table.blocks import TimesBlock
from trainpath.engine.formats.table.grid import SheetGrid
from trainpath.engine.formats.table.headings import Heading
from trainpath.engine.formats.table.times import EXAMPLE, HALF_DAY_S, Stamp, step_s, wraps_at_noon
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import DAY_S

_MISTYPED = re.compile(r"[\dOol]{1,3}[:.,;h][\dOol:.]{1,6}( ?[ap]\.?m\.?)?|\d{3,4}|#\w+[!?]")
_CLEARLY = 3  # how much longer a run takes if it is read the wrong way


@dataclass
class TimedStop:
    stop: int  # in the block
    stamps: list[tuple[Stamp, str | None]]  # each with its event
    passes: bool


@dataclass
class GridTrain:
    heading: Heading
    visits: list[TimedStop] = field(default_factory=list)  # the stops with a time, in running order
    passed: set[int] = field(default_factory=set)  # stops that have a mark for passing
    avoided: set[int] = field(default_factory=set)  # and for going another way
    texts: list[str] = field(default_factory=list)  # whatever else stands among the times
    faults: list[str] = field(default_factory=list)
    upwards: bool = False

    @property
    def stamps(self) -> list[Stamp]:
        return [stamp for visit in self.visits for stamp, _ in visit.stamps]

    def steps_s(self, period_s: int = DAY_S) -> list[int]:
        """From each station to the next; negative where the train goes back in time."""
        times_s = [visit.stamps[0][0].time_s for visit in self.visits]
        return [b - a if b >= a else step_s(a, b, period_s) for a, b in pairwise(times_s)]


def read_journeys(
    grid: SheetGrid, block: TimesBlock, headings: Sequence[Heading]
) -> tuple[list[GridTrain], bool]:
    """Read a block's trains, and say whether am and pm had to be told from their order."""
    journeys = [_journey(grid, block, heading) for heading in headings]
    # One time without a name is a jotting beside the table.
    journeys = [j for j in journeys if len(j.visits) > 1 or j.heading.label or j.faults]
    twelve_hours = grid.clock.may_be_twelve_hours and _shows_twelve_hours(journeys)
    _settle_directions(journeys, twelve_hours)
    return journeys, twelve_hours and _settle_halves([j for j in journeys if j.visits])


def _journey(grid: SheetGrid, block: TimesBlock, heading: Heading) -> GridTrain:
    journey = GridTrain(heading)
    for index, stop in enumerate(block.stops):
        stamps: list[tuple[Stamp, str | None]] = []
        marked = False
        for row, row_event in stop.rows:
            for column, column_event in heading.columns:
                if not (text := grid.rows[row][column]):
                    continue
                event = row_event or column_event
                if (stamp := grid.clock.stamp(text)) and stamp.until_s is not None:
                    stamps += (
                        (stamp, "arrival"),
                        (stamp._replace(time_s=stamp.until_s), "departure"),
                    )
                elif stamp and _is_meant(grid, stamp, text):
                    stamps.append((stamp, event))
                elif text.lower() in words.PASS_MARKS:
                    # Only in place of an arrival does the mark say that a departure is a pass.
                    marked = marked or event == "arrival"
                    journey.passed.add(index)
                elif text in words.OTHER_ROUTE_MARKS:
                    journey.avoided.add(index)
                elif _MISTYPED.fullmatch(text) and any(map(str.isdigit, text)):
                    cause = f"{quoted(text)} is not {EXAMPLE}."
                    journey.faults.append(f"{grid.place(row, column)}: {cause}")
                elif not words.is_blank(text):
                    journey.texts.append(text)
        if stamps:
            passes = marked or all(stamp.passes or event == "pass" for stamp, event in stamps)
            journey.visits.append(TimedStop(index, stamps, passes))
    return journey


def _is_meant(grid: SheetGrid, stamp: Stamp, text: str) -> bool:
    """Among times like 5:07, "IC 507" is the train that this one goes on as."""
    return stamp.plain or not grid.clock.plain or not stamp.note


def _shows_twelve_hours(journeys: Sequence[GridTrain]) -> bool:
    runs = [journey.stamps for journey in journeys]
    starts = [stamps[0] for stamps in runs if stamps]
    return (
        any(journey.heading.afternoon is not None for journey in journeys)
        or any(stamp.half for stamps in runs for stamp in stamps)
        or any(
            wraps_at_noon(a.time_s, b.time_s) or wraps_at_noon(b.time_s, a.time_s)
            for stamps in (*runs, starts)
            for a, b in pairwise(stamps)
        )
    )


def _settle_directions(journeys: Sequence[GridTrain], twelve_hours: bool) -> None:
    """A train runs the way in which its times take less long, or else as most others do."""
    upwards: list[bool | None] = []
    for journey in journeys:
        bare = twelve_hours and not all(stamp.half for stamp in journey.stamps)
        period_s = HALF_DAY_S if bare else DAY_S
        times_s = [visit.stamps[0][0].time_s for visit in journey.visits]
        down_s = sum((b - a) % period_s for a, b in pairwise(times_s))
        up_s = sum((a - b) % period_s for a, b in pairwise(times_s))
        clear = max(down_s, up_s) > _CLEARLY * min(down_s, up_s)
        upwards.append(up_s < down_s if clear else None)
    usual = upwards.count(True) > upwards.count(False)
    for journey, found in zip(journeys, upwards, strict=True):
        journey.upwards = usual if found is None else found
        if journey.upwards:
            journey.visits.reverse()


def _settle_halves(journeys: Sequence[GridTrain]) -> bool:
    """Times without am or pm follow one that has it, the heading, or else the train before."""
    marked = any(stamp.half for journey in journeys for stamp in journey.stamps)
    by_order = False
    started_s: dict[bool, int] = {}
    for journey in journeys:
        stamps = journey.stamps
        anchor = next((k for k, stamp in enumerate(stamps) if stamp.half), 0)
        offsets_s = [0]
        for a, b in pairwise(stamps):
            step = step_s(a.time_s, b.time_s, HALF_DAY_S)
            offsets_s.append(offsets_s[-1] + (step if step > -3600 else step + HALF_DAY_S))
        start_s = stamps[anchor].time_s - offsets_s[anchor]
        if not stamps[anchor].half and journey.heading.afternoon is not None:
            start_s = start_s % HALF_DAY_S + HALF_DAY_S * journey.heading.afternoon
        elif not marked and journey.upwards in started_s:
            earliest_s = started_s[journey.upwards] - 3 * 3600
            start_s, by_order = earliest_s + (start_s - earliest_s) % HALF_DAY_S, True
        started_s[journey.upwards] = start_s
        times_s = (start_s % DAY_S + offset_s for offset_s in offsets_s)
        for visit in journey.visits if not all(stamp.half for stamp in stamps) else ():
            visit.stamps = [(s._replace(time_s=next(times_s)), event) for s, event in visit.stamps]
    return by_order


class BlockRoute:
    """The way through a block's stops, which may list a branch in between those of the line."""

    def __init__(
        self, block: TimesBlock, journeys: Sequence[GridTrain], km: Sequence[float | None]
    ) -> None:
        self._stops, self._km = block.stops, km
        known = [value for value in km if value is not None]
        rising = sorted(set(known))
        self._is_one_line = 2 * len(known) > len(km) and known in (rising, rising[::-1])
        # How far up and down the table one gets from each stop, by any trains.
        self._top, self._bottom = list(range(len(km))), list(range(len(km)))
        hops = {
            (min(a.stop, b.stop), max(a.stop, b.stop))
            for journey in journeys
            for a, b in pairwise(journey.visits)
        }
        for upper, lower in sorted(hops):
            self._top[lower] = min(self._top[lower], self._top[upper])
        for upper, lower in sorted(hops, reverse=True):
            self._bottom[upper] = max(self._bottom[upper], self._bottom[lower])

    def calls(self, journey: GridTrain) -> list[RawCall]:
        calls = []
        for k, visit in enumerate(journey.visits):
            passed = self._passed(journey, journey.visits[k - 1].stop, visit.stop) if k else ()
            calls += [RawCall(self._stops[s].station, stop=False, km=self._km[s]) for s in passed]
            arrival_s: int | None
            departure_s: int | None
            arrival_s, departure_s = _times_s(visit, journey.upwards)
            if len(visit.stamps) == 1 and not visit.passes:
                is_last = 0 < k == len(journey.visits) - 1
                arrival_s, departure_s = (arrival_s, None) if is_last else (None, departure_s)
            station, km = self._stops[visit.stop].station, self._km[visit.stop]
            calls.append(RawCall(station, arrival_s, departure_s, stop=not visit.passes, km=km))
        return calls

    def _passed(self, journey: GridTrain, start: int, end: int) -> list[int]:
        upper, lower = sorted((start, end))
        # A junction is listed again where the line goes on after a branch.
        for stop in range(upper + 1, lower):
            if self._stops[stop].station == self._stops[upper].station:
                upper = stop
        for stop in range(lower - 1, upper, -1):
            if self._stops[stop].station == self._stops[lower].station:
                lower = stop
        passed: list[int] = []
        idle: list[int] = []  # passed only if the stops either side of them are
        on_the_way = True
        for stop in range(upper + 1, lower):
            if stop in journey.avoided:
                on_the_way, idle = False, []
            elif self._stops[stop].is_idle and stop not in journey.passed:
                idle += [stop] * on_the_way
            else:
                through = self._top[stop] <= upper and self._bottom[stop] >= lower
                on_the_way = through or self._is_one_line or stop in journey.passed
                passed += [*idle, stop] * on_the_way
                idle = []
        return (passed + idle)[:: 1 if start < end else -1]


def _times_s(visit: TimedStop, upwards: bool) -> tuple[int, int]:
    stamps = sorted(visit.stamps, key=lambda entry: entry[1] != "arrival")
    arrival_s, departure_s = stamps[0][0].time_s, stamps[-1][0].time_s
    # Read upwards, the departure stands first, and the marks may be meant for the other direction.
    swapped = upwards and step_s(arrival_s, departure_s) < 0
    return (departure_s, arrival_s) if swapped else (arrival_s, departure_s)
