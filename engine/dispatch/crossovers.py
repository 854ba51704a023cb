"""Where a train can be sent from one line track to another."""

from collections import defaultdict

from trainpath.engine.dispatch.runs import Run
from trainpath.engine.model import Timetable
from trainpath.engine.rules.ways import changes_track


class Crossovers:
    """A plain halt has none, unless nothing is known and the closure of a track ends there."""

    def __init__(self, timetable: Timetable) -> None:
        self._network = timetable.network
        self._closures: dict[frozenset[str], set[tuple[int, int]]] = defaultdict(set)
        for item in timetable.restrictions:
            if item.track is not None and item.speed_kmh is None:
                self._closures[frozenset((item.start, item.end))].add((item.from_s, item.until_s))

    def onward_track(self, run: Run, k: int, track: int) -> int | None:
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

    def stretch(self, run: Run, k: int) -> range:
        """The sections around the one after a call, from one crossover to the next."""
        first, end = k, k + 1
        while first and self.onward_track(run, first, run.line_tracks[first - 1]):
            first -= 1
        while self.onward_track(run, end, run.line_tracks[end - 1]):
            end += 1
        return range(first, end)
