"""The rules of the railway in CP-SAT, as the judges of new paths and of responses share them."""

from abc import ABC, abstractmethod
from collections import defaultdict
from itertools import combinations, pairwise, product

from trainpath.engine.model import DAY_S
from trainpath.engine.physics.legs import legs_of, time_at_speed_s
from trainpath.engine.rules.headway import headway_s
from trainpath.engine.rules.occupation import LEAST_CROSSING_S, Occupation
from trainpath.engine.rules.pools import claims, overhangs


class Run(ABC):
    """One train's variables, with the rules that concern it alone.

    Its times have `shift_s` added, which puts all trains of a daily timetable on one day.
    """

    movable = True
    new = False

    def __init__(self, model, timetable, train, shift_s):
        self.model, self.timetable, self.train, self.shift_s = model, timetable, train, shift_s
        self.stock = timetable.stock_of(train)
        self.legs = legs_of(timetable, train)
        self.occupation = Occupation(timetable)
        self.sections = [timetable.network.section(*pair) for pair in pairwise(train.route)]
        self.arrival, self.departure = (
            [model.new_int_var(*self._time_range_s(k, event), "") for k in range(len(train.calls))]
            for event in ("arrival_s", "departure_s")
        )
        self.waits = [model.new_bool_var("") for _ in train.calls]
        self.stands = [1 if c.stop else w for c, w in zip(train.calls, self.waits, strict=True)]
        self.tracks, self.moving_s = [], []
        for k, waits in enumerate(self.waits):
            model.add(self.departure[k] - self.arrival[k] == 0).only_enforce_if(~waits)
            model.add(self.departure[k] - self.arrival[k] >= 1).only_enforce_if(waits)
            self._dwell(k)
        for k in range(len(self.sections)):
            self._run_section(k)
            self._heed_restrictions(k)
        for k in range(1, len(self.sections)):
            self._keep_to_one_track(k)

    @abstractmethod
    def _time_range_s(self, k, event):
        """The earliest and latest "arrival_s" or "departure_s" at a call."""

    @abstractmethod
    def _dwell(self, k):
        """Limit the time spent at a call."""

    @abstractmethod
    def _moving_range_s(self, k):
        """The least and most time for the section after a call, without starting and stopping."""

    @abstractmethod
    def _line_tracks(self, k):
        """Those that it may choose from after a call."""

    def kinds(self, k):
        """All that it may be in the section after a call, as far as its headways go."""
        return [self.occupation.kind(self.train, k)]

    def _has_crossover(self, k):
        return self.timetable.network.station(self.train.route[k]).crossover is not False

    def _keep_to_one_track(self, k):
        network, around = self.timetable.network, self.train.route[k - 1 : k + 2]
        if self._has_crossover(k) or len(network.sections_at[around[1]]) > 2:
            return
        for track, used in self.tracks[k - 1].items():
            if (onward := network.onward_track(*around, track)) is not None:
                self.model.add(self.tracks[k].get(onward, 0) == 1).only_enforce_if(used)

    def wrong_line(self, k):
        """A literal for staying on the other direction's track through a plain halt, or None."""
        if not 0 < k < len(self.sections):
            return None
        wrong = [self.tracks[n].get(3 - self._usual_track(n)) for n in (k - 1, k)]
        if not self.timetable.network.is_plain_halt(self.train.route[k]) or any(
            w is None for w in wrong
        ):
            return None
        both = self.model.new_bool_var("")
        self.model.add_min_equality(both, wrong)
        return both

    def _usual_track(self, k):
        return self.sections[k].usual_track(self.train.route[k])

    def _booked_track(self, k):
        call = self.train.calls[k]
        return call.line_track or self.sections[k].usual_track(call.station)

    def _booked_moving_s(self, k):
        return self.legs[k].moving_s(*self.train.calls[k : k + 2])

    def _regain_s(self, k):
        """The time lost in taking up a higher speed."""
        return 0

    def _run_section(self, k):
        moving_s = self.model.new_int_var(*self._moving_range_s(k), "")
        extra_s = self.legs[k].additions_s(self.stands[k], self.stands[k + 1]) + self._regain_s(k)
        self.model.add(self.arrival[k + 1] - self.departure[k] == moving_s + extra_s)
        self.moving_s.append(moving_s)
        self.tracks.append({track: self.model.new_bool_var("") for track in self._line_tracks(k)})
        self.model.add_exactly_one(self.tracks[k].values())

    def _works(self, k):
        """The section's closures and speed restrictions, each with the ways to keep clear of it."""
        section = self.sections[k]
        for item in self.timetable.restrictions:
            if {item.start, item.end} != {section.start, section.end}:
                continue
            near_s = self.train.calls[k].departure_s + self.shift_s
            shift_s = nearest_day_s(self.timetable, item.from_s, near_s)
            # Each is a margin in seconds, which must not be negative.
            margins_s = [
                item.from_s + shift_s - self.arrival[k + 1],
                self.departure[k] - item.until_s - shift_s,
            ]
            if item.known_s is not None:
                margins_s.append(item.known_s + shift_s - 1 - self.departure[k])
            yield item, margins_s

    def _heed_restrictions(self, k):
        model, length_km = self.model, self.sections[k].length_km
        for item, margins_s in self._works(k):
            if item.speed_kmh is not None:
                margins_s.append(self.moving_s[k] - time_at_speed_s(length_km, item.speed_kmh))
            chosen = [model.new_bool_var("") for _ in margins_s]
            for margin_s, literal in zip(margins_s, chosen, strict=True):
                model.add(margin_s >= 0).only_enforce_if(literal)
            for track, used in self.tracks[k].items():
                if item.track in (None, track):
                    model.add_bool_or(chosen).only_enforce_if(used)


