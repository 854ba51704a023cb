"""Where a train can be sent from one line track to another."""

from collections import defaultdict

from trainpath.engine.dispatch.runs import FreeRun
from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.ways import changes_track


class Crossovers:
    """A plain halt has none, unless nothing is known and the closure of a track ends there."""

    def __init__(self, timetable: Timetable) -> None:
        self._network = timetable.network
        self._closures: dict[frozenset[str], set[tuple[int, int]]] = defaultdict(set)
        self._planned: set[frozenset[str]] = set()  # closed by works that were known all along
        for item in timetable.restrictions:
            if item.track is not None and item.speed_kmh is None:
                ends = frozenset((item.start, item.end))
                self._closures[ends].add((item.from_s, item.until_s))
                if item.known_s is None:
                    self._planned.add(ends)

    def onward_track(self, run: FreeRun, k: int, track: int) -> int | None:
        """The line track on which it has to leave a call, given the one before; None for any."""
        network, route = self._network, run.train.route
        if not 0 < k < len(route) - 1:
            return None
        before, here, after = route[k - 1 : k + 2]
        if network.station(here).crossover is None:
            sides = [self._closures.get(frozenset((here, end))) for end in (before, after)]
            if sides[0] != sides[1] or before == after or not network.is_plain_halt(here):
                return None
        elif network.station(here).crossover or len(network.sections_at[here]) > 2:
            return None
        if changes_track(network, run.train, k):
            return None
        return network.onward_track(before, here, after, track)

    def stretch(self, run: FreeRun, k: int) -> range:
        """The sections around the one after a call, from one crossover to the next."""
        first, end = k, k + 1
        while first and self.onward_track(run, first, run.line_tracks[first - 1]):
            first -= 1
        while self.onward_track(run, end, run.line_tracks[end - 1]):
            end += 1
        return range(first, end)

    def last_way_out(self, train: Train, k: int) -> int:
        """The call at which it can still be kept out of planned works on the track after `k`."""
        while k and self._network.is_plain_halt(train.route[k]):
            if not self._planned >= {frozenset(train.route[n : n + 2]) for n in (k - 1, k)}:
                break
            k -= 1
        return k
