"""Who holds which track and when, and the gaps between them. Every solver and study asks here.

A gap has two sizes. The *least* is the rule, which the checker holds everyone to. Where it is only
inferred from the published trains, a search *keeps* the blocking times as well: what one published
pair got away with is no permission for another.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from trainpath.engine.model import Call, Section, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules import blocking
from trainpath.engine.rules.blocking import Clearance, SectionRun, block_edges_m
from trainpath.engine.rules.headway import TrainKind, headway_s, reach_s, varies
from trainpath.engine.rules.index import Use, Uses, days_touching, later
from trainpath.engine.rules.turnrounds import Turn, Turnrounds

LEAST_CROSSING_S = 30  # for a new path, whatever the section's interval
LONGEST_MARGIN_S = 300  # no gap grows beyond this by a blocking time
# Behind another train: the time to run a short block, or to have the road set after it.
_BLOCK_S, _ROAD_S = 30, 10
# No train needs its track for less than this before it arrives. It is counted after each
# departure instead, where the re-occupation gap is.
_USUAL_ARRIVAL_S = 40
_ROUNDING = 1e-9
_COASTING_M = 1000.0  # in a longer section it coasts, and so comes in slower still
_SLOWING = 1.4  # of its mean pace in a section, at either end
_BETWEEN_TRAINS_M = 100.0  # that stand in a queue


class Margin(NamedTuple):
    """How long a search keeps a station track for a train before its stay, and after it."""

    before_s: int
    after_s: int


class Needs(NamedTuple):
    """What a search keeps around a train in a section. Each is 0 where the file states the gap."""

    crossing_s: int  # from when an opposing train is out until it enters
    clearing_s: int  # from its entry until the train behind may approach
    approach_s: int  # from then until it enters, if it is that train
    arrival_s: int  # behind another train at the exit


class Occupation:
    """Of one timetable. A call is given as its train and its position; a section by the call
    from which the train enters it.
    """

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self._network = timetable, timetable.network
        self.turnrounds = Turnrounds(timetable)
        self._signalled = timetable.network.signalled_stations
        self._holds: dict[str, list[Use]] = {}

    def turn(self, train: Train, k: int) -> Turn | None:
        """The turnround that ends or begins at a call."""
        if k == 0:
            return self.turnrounds.before(train.id)
        return self.turnrounds.after(train.id) if k == len(train.calls) - 1 else None

    def stay(self, train: Train, k: int) -> Use | None:
        """While it is on a station track. A turnround is all its feeder's: None for the other."""
        call, turn = train.calls[k], self.turn(train, k)
        if turn is None:
            return Use(call.arrival_s, call.departure_s, train, k, 0)
        return Use(call.arrival_s, turn.leaves_s, train, k, 0) if k else None

    def stays(self, uses: Uses, station: str, from_s: int, until_s: int) -> Iterator[Use]:
        """All at a station that touch a span of time. `uses` need not have those that turn."""
        if station not in self._holds:
            self._holds[station] = [
                Use(turn.feeder.arrival_s, turn.leaves_s, turn.feeder, turn.link.from_call, 0)
                for turn in self.turnrounds.at(station)
            ]
        holds = self._holds[station]
        for use in uses.at(station, from_s, until_s):
            if not holds or not self.turn(use.train, use.position):
                yield use
        for use in holds:
            for shift_s in days_touching(self.timetable.daily, use[:2], (from_s, until_s)):
                yield later(use, shift_s)

    def sides(self, train: Train, k: int) -> tuple[str | None, str | None]:
        """The neighbours whose direction's tracks it takes: those that it comes from and goes to.

        On the wrong line through a plain halt, it takes the other direction's.
        """
        route = train.route
        before = route[k - 1] if k else None
        after = route[k + 1] if k + 1 < len(route) else None
        return (after, before) if self.is_on_wrong_line(train, k) else (before, after)

    def is_on_wrong_line(self, train: Train, k: int) -> bool:
        """Whether it comes to a plain halt on the other direction's track, and stays on that."""
        calls = train.calls
        if not (calls[k].line_track and 0 < k < len(calls) - 1 and calls[k - 1].line_track):
            return False
        return self._network.is_plain_halt(calls[k].station) and all(
            calls[n].line_track != self.section(train, n).usual_track(calls[n].station)
            for n in (k - 1, k)
        )

    def reoccupation_s(self, train: Train, k: int) -> int:
        """The least time from its leaving until another train may be on its track."""
        station = train.calls[k].station
        gap_s = self._network.station_by_id[station].reoccupation_s
        if station not in self._signalled:
            return gap_s
        return max(gap_s, self._blocked_s(train, k, is_due_to_stand(train.calls[k])))

    def longest_reoccupation_s(self, station: str) -> int:
        gap_s = self._network.station_by_id[station].reoccupation_s
        return max(gap_s, LONGEST_MARGIN_S) if station in self._signalled else gap_s

    def early_s(self, train: Train, k: int) -> int:
        """How long before it arrives it has to have its track."""
        return 0

    def reach_s(self, section: Section) -> int:
        """No two trains further apart than this can be too close in a section."""
        return reach_s(section)

    def margin(self, train: Train, k: int, *, stands: bool) -> Margin:
        """What a search keeps free around the stay, if the train stands there or does not."""
        station = self._network.station(train.route[k])
        least_s = Occupation.reoccupation_s(self, train, k)  # the rule's, also in a subclass
        if station.id in self._signalled:
            least_s = max(least_s, self._blocked_s(train, k, stands))
        elif "reoccupation_s" not in station.inferred:
            return Margin(0, least_s)
        _, arrival_s, clearing_s = self._clearance(train, k, stands)
        # One that is planned to run slowly takes longer from the home signal, and to get clear.
        if k:
            home_m = blocking.station_block_m(self.section(train, k - 1))
            coasted = 1 - min(1.0, _COASTING_M / blocking.length_m(self.section(train, k - 1)))
            arrival_s = max(arrival_s, self._creeping_s(train, k - 1, home_m, _SLOWING + coasted))
        if k + 1 < len(train.calls):
            length_m = self.timetable.stock_of(train).length_m
            creeping_s = self._creeping_s(train, k, length_m, _SLOWING)
            clearing_s = max(clearing_s, creeping_s + blocking.SETTING_S)
        before_s = min(LONGEST_MARGIN_S, max(0, arrival_s - _USUAL_ARRIVAL_S))
        return Margin(before_s, max(least_s, min(LONGEST_MARGIN_S, clearing_s + _USUAL_ARRIVAL_S)))

    def section(self, train: Train, k: int) -> Section:
        return self._network.sections_at[train.calls[k].station][train.calls[k + 1].station]

    def kind(self, train: Train, k: int) -> TrainKind:
        """What its headways in a section depend on. Blocking times go by its planned times."""
        section, stock = self.section(train, k), self.timetable.stock_of(train)
        if not section.is_signalled:
            return TrainKind(train.category, stock)
        call, following = train.calls[k : k + 2]
        step = blocking.speed_step(section, following.due_arrival_s - call.due_departure_s)
        ends = is_due_to_stand(call), is_due_to_stand(following)
        run = SectionRun(call.station == section.start, *ends, step)
        return TrainKind(train.category, stock, run)

    def share(self, train: Train, k: int) -> float:
        """How much of a section's track it takes up. Trains fit up to 1, and one always does."""
        section = self.section(train, k)
        length_m = self.timetable.stock_of(train).length_m + _BETWEEN_TRAINS_M
        share = length_m / max(length_m, 1000 * section.length_km)
        forward = train.calls[k].station == section.start
        edges_m = section.is_signalled and block_edges_m(section, forward)
        return max(share, 1 / (len(edges_m) - 1)) if edges_m else share

    def least_gap_s(self, first: Use, second: Use) -> int:
        """Between two trains on one track of a section.

        If they run the same way, it is kept at both ends. Else the second enters so long after the
        first is out.
        """
        section = self.section(first.train, first.position)
        if not same_way(first, second):
            return section.crossing_s
        if not varies(section):
            return section.headway_s
        kinds = self.kind(first.train, first.position), self.kind(second.train, second.position)
        return headway_s(section, *kinds)

    def kept_gap_s(self, first: Use, second: Use, *, new: bool = False) -> int:
        """The same as a search keeps it. With `new`, one of the two is a new path."""
        gap_s, follows = Occupation.least_gap_s(self, first, second), same_way(first, second)
        if new and not follows:
            gap_s = max(gap_s, LEAST_CROSSING_S)
        if not self.section(first.train, first.position).inferred:
            return gap_s
        follower = self.needs(second.train, second.position)
        if not follows:
            return max(gap_s, follower.crossing_s)
        leader = self.needs(first.train, first.position)
        return max(gap_s, leader.clearing_s + follower.approach_s, follower.arrival_s)

    @staticmethod
    def longest_kept_s(section: Section) -> int:
        """The most that a search keeps beyond the section's own figures."""
        guessed = "crossing_s" in section.inferred or "headway_s" in section.inferred
        return LONGEST_MARGIN_S if guessed else LEAST_CROSSING_S

    def needs(self, train: Train, k: int) -> Needs:
        """By its booked stops, so that it holds however a search changes the run."""
        section, calls = self.section(train, k), train.calls
        if not section.inferred:
            return Needs(0, 0, 0, 0)
        near = self._clearance(train, k, calls[k].stop)
        far = self._clearance(train, k + 1, calls[k + 1].stop)
        crossing = "crossing_s" in section.inferred
        following = has_guessed_headway(section, calls[k].station == section.start)
        return Needs(
            crossing * min(LONGEST_MARGIN_S, _ROAD_S + near.approach_s),
            following * min(LONGEST_MARGIN_S // 2, near.clearing_s),
            following * min(LONGEST_MARGIN_S // 2, _BLOCK_S + near.approach_s),
            following * min(LONGEST_MARGIN_S, _BLOCK_S + far.arrival_s),
        )

    def _creeping_s(self, train: Train, k: int, length_m: float, slowing: float) -> int:
        """For some metres at either end of the section after a call, by its time there."""
        run_s = train.calls[k + 1].arrival_s - train.calls[k].departure_s
        return round(run_s * slowing * length_m / blocking.length_m(self.section(train, k)))

    def _blocked_s(self, train: Train, k: int, stands: bool) -> int:
        """Its own approach stands for that of the next train."""
        _, arrival_s, clearing_s = self._clearance(train, k, stands)
        return min(LONGEST_MARGIN_S, clearing_s + max(arrival_s, _USUAL_ARRIVAL_S))

    def _clearance(self, train: Train, k: int, stands: bool) -> Clearance:
        section = self.section(train, max(0, k - 1))
        forward = train.calls[k].station == section.end
        found = blocking.clearance(section, forward, self.timetable.stock_of(train), stands)
        return found._replace(arrival_s=0) if k == 0 else found


class KeptOccupation(Occupation):
    """The same with the kept gaps as the rule, to check that a search has kept them."""

    def reoccupation_s(self, train: Train, k: int) -> int:
        return self._own_margin(train, k).after_s

    def early_s(self, train: Train, k: int) -> int:
        return self._own_margin(train, k).before_s

    def longest_reoccupation_s(self, station: str) -> int:
        return LONGEST_MARGIN_S + max(LONGEST_MARGIN_S, super().longest_reoccupation_s(station))

    def reach_s(self, section: Section) -> int:
        return max(reach_s(section), self.longest_kept_s(section))

    def least_gap_s(self, first: Use, second: Use) -> int:
        return self.kept_gap_s(first, second, new=bool(first.train.request or second.train.request))

    def _own_margin(self, train: Train, k: int) -> Margin:
        return self.margin(train, k, stands=train.calls[k].stands or bool(self.turn(train, k)))


def same_way(one: Use, other: Use) -> bool:
    """Whether two trains in a section enter it at the same end."""
    return one.train.calls[one.position].station == other.train.calls[other.position].station


def passage(train: Train, k: int, shift_s: int = 0) -> Use:
    """A train in the section after a call."""
    times_s = train.calls[k].departure_s + shift_s, train.calls[k + 1].arrival_s + shift_s
    return Use(*times_s, train, k, shift_s)


def line_track(section: Section, use: Use) -> int:
    """The track of a section that a train runs on."""
    return track_of(section, use.train.calls[use.position])


def apart_s(first: Use, second: Use) -> int:
    """The gap that two trains in a section have, as `Occupation.least_gap_s` counts it."""
    if same_way(first, second):
        return min(second.from_s - first.from_s, second.until_s - first.until_s)
    return second.from_s - first.until_s


def overfills(shares: Iterable[float]) -> bool:
    """Whether trains that take up these shares of a section are too many for it."""
    return sum(shares) > 1 + _ROUNDING


def first_left_out(shares: Sequence[float]) -> list[int]:
    """For each train in a row, the first behind it that fits only once it is out. Past the last
    if there is none.
    """
    before = list(accumulate(shares, initial=0.0))
    return [bisect_right(before, load + 1 + _ROUNDING) - 1 for load in before[:-1]]


def has_guessed_headway(section: Section, forward: bool) -> bool:
    """Whether nothing but the published trains says how closely they can follow that way."""
    if "headway_s" not in section.inferred or section.pair_headways:
        return False
    return not (section.is_signalled and block_edges_m(section, forward))


def is_due_to_stand(call: Call) -> bool:
    """Whether the published timetable has a train stand at a call."""
    return call.stop or call.due_departure_s > call.due_arrival_s