def nearest_day_s(timetable, time_s, near_s):
    return round((near_s - time_s) / DAY_S) * DAY_S if timetable.daily else 0


def lower_hull(points):
    hull = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def share_the_line(model, timetable, runs, *, margins=False):
    """The rules between trains; with `margins`, those in stations as a path search keeps them.

    Returns each buffer of a new train as the seconds that it lacks, with its weight.
    """
    lacking = _keep_apart(model, timetable, runs)
    _fill_sections(model, runs)
    _share_stations(model, timetable, runs, margins)
    _keep_links(model, timetable, runs)
    return lacking


def _keep_apart(model, timetable, runs):
    """Rules 1 and 2: of two trains on one track, one goes first."""
    legs, lacking, wanted_s = defaultdict(list), [], timetable.prices.buffer_s
    for run in runs:
        for k, section in enumerate(run.sections):
            legs[section].append((run, k))
    for section, users in legs.items():
        for (one, i), (other, j) in combinations(users, 2):
            if one is other or not (one.movable or other.movable):
                continue
            new, follows = one.new or other.new, one.train.route[i] == other.train.route[j]
            shorts_s = [model.new_int_var(0, wanted_s, "") for _ in range(new * (1 + follows))]
            lacking += ((s, section.length_km / 20 if follows else 1) for s in shorts_s)
            for track in one.tracks[i].keys() & other.tracks[j].keys():
                both, first = [one.tracks[i][track], other.tracks[j][track]], model.new_bool_var("")
                for (a, m), (b, n), order in (
                    ((one, i), (other, j), first),
                    ((other, j), (one, i), ~first),
                ):
                    if follows:
                        gap_s = max(headway_s(section, *p) for p in product(a.kinds(m), b.kinds(n)))
                        buffers_s = [
                            b.departure[n] - a.departure[m] - gap_s,
                            b.arrival[n + 1] - a.arrival[m + 1] - gap_s,
                        ]
                    else:
                        gap_s = max(section.crossing_s, LEAST_CROSSING_S * new)
                        buffers_s = [b.departure[n] - a.arrival[m + 1] - gap_s]
                    for end, buffer_s in enumerate(buffers_s):
                        least_s = wanted_s - shorts_s[end] if new else 0
                        model.add(buffer_s >= least_s).only_enforce_if([order, *both])
    return lacking


def _fill_sections(model, runs):
    """Rule 1: each track of a section holds only so much of the trains that follow each other."""
    tracks = defaultdict(list)
    for run in runs:
        for k, choices in enumerate(run.tracks):
            size, load = (
                model.new_int_var(0, DAY_S, ""),
                int(1e4 * run.occupation.share(run.train, k)),
            )
            for track, used in choices.items():
                inside = model.new_optional_interval_var(
                    run.departure[k], size, run.arrival[k + 1], used, ""
                )
                tracks[run.train.route[k : k + 2], track].append((inside, load))
    for users in tracks.values():
        if sum(load for _, load in users) > 10_000:
            model.add_cumulative(*zip(*users, strict=True), 10_000)


def _share_stations(model, timetable, runs, margins):
    """Rule 3: each pool of tracks is a cumulative resource."""
    network, pools = timetable.network, defaultdict(list)
    by_id = {run.train.id: run for run in runs}
    for run in runs:
        around = (None, *run.train.route, None)
        for k, station in enumerate(run.train.route):
            turn, leaves, waits = run.occupation.turn(run.train, k), run.departure[k], run.waits[k]
            if turn and k == 0:
                continue
            if turn:
                onward = by_id[turn.onward.id]
                leaves, waits = onward.departure[0] - onward.shift_s + turn.shift_s + run.shift_s, 1
            passing = standing = 0, run.occupation.reoccupation_s(run.train, k)
            if margins:
                passing = run.occupation.margin(run.train, k, stands=run.train.calls[k].stop)
                standing = run.occupation.margin(run.train, k, stands=True)
            start, size, end = (model.new_int_var(-3 * DAY_S, 3 * DAY_S, "") for _ in range(3))
            model.add(start == run.arrival[k] - passing[0] - (standing[0] - passing[0]) * waits)
            model.add(end == leaves + passing[1] + (standing[1] - passing[1]) * waits)
            too_long, wrong = overhangs(network, station, run.stock.length_m), run.wrong_line(k)
            ways = [(around[k], around[k + 2], True if wrong is None else ~wrong)]
            ways += [] if wrong is None else [(around[k + 2], around[k], wrong)]
            for before, after, taken in ways:
                visit = model.new_optional_interval_var(start, size, end, taken, "")
                for pool, fouled in claims(network, before, station, after):
                    more = (pool.tracks - 1) * waits if too_long and fouled else 0
                    pools[pool].append((visit, 1 + more))
    for pool, visits in pools.items():
        model.add_cumulative(*zip(*visits, strict=True), pool.tracks)


def _keep_links(model, timetable, runs):
    """Rule 6."""
    for link in timetable.links:
        if link.binds:
            model.add(link_margin_s(link, runs) >= 0)


def link_margin_s(link, runs):
    by_id = {run.train.id: run for run in runs}
    feeder, onward = by_id[link.from_train], by_id[link.to_train]
    leaves = onward.departure[link.to_call] - onward.shift_s + link.days_later * DAY_S
    return leaves - (feeder.arrival[link.from_call] - feeder.shift_s + link.min_s)
