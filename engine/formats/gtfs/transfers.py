"""Connections and turnrounds from transfers.txt.

A rule for a whole station fits every pair of trains there, so only timed ones make connections,
and only between trains that the timetable has meet.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.gtfs.days import DatedTrip
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.stations import FeedStop
from trainpath.engine.formats.gtfs.transfer_rules import Kind, Rule, Rules, Side
from trainpath.engine.formats.inference import RawLink
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.model import DAY_S
from trainpath.engine.model.names import counted

MOST_TIMED_CONNECTIONS = 20_000
# The longest wait, beyond the changing time, that counts as timed: at a rule for a whole station,
# and at one that names a route or a trip.
_STATION_WAIT_S = 300
_NAMED_WAIT_S = 1800
_MOST_CANDIDATES = 30  # departures looked at for one arrival


class TripEvent(NamedTuple):
    """An arrival or a departure."""

    time_s: int
    working: DatedTrip
    position: int

    @property
    def stop(self) -> str:
        return self.working.course.way.visits[self.position].stop

    @property
    def station(self) -> str:
        return self.working.course.way.stations[self.position]


def read_transfers(
    feed: Feed,
    rules: Sequence[Rule],
    workings: Sequence[DatedTrip],
    stops: Mapping[str, FeedStop],
    progress: Progress,
) -> list[RawLink]:
    """Turn the rules into links between the day's trains, and note those that make none."""
    transfers = _Transfers(workings, Rules(rules, stops), stops)
    links: list[RawLink] = []
    unused: Counter[str] = Counter()
    room = MOST_TIMED_CONNECTIONS
    for rule in reported(rules, progress, "Finding the connections", 100):
        found: list[RawLink] = []
        why = "between trains that do not meet that day"
        if rule.kind == Kind.IMPOSSIBLE:
            why = "forbidding a change"
        elif rule.kind not in tuple(Kind):
            why = "of an unknown transfer_type"
        elif rule.names_both_trips:
            found = list(transfers.between_trips(rule))
        elif rule.kind != Kind.TIMED:
            why = "giving only a place or a least time to change"
        elif room <= 0 or len(found := list(transfers.timed(rule))) > room:
            found, room = [], 0
            why = f"past the limit of {MOST_TIMED_CONNECTIONS:,} timed connections"
        else:
            room -= len(found)
        links += found
        unused[why] += not found
    if unused := +unused:
        reasons = ", ".join(f"{count:,} {why}" for why, count in unused.most_common())
        rows = counted(unused.total(), "row")
        feed.notes.append(f"Made no link of {rows} of transfers.txt: {reasons}.")
    return links


