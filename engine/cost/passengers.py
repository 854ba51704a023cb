"""Who travels on a train, and how long they wait when it is cancelled, cut short or runs past."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Journeys, Timetable, Train
from trainpath.engine.model.references import calls_alike, kept_calls
from trainpath.engine.rules.index import Use, Uses, days_touching

# Those whom no train serves within this time are taken to get there some other way.
_LONGEST_WAIT_S = 7200
# A train takes those who have set out since the one before it, but of no longer than this.
_LONGEST_GATHERING_S = 3600


class LostTrip(NamedTuple):
    """Passengers, or a freight's load, that a train no longer takes between two of its calls."""

    boards: int
    alights: int
    passengers: float
    wait_s: int
    replaced: bool = False  # by a train that the same change adds, and that is no later


def timed_calls(train: Train) -> list[int]:
    """Where lateness counts: each booked stop after the first call, and the destination."""
    last = len(train.calls) - 1
    return [k for k in range(1, last + 1) if train.calls[k].stop or k == last]


def alighting(timetable: Timetable, train: Train) -> dict[int, float]:
    """How many get off, by call. Those whom no call accounts for spread evenly over the others."""
    total = (
        timetable.category_of(train).passengers if train.passengers is None else train.passengers
    )
    stops = {k: train.calls[k].alighting for k in timed_calls(train)}
    known = [count for count in stops.values() if count is not None]
    share = max(0, total - sum(known)) / max(1, len(stops) - len(known))
    return {k: share if count is None else count for k, count in stops.items()}


def has_own_load(train: Train) -> bool:
    """Whether the timetable says how many this very train carries."""
    return train.passengers is not None or any(c.alighting is not None for c in train.calls)


class Travellers:
    """The passengers of one timetable, who must make do with the trains of another."""

    def __init__(self, before: Timetable, after: Timetable) -> None:
        self._before, self._after = before, after

    def lost_trips(self, old: Train) -> list[LostTrip]:
        """The trips that a published train served and no longer serves."""
        new = self._after.train_by_id.get(old.id)
        if old.request is not None or (new and calls_alike(old, new)):
            return []
        kept, stops = kept_calls(old, new), [0, *timed_calls(old)]
        onward = {0, *timed_calls(new)} if new else set()
        served = {k for k in stops if kept.get(k) in onward}
        if not self._before.category_of(old).passenger:
            # Other freights have their own loads, so this one goes the next day.
            load, last = sum(alighting(self._before, old).values()), stops[-1]
            return [] if served >= {0, last} else [LostTrip(0, last, load, DAY_S)]
        if served == set(stops):
            return []
        lost: list[LostTrip] = []
        for boards, loads in self._loads(old, stops).items():
            stranded = {k: count for k, count in loads.items() if not served >= {boards, k}}
            starts = {boards: old.calls[boards].departure_s}
            if new and boards in served and (end := max(served)) > boards:
                # They may also stay on board to where it now ends, and change there.
                starts[end] = new.calls[kept[end]].arrival_s
            lost += self._waits(old, boards, stranded, starts) if stranded else ()
        return lost

    def _waits(
        self, old: Train, boards: int, loads: dict[int, float], starts: dict[int, int]
    ) -> Iterator[LostTrip]:
        """`starts` has the calls from which they can take another train, and from when."""
        ways: dict[str, list[tuple[int, int, Train]]] = defaultdict(list)
        for k, ready_s in starts.items():
            uses = self._uses_after.at(old.route[k], ready_s, ready_s + _LONGEST_WAIT_S)
            nearest = sorted(uses, key=lambda use: use.until_s)
            wanted = {old.route[alights] for alights in loads}
            for end, use, arrival_s in _first_to_serve(self._after, nearest, wanted):
                ways[end].append((use.until_s - old.calls[k].departure_s, arrival_s, use.train))
        for k, count in loads.items():
            wait_s, added = _LONGEST_WAIT_S, False
            for waited_s, arrival_s, train in ways[old.route[k]]:
                # A quicker train does not make up for the time on the platform.
                if (lost_s := max(0, waited_s, arrival_s - old.calls[k].arrival_s)) < wait_s:
                    wait_s, added = lost_s, train.id not in self._before.train_by_id
            yield LostTrip(boards, k, count, wait_s, replaced=added and not wait_s)

    def _loads(self, train: Train, stops: list[int]) -> dict[int, dict[int, float]]:
        """By the calls at which they get on and off."""
        if self._before.journeys and not has_own_load(train):
            loads = {k: self._demand(train, k, stops[n + 1 :]) for n, k in enumerate(stops[:-1])}
            if any(any(counts.values()) for counts in loads.values()):
                return loads
        # Those who get off at a stop have got on evenly at the stops before it.
        off = alighting(self._before, train)
        shares = [(k, off[k] / earlier) for earlier, k in enumerate(stops[1:], 1)]
        return {k: dict(shares[n:]) for n, k in enumerate(stops[:-1])}

    def _demand(self, train: Train, boards: int, ahead: list[int]) -> dict[int, float]:
        station, leaves_s = train.route[boards], train.calls[boards].departure_s
        ends = {train.route[k]: k for k in reversed(ahead)}
        since_s = dict.fromkeys(ends, leaves_s - _LONGEST_GATHERING_S)
        uses = self._uses_before.at(station, leaves_s - _LONGEST_GATHERING_S, leaves_s)
        nearest = sorted((u for u in uses if u.until_s < leaves_s), key=lambda u: -u.until_s)
        for end, use, _ in _first_to_serve(self._before, nearest, ends):
            since_s[end] = use.until_s
        return {
            k: sum(_setting_out(row, since_s[end], leaves_s) for row in self._rows[station, end])
            for end, k in ends.items()
        }

    @cached_property
    def _rows(self) -> dict[tuple[str, str], list[Journeys]]:
        rows = defaultdict(list)
        for row in self._before.journeys:
            rows[row.origin, row.destination].append(row)
        return rows

    @cached_property
    def _uses_before(self) -> Uses:
        return Uses(self._before)

    @cached_property
    def _uses_after(self) -> Uses:
        return Uses(self._after)


def _first_to_serve(
    timetable: Timetable, departures: Iterable[Use], stations: Collection[str]
) -> Iterator[tuple[str, Use, int]]:
    """For each station, the first of these passenger trains that stops there, and its arrival."""
    wanted = set(stations)
    for use in departures:
        train, last = use.train, len(use.train.calls) - 1
        takes_on = use.position == 0 or train.calls[use.position].stop
        if wanted and takes_on and timetable.category_of(train).passenger:
            for k, call in enumerate(train.calls[use.position + 1 :], use.position + 1):
                if call.station in wanted and (call.stop or k == last):
                    wanted.remove(call.station)
                    yield call.station, use, call.arrival_s + use.shift_s


def _setting_out(row: Journeys, from_s: int, until_s: int) -> float:
    """The table of journeys holds for every day."""
    shared_s = sum(
        min(row.until_s + day_s, until_s) - max(row.from_s + day_s, from_s)
        for day_s in days_touching(True, (row.from_s, row.until_s), (from_s, until_s))
    )
    return row.passengers * shared_s / (row.until_s - row.from_s)
