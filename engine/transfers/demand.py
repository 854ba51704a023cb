"""Who changes where: the transfers, and the passengers that each feeder brings to them."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import DAY_S, InputError, Timetable, TransferFlow, fold, format_time
from trainpath.engine.solving.interrupts import Tick, carry_on
from trainpath.engine.transfers.routing import Change, Slice, route
from trainpath.engine.transfers.settings import MOST_SHIFT_S, SyncSettings
from trainpath.engine.transfers.streams import LONGEST_WAIT_S, BookedStop, Stream, Streams, running
from trainpath.engine.transfers.walking import Walking

_HOUR_S = 3600
EQUAL_WEIGHTS = "No demand is given, so every change from every train counts the same."


@dataclass(frozen=True, kw_only=True)
class Transfer:
    """A change that passengers make, from one line and direction to another."""

    arriving: Stream
    leaving: Stream
    walk_s: int
    place: str
    feeders: str  # such as "Red from Northgate"
    onward: str


class Feeder(NamedTuple):
    transfer: int
    visit: BookedStop
    passengers: float
    inside: bool  # it arrives in the window


@dataclass(frozen=True, kw_only=True)
class Demand:
    """It is fixed on one timetable, so that another is judged on the very same passengers."""

    window_s: tuple[int, int]
    span_s: tuple[int, int]  # holds the feeders, and all that they can connect to
    streams: Streams = field(repr=False)
    transfers: tuple[Transfer, ...] = field(repr=False)
    feeders: tuple[Feeder, ...] = field(repr=False)  # those too that the window's trains meet
    equal_weights: bool
    notes: tuple[str, ...]


def find_demand(timetable: Timetable, settings: SyncSettings, tick: Tick = carry_on) -> Demand:
    """Work out who changes where, from journeys, typed flows, or else equal weights."""
    window_s = settings.window_s or _busiest_hour_s(timetable)
    about = [r for r in running(timetable, window_s) if timetable.category_of(r[0]).passenger]
    fed_s = (
        min([window_s[0], *(train.departure_s + day_s for train, day_s in about)]) - _HOUR_S,
        max([window_s[1], *(train.arrival_s + day_s for train, day_s in about)]) + MOST_SHIFT_S,
    )
    span_s = fed_s[0] - MOST_SHIFT_S, fed_s[1] + LONGEST_WAIT_S + _HOUR_S
    if timetable.daily and (over_s := fed_s[1] - fed_s[0] - DAY_S) > 0:
        # No daily feeder is to count twice.
        from_s = min(window_s[0], fed_s[0] + over_s)
        fed_s = from_s, from_s + DAY_S
    streams = Streams(timetable, span_s)
    tick()
    walking = Walking(streams, settings.walk_s)
    ways = _Ways(streams, walking, window_s)
    equal, notes = not timetable.journeys and not timetable.transfer_flows, []
    slices: dict[Change, list[Slice]] = {}
    if equal:
        slices = {change: [] for change in ways.useful_changes(tick)}
        notes.append(EQUAL_WEIGHTS)
    elif timetable.journeys:
        slices, unrouted = route(streams, walking, window_s, fed_s, tick)
        if unrouted:
            notes.append(f"No train of these hours serves {unrouted:,.0f} of the journeys.")
    typed: dict[Change, list[Slice]] = defaultdict(list)
    for flow in timetable.transfer_flows:
        if not (changes := ways.meant_by(flow)):
            place = timetable.network.place_name(flow.station)
            notes.append(
                f"No trains give the change at {place}, {flow.from_line} to {flow.to_line}."
            )
        for change in changes:
            hours = (span_s[1] - span_s[0]) / _HOUR_S
            typed[change].append(Slice(*span_s, flow.passengers_per_hour * hours / len(changes)))
    transfers, feeders = [], list[Feeder]()
    for number, ((arriving, leaving), own) in enumerate(sorted((slices | typed).items())):
        tick()
        transfers.append(ways.transfer(arriving, leaving))
        visits = streams.arrivals[arriving]
        weights = [1.0] * len(visits) if equal else _brought(visits, own)
        feeders += (
            Feeder(number, visit, weight, window_s[0] <= visit.time_s < window_s[1])
            for visit, weight in zip(visits, weights, strict=True)
            if weight > 1e-9 and fed_s[0] <= visit.time_s < fed_s[1]
        )
    return Demand(
        window_s=window_s,
        span_s=span_s,
        streams=streams,
        transfers=tuple(transfers),
        feeders=tuple(feeders),
        equal_weights=equal,
        notes=tuple(notes),
    )


def _busiest_hour_s(timetable: Timetable) -> tuple[int, int]:
    """The clock hour in which most passengers set out, or else trains stop most often."""
    hours: Counter[int] = Counter()
    for row in timetable.journeys:
        if row.until_s - row.from_s <= 4 * _HOUR_S:
            hours[(row.from_s + row.until_s) // 2 // _HOUR_S] += round(row.passengers)
    if not +hours:
        trains = (t for t in timetable.trains if timetable.category_of(t).passenger and not t.day)
        hours = Counter(c.arrival_s // _HOUR_S for t in trains for c in t.calls[1:] if c.stop)
    hour = max(sorted(hours), key=hours.__getitem__, default=8)
    return hour * _HOUR_S, (hour + 1) * _HOUR_S


def why_none(demand: Demand) -> str:
    """Tell the user why there are no transfer waits to measure."""
    hours = " to ".join(format_time(time_s, seconds=False) for time_s in demand.window_s)
    if demand.transfers:
        return f"Nobody changes trains from {hours}, or no train follows within two hours."
    if not demand.equal_weights:
        return " ".join([f"None of the demand changes trains from {hours}.", *demand.notes])
    return (
        f"The timetable has no interchange from {hours}: nowhere does a line meet another "
        "that serves other stations."
    )


def _brought(visits: Sequence[BookedStop], slices: Sequence[Slice]) -> list[float]:
    """Each feeder brings those who came since the one before, but of no more than an hour."""
    from_s, until_s, passengers = np.array(slices, float).T
    edges_s = np.unique([from_s, until_s])
    rates = np.zeros(len(edges_s))
    np.add.at(rates, np.searchsorted(edges_s, from_s), passengers / (until_s - from_s))
    np.add.at(rates, np.searchsorted(edges_s, until_s), -passengers / (until_s - from_s))
    so_far = np.r_[0, np.cumsum(np.cumsum(rates)[:-1] * np.diff(edges_s))]
    times_s = np.array([visit.time_s for visit in visits], float)
    # Nothing tells how long the first has had: take its gap to the second.
    first_gap_s = times_s[1] - times_s[0] if len(visits) > 1 else _HOUR_S
    since_s = times_s - np.minimum(np.r_[first_gap_s, np.diff(times_s)], _HOUR_S)
    brought = np.interp(times_s, edges_s, so_far) - np.interp(since_s, edges_s, so_far)
    return [round(weight, 6) for weight in brought.tolist()]


class _Ways:
    """Where the trains of each stream come from and go to, around the window."""

    def __init__(self, streams: Streams, walking: Walking, window_s: tuple[int, int]) -> None:
        self._streams, self._walking, self._window_s = streams, walking, window_s
        self._leaving_at: dict[str, list[Stream]] = defaultdict(list)
        for stream in streams.departures:
            self._leaving_at[stream.station].append(stream)
        self._stops = cache(self._usual_stops)

    def useful_changes(self, tick: Tick) -> Iterator[Change]:
        """Those that open up a journey, at the last station where they can be made."""
        streams = self._streams
        for arriving, visits in streams.arrivals.items():
            if not self._near(visits, 0):
                continue
            tick()
            behind, ahead = map(set, self._stops(arriving, True))
            for leaving in self._onward(arriving):
                if leaving.line == arriving.line:
                    continue
                # One odd train is no service that anybody would plan to change to.
                if len(self._near(streams.departures[leaving], _HOUR_S)) < 2:
                    continue
                came, goes = self._stops(leaving, False)
                own = {*behind, arriving.station, *ahead}
                if goes and goes[0] not in own and set(goes) - own and behind - {*came, *goes}:
                    yield arriving, leaving

    def meant_by(self, flow: TransferFlow) -> list[Change]:
        lines = {fold(line) for line in self._streams.lines.values()}
        for line in flow.from_line, flow.to_line:
            if fold(line) not in lines and not any(
                fold(train.line) == fold(line) for train in self._streams.timetable.trains
            ):
                place = self._streams.timetable.network.place_name(flow.station)
                raise InputError(f"The transfer at {place}: no line '{line}' runs in these hours.")
        return [
            (arriving, leaving)
            for arriving in self._streams.arrivals
            if arriving.station == flow.station
            and fold(arriving.line) == fold(flow.from_line)
            and flow.coming_from in (None, *self._stops(arriving, True)[0])
            for leaving in self._onward(arriving)
            if fold(leaving.line) == fold(flow.to_line)
            and flow.towards in (None, *self._stops(leaving, False)[1])
            and (flow.towards is not None or leaving.neighbour != arriving.neighbour)
        ]

    def transfer(self, arriving: Stream, leaving: Stream) -> Transfer:
        name = self._streams.timetable.network.place_name
        origin = (self._stops(arriving, True)[0] or [arriving.neighbour])[0]
        destination = (self._stops(leaving, False)[1] or [leaving.neighbour])[-1]
        return Transfer(
            arriving=arriving,
            leaving=leaving,
            walk_s=self._walking.between_s(arriving, leaving),
            place=" / ".join(sorted({name(arriving.station), name(leaving.station)})),
            feeders=f"{self._short(arriving, True)} from {name(origin)}",
            onward=f"{self._short(leaving, False)} to {name(destination)}",
        )

    def _short(self, stream: Stream, arriving: bool) -> str:
        train = self._streams.timetable.train(self._visits(stream, arriving)[0].train)
        return train.line or train.category

    def _onward(self, arriving: Stream) -> Iterator[Stream]:
        for station in self._walking.reach(arriving.station):
            yield from self._leaving_at.get(station, ())

    def _visits(self, stream: Stream, arriving: bool) -> list[BookedStop]:
        return (self._streams.arrivals if arriving else self._streams.departures)[stream]

    def _near(self, visits: Sequence[BookedStop], margin_s: int) -> Sequence[BookedStop]:
        ends_s = self._window_s[0] - margin_s, self._window_s[1] + margin_s
        return visits[bisect_left(visits, (ends_s[0],)) : bisect_left(visits, (ends_s[1],))]

    def _usual_stops(self, stream: Stream, arriving: bool) -> tuple[list[str], list[str]]:
        visits = self._visits(stream, arriving)
        return self._streams.usual_stops(self._near(visits, 0) or visits)
