"""The search for the best response: the core's annealing, until another round gains nothing."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.core.graph import make_graph, narrowed
from trainpath.engine.dispatch.core.islands import Islands
from trainpath.engine.dispatch.core.kernels.records import Graph
from trainpath.engine.dispatch.core.steps import hopeful, smoothed
from trainpath.engine.dispatch.encoding import Encoding
from trainpath.engine.dispatch.objective import weights_of
from trainpath.engine.dispatch.referee import Referee
from trainpath.engine.dispatch.scene import DispatchScene, Mover
from trainpath.engine.dispatch.spacing import spaced, unmendable
from trainpath.engine.dispatch.tracks import on_own_tracks
from trainpath.engine.model.operations import Event
from trainpath.engine.solving.clock import Stopwatch

_log = logging.getLogger(__name__)

# It has settled when a round gains less than this share, once there have been enough moves.
_SLIGHT = 0.005
_SECOND_LOOK_MOVES = 40
_ENOUGH_MOVES = 1000
_ENOUGH_MOVES_WITHOUT_A_PLAN = 3000


class ResponseSearch:
    """It starts from the responses by rule, and may move any train that they move.

    When `sparing`, trains in a conflict of the timetable's own keep their times there if they can.
    """

    def __init__(
        self,
        scene: DispatchScene,
        movers: dict[str, Mover],
        referee: Referee,
        known: Sequence[Response],
        *,
        sparing: bool,
    ) -> None:
        self._referee, self._known = referee, sorted(known, key=referee.rank)
        self._scene, self.iterations = scene, 0
        affected = [t for r in known for t in (r.cost.affected if r.cost else ())]
        self._busy = 2 + len(self._known[0].trains if known else scene.late)
        self._encoding = Encoding(
            scene,
            movers,
            weights_of(scene.timetable, referee.criterion),
            fenced=True,
            untouchable=referee.untouchable,
            sparing=sparing,
            longest_s=max((train.longest_delay_s for train in affected), default=0),
        )

    def responses(self, clock: Stopwatch) -> Iterator[Response]:
        """Checked, from better and better plans."""
        graph = make_graph(self._encoding.problem, self._scene.tick)
        best = self._known[:1]
        for found in self._annealed(graph, graph, self._known, clock):
            best = [min([*best, found], key=self._referee.rank)]
            yield found
        # In a plan every train is as early as can be, so it may seem to need a stop that it could
        # avoid by rolling over several sections. One more look is hopeful about that.
        stops = best and best[0].cost and any(t.extra_stops > 0 for t in best[0].cost.affected)
        if stops and not clock.over():
            brief = Stopwatch(replace(clock.options, iterations=_SECOND_LOOK_MOVES), clock.began_s)
            yield from self._annealed(hopeful(graph), graph, best, brief)

    def _annealed(
        self, graph: Graph, real: Graph, known: list[Response], clock: Stopwatch
    ) -> Iterator[Response]:
        starts = [narrowed(graph, self._encoding.starts_s(each.trains)) for each in known]
        islands = Islands(graph, clock, starts=starts, busy=self._busy)
        before, last = self.iterations, math.inf
        for plan in islands.search():
            self.iterations = before + islands.iterations
            value = math.inf if plan is None else float(plan.totals["value"][0])
            if plan is not None and value < last:
                yield from self._checked(smoothed(real, plan))
            if plan is None:
                settled = bool(known) and islands.iterations >= _ENOUGH_MOVES_WITHOUT_A_PLAN
            else:
                settled = last - value <= _SLIGHT * value and islands.iterations >= _ENOUGH_MOVES
            if settled and clock.options.iterations is None:
                return
            last = value

    def _checked(self, events: Sequence[Event]) -> Iterator[Response]:
        trains = on_own_tracks(self._scene, self._encoding.read(events))
        faults = self._scene.faults(trains)
        if fatal := unmendable(faults):
            # The core cannot see how bad a conflict is that two trains are already in.
            level = logging.INFO if self._scene.timetable.inherited else logging.WARNING
            _log.log(level, "The checker rejected a response: %s", fatal[0].text)
        elif (wide := spaced(self._scene, trains, faults)) is not None:
            yield self._referee.response(wide, "auto")
