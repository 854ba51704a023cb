"""Six equal trains on a made-up signalled line, as close as the checker lets them run."""

from bisect import bisect_left
from dataclasses import replace

from railway import line

from trainpath.engine import Request, Stop, check
from trainpath.engine.insertion import draft_path
from trainpath.engine.model.train import planned_at
from trainpath.engine.simulation.randomness import CALM
from trainpath.engine.simulation.simulator import Simulator

START_S = 8 * 3600


class Convoy:
    """From A to D, `slower` than its economical times, with or without a minute's stop at B."""

    def __init__(self, section, category, slower=1.0, stops=False):
        self._line, self._slower = line([8, 2, 2, 8], section=section), slower
        times_s = {"earliest_s": START_S, "latest_s": START_S}
        booked = (Stop(station="B"),) * stops
        request = Request(origin="A", destination="D", category=category, stops=booked, **times_s)
        self._draft = draft_path(self._line, request)
        self.headway_s = bisect_left(range(1500), True, key=lambda s: not check(self.at(s, 2)))

    def at(self, headway_s, count=6):
        return self._line.with_trains(self._train(n, START_S + n * headway_s) for n in range(count))

    def late_s(self, headway_s):
        """The most that any of them is late on a calm day."""
        calls = Simulator(self.at(headway_s), (0, 86_400)).run_day(CALM, 0)[0].calls
        return int((calls["arrival_s"] - calls["planned_arrival_s"]).max())

    def _train(self, number, time_s):
        calls, left_s = [], self._draft.departure_s
        for call in self._draft.calls:
            arrival_s = time_s + round((call.arrival_s - left_s) * self._slower)
            time_s, left_s = arrival_s + call.departure_s - call.arrival_s, call.departure_s
            calls.append(planned_at(call, arrival_s, time_s))
        name = str(number)
        return replace(self._draft, id=name, name=name, calls=tuple(calls), request=None)
