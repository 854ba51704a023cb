"""What passengers wait for the next train that they can reach."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from trainpath.engine.model import Timetable
from trainpath.engine.transfers.demand import Demand, Feeder, Transfer, find_demand, why_none
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.streams import LONGEST_WAIT_S, BookedStop, Streams


class Meeting(NamedTuple):
    """One feeder's passengers at one transfer."""

    transfer: int
    passengers: float
    arrival_s: int
    departure_s: int  # of the train that they catch
    wait_s: int  # after the walk
    just_missed: bool  # the train before that left while they were walking


@dataclass(frozen=True, kw_only=True)
class Figures:
    passengers: float = 0.0  # with equal weights, the number of changes
    mean_s: float = 0.0
    longest_s: int = 0
    spread_s: float = 0.0  # the standard deviation
    just_missed: float = 0.0  # passengers

    @property
    def just_missed_percent(self) -> float:
        return 100 * self.just_missed / self.passengers if self.passengers else 0.0


@dataclass(frozen=True, kw_only=True)
class Waits:
    """What passengers wait whose feeders arrive in the window, wherever their connections fall."""

    window_s: tuple[int, int]
    overall: Figures
    by_place: dict[str, Figures] = field(repr=False)
    by_transfer: dict[Transfer, Figures] = field(repr=False)
    transfers: tuple[Transfer, ...] = field(repr=False)  # as the meetings number them
    meetings: tuple[Meeting, ...] = field(repr=False)
    equal_weights: bool
    notes: tuple[str, ...] = ()
    reason: str = ""  # why there are none


def transfer_waits(timetable: Timetable, settings: SyncSettings | None = None) -> Waits:
    """Measure how long passengers wait where they change trains."""
    demand = find_demand(timetable, settings or SyncSettings())
    return measure(demand, demand.streams)


def measure(demand: Demand, streams: Streams) -> Waits:
    """Measure a demand's waits, on its own timetable or on the same trains at other times."""
    inside = [feeder for feeder in demand.feeders if feeder.inside]
    found = tuple(meetings(demand, streams, inside))
    by_number: dict[int, list[Meeting]] = defaultdict(list)
    by_place: dict[str, list[Meeting]] = defaultdict(list)
    for meeting in found:
        by_number[meeting.transfer].append(meeting)
        by_place[demand.transfers[meeting.transfer].place].append(meeting)
    notes = list(demand.notes)
    if stranded := len(inside) - len(found):
        notes.append(f"Changes left out, as no train follows within two hours: {stranded:,}.")
    in_order = sorted(by_number, key=lambda number: demand.transfers[number].place)
    return Waits(
        window_s=demand.window_s,
        overall=figures(found),
        by_place={place: figures(by_place[place]) for place in sorted(by_place)},
        by_transfer={demand.transfers[k]: figures(by_number[k]) for k in in_order},
        transfers=demand.transfers,
        meetings=found,
        equal_weights=demand.equal_weights,
        notes=tuple(notes),
        reason="" if found else why_none(demand),
    )


def meetings(demand: Demand, streams: Streams, feeders: Iterable[Feeder]) -> Iterator[Meeting]:
    """Find the train that each feeder's passengers catch, if they have one as published."""
    trains = streams.timetable.train_by_id
    for feeder in feeders:
        transfer, visit = demand.transfers[feeder.transfer], feeder.visit
        if not has_connection(demand, feeder):
            continue
        arrival_s = trains[visit.train].calls[visit.call].arrival_s + visit.day_s
        departures = streams.departures[transfer.leaving]
        if (k := _next(departures, visit, arrival_s + transfer.walk_s)) is not None:
            departure_s = departures[k].time_s
            wait_s = departure_s - arrival_s - transfer.walk_s
            missed = _next(departures, visit, arrival_s + 1) != k and transfer.walk_s > 0
            yield Meeting(
                feeder.transfer, feeder.passengers, arrival_s, departure_s, wait_s, missed
            )


def has_connection(demand: Demand, feeder: Feeder) -> bool:
    """Whether a train follows a feeder soon enough to count, in the demand's own timetable."""
    transfer = demand.transfers[feeder.transfer]
    departures = demand.streams.departures[transfer.leaving]
    k = _next(departures, feeder.visit, ready_s := feeder.visit.time_s + transfer.walk_s)
    return k is not None and departures[k].time_s - ready_s <= LONGEST_WAIT_S


def figures(found: Sequence[Meeting]) -> Figures:
    """Sum up some waits, weighted by their passengers."""
    if not (passengers := sum(meeting.passengers for meeting in found)):
        return Figures()
    mean_s = sum(m.passengers * m.wait_s for m in found) / passengers
    return Figures(
        passengers=passengers,
        mean_s=mean_s,
        longest_s=max(meeting.wait_s for meeting in found),
        spread_s=math.sqrt(
            sum(m.passengers * (m.wait_s - mean_s) ** 2 for m in found) / passengers
        ),
        just_missed=sum(m.passengers for m in found if m.just_missed),
    )


def _next(departures: Sequence[BookedStop], feeder: BookedStop, from_s: int) -> int | None:
    """Staying aboard is no change."""
    for k in range(bisect_left(departures, (from_s,)), len(departures)):
        if (departures[k].train, departures[k].day_s) != (feeder.train, feeder.day_s):
            return k
    return None
