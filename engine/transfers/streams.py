"""Lines, and the trains of one line that reach or leave a station in one direction."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.index import days_touching

# A train that leaves later than this after passengers reach its platform is no connection.
LONGEST_WAIT_S = 2 * 3600


class Stream(NamedTuple):
    line: str
    station: str
    neighbour: str  # the station that they come from, or leave for


class BookedStop(NamedTuple):
    time_s: int  # with `day_s`
    train: str
    call: int
    day_s: int  # whole days added to the times of a daily train


def line_of(timetable: Timetable, train: Train) -> str:
    """The line that a train belongs to. Without a named one, its category and its two ends."""
    if train.line:
        return train.line
    ends = sorted({train.route[0], train.route[-1]})
    return f"{train.category} {timetable.network.place_name(*ends)}"


def line_names(timetable: Timetable) -> list[str]:
    """The passenger lines, for the user to choose from."""
    trains = (train for train in timetable.trains if timetable.category_of(train).passenger)
    return sorted({line_of(timetable, train) for train in trains})


def running(timetable: Timetable, span_s: tuple[int, int]) -> list[tuple[Train, int]]:
    """The trains that are about in the span, each with the whole days to add to its times."""
    return [
        (train, day_s)
        for train in timetable.trains
        for day_s in days_touching(
            timetable.daily, (train.calls[0].arrival_s, train.calls[-1].departure_s), span_s
        )
    ]


class Streams:
    """The booked stops of the passenger trains that are about in a span, in order of time."""

    def __init__(self, timetable: Timetable, span_s: tuple[int, int]) -> None:
        self.timetable = timetable
        self.arrivals: dict[Stream, list[BookedStop]] = defaultdict(list)
        self.departures: dict[Stream, list[BookedStop]] = defaultdict(list)
        self.runs = [r for r in running(timetable, span_s) if timetable.category_of(r[0]).passenger]
        self.lines = {train.id: line_of(timetable, train) for train, _ in self.runs}
        for train, day_s in self.runs:
            line, route = self.lines[train.id], train.route
            for k, call in enumerate(train.calls):
                if call.stop and k > 0:
                    visit = BookedStop(call.arrival_s + day_s, train.id, k, day_s)
                    self.arrivals[Stream(line, call.station, route[k - 1])].append(visit)
                if call.stop and k < len(route) - 1:
                    visit = BookedStop(call.departure_s + day_s, train.id, k, day_s)
                    self.departures[Stream(line, call.station, route[k + 1])].append(visit)
        for visits in (*self.arrivals.values(), *self.departures.values()):
            visits.sort()

    def trains_in(self, window_s: tuple[int, int]) -> Iterator[Train]:
        """The train of each run that is under way at some time in a window."""
        for train, day_s in self.runs:
            if train.departure_s + day_s < window_s[1] and train.arrival_s + day_s >= window_s[0]:
                yield train

    def usual_stops(self, visits: Sequence[BookedStop]) -> tuple[list[str], list[str]]:
        """Where most of these trains have stopped before, and will stop after."""
        trains = self.timetable.train_by_id
        ways = [(trains[visit.train].route, visit.call) for visit in visits]
        visit = visits[ways.index(Counter(ways).most_common(1)[0][0])]
        calls = trains[visit.train].calls
        before, after = calls[: visit.call], calls[visit.call + 1 :]
        return [c.station for c in before if c.stop], [c.station for c in after if c.stop]