class _Transfers:
    def __init__(self, workings: Sequence[DatedTrip], rules: Rules, stops: Mapping[str, FeedStop]):
        self._workings, self._rules, self._stops = workings, rules, stops
        self._known: dict[tuple[Side, bool], list[TripEvent]] = {}

    def between_trips(self, rule: Rule) -> Iterator[RawLink]:
        """Each arrival with the next departure, which may be the following service day's."""
        aboard = rule.same_vehicle
        departures = self._events(rule.leaving, leaving=True, aboard=aboard)
        longest_s = DAY_S if aboard else DAY_S // 2
        taken: dict[str, RawLink] = {}
        for arrival in self._events(rule.arriving, leaving=False, aboard=aboard):
            for departure in _within(departures, arrival.time_s, longest_s)[:1]:
                # Of a repeating trip's arrivals, the last before that departure.
                taken[departure.working.id] = self._link(rule, arrival, departure)
        yield from taken.values()

    def timed(self, rule: Rule) -> Iterator[RawLink]:
        """Each arrival with the next train of each other route and direction."""
        departures = self._events(rule.leaving, leaving=True)
        wait_s = _NAMED_WAIT_S if any(rule.specificity) else _STATION_WAIT_S
        for arrival in self._events(rule.arriving, leaving=False) if departures else ():
            served = set()
            for departure in _within(departures, arrival.time_s, DAY_S):
                onward, waited_s = departure.working, departure.time_s - arrival.time_s
                line = onward.trip.route.id, onward.course.way.stations[departure.position + 1]
                if line in served or onward is arrival.working:
                    continue
                if not any(rule.specificity) and not _leads_elsewhere(arrival, departure):
                    continue
                rules = self._applying(arrival, departure)
                least_s = _changing_s(rules) or 0
                if waited_s > least_s + wait_s:
                    break
                if waited_s >= least_s and rules[:1] == [rule]:
                    served.add(line)
                    yield self._link(rule, arrival, departure)

    def _link(self, rule: Rule, arrival: TripEvent, departure: TripEvent) -> RawLink:
        others = [] if rule.same_vehicle else self._applying(arrival, departure)
        return RawLink(
            kind="turnround" if rule.same_vehicle else "connection",
            from_run=arrival.working.id,
            to_run=departure.working.id,
            from_station=arrival.station,
            to_station=departure.station,
            min_s=_changing_s((rule, *others)),
            guaranteed=rule.kind == Kind.TIMED,
        )

    def _applying(self, arrival: TripEvent, departure: TripEvent) -> list[Rule]:
        feeder, onward = arrival.working.trip, departure.working.trip
        return self._rules.between(feeder, arrival.stop, onward, departure.stop)

    def _events(self, side: Side, *, leaving: bool, aboard: bool = False) -> list[TripEvent]:
        """In order of time. Unless they stay `aboard`, passengers must be let on or off."""
        if side.trip or (side, leaving) not in self._known:
            workings = self._by_trip if side.trip else self._by_stop
            events = [
                event
                for working in workings.get(side.trip or side.stop, ())
                if side.route in ("", working.trip.route.id)
                for event in self._events_of(working, side.stop, leaving, aboard)
            ]
            self._known[side, leaving] = sorted(events, key=lambda event: event.time_s)
        return self._known[side, leaving]

    def _events_of(
        self, working: DatedTrip, stop: str, leaving: bool, aboard: bool
    ) -> Iterator[TripEvent]:
        visits, times_s = working.course.way.visits, working.course.times_s
        positions = range(len(visits) - 1) if leaving else range(len(visits) - 1, 0, -1)
        for k in positions if stop else positions[:1]:
            visit = visits[k]
            if stop in ("", visit.stop, self._stops[visit.stop].parent) and (
                aboard or (visit.boarding if leaving else visit.alighting)
            ):
                given_s = [time_s for time_s in times_s[2 * k : 2 * k + 2] if time_s is not None]
                if given_s:
                    yield TripEvent(working.start_s + given_s[-1 if leaving else 0], working, k)

    @cached_property
    def _by_trip(self) -> dict[str, list[DatedTrip]]:
        return grouped((working.trip.id, working) for working in self._workings)

    @cached_property
    def _by_stop(self) -> dict[str, list[DatedTrip]]:
        found = defaultdict(list)
        for working in self._workings:
            stops = {visit.stop for visit in working.course.way.visits}
            for place in (stops | {self._stops[stop].parent for stop in stops}) - {""}:
                found[place].append(working)
        return found


def _within(events: Sequence[TripEvent], from_s: int, span_s: int) -> list[TripEvent]:
    first = bisect_left(events, from_s, key=lambda event: event.time_s)
    return [e for e in events[first : first + _MOST_CANDIDATES] if e.time_s < from_s + span_s]


def _changing_s(rules: Iterable[Rule]) -> int | None:
    return next((rule.min_s for rule in rules if rule.min_s is not None), None)


def _leads_elsewhere(arrival: TripEvent, departure: TripEvent) -> bool:
    """Nobody changes to the same route, to go back, or to get where their own train goes."""
    feeder, onward = arrival.working, departure.working
    own = feeder.course.way.stations
    ahead = onward.course.way.stations[departure.position + 1 :]
    return (
        feeder.trip.route.id != onward.trip.route.id
        and ahead[0] not in own[: arrival.position]
        and not set(ahead) <= set(own)
    )
