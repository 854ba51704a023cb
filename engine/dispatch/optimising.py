"""The search for the best response: the core's annealing, until another round gains nothing."""

import logging
import math
from collections.abc import Iterator, Sequence

from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.core.graph import make_graph, narrowed
from trainpath.engine.dispatch.core.islands import Islands
from trainpath.engine.dispatch.core.steps import smoothed
from trainpath.engine.dispatch.encoding import Encoding
from trainpath.engine.dispatch.objective import weights_of
from trainpath.engine.dispatch.referee import Referee
from trainpath.engine.dispatch.scene import Mover, Scene
from trainpath.engine.solving import Options

_log = logging.getLogger(__name__)

# It has settled when a round gains less than this share, once there have been enough moves.
_SLIGHT = 0.002
_ENOUGH_MOVES = 1500
_ENOUGH_MOVES_WITHOUT_A_PLAN = 20_000


class Search:
    """It starts from the responses by rule, and may move any train that they move."""

    def __init__(
        self, scene: Scene, movers: dict[str, Mover], referee: Referee, known: Sequence[Response]
    ) -> None:
        self._referee, self._known = referee, sorted(known, key=referee.rank)
        self.iterations = 0
        affected = [t for r in known for t in (r.cost.affected if r.cost else ())]
        self._busy = 2 + len(self._known[0].trains if known else scene.late)
        self._encoding = Encoding(
            scene,
            movers,
            weights_of(scene.timetable, referee.criterion),
            fenced=True,
            untouchable=referee.untouchable,
            alone=referee.alone,
            longest_s=max((train.longest_delay_s for train in affected), default=0),
        )

    def responses(self, options: Options, began_s: float) -> Iterator[Response]:
        """Checked, from better and better plans."""
        encoding, referee, last = self._encoding, self._referee, math.inf
        graph = make_graph(encoding.problem)
        starts = [narrowed(graph, encoding.starts_s(known.trains)) for known in self._known]
        islands = Islands(graph, options, began_s, starts=starts, busy=self._busy)
        for plan in islands.search():
            self.iterations = islands.iterations
            if plan is None:
                if (
                    islands.iterations >= _ENOUGH_MOVES_WITHOUT_A_PLAN
                    and options.iterations is None
                ):
                    return
                continue
            value = float(plan.totals["value"][0])
            if value < last:
                trains = encoding.read(smoothed(graph, plan))
                if faults := referee.faults(trains):
                    _log.warning("The checker rejected a response: %s", faults[0].text)
                else:
                    yield referee.response(trains, "auto")
            settled = last - value <= _SLIGHT * abs(value) and islands.iterations >= _ENOUGH_MOVES
            if settled and options.iterations is None:
                return
            last = value
