"""The search for the best response: the core's annealing, until another round gains nothing."""

import logging
import math
from collections.abc import Callable, Iterator

from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.core.graph import make_graph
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
_ENOUGH_MOVES = 3000
_ENOUGH_MOVES_WITHOUT_A_PLAN = 30_000


def optimised(
    scene: Scene,
    movers: dict[str, Mover],
    referee: Referee,
    criterion: str,
    options: Options,
    began_s: float,
    count: Callable[[int], None],
) -> Iterator[Response]:
    """Checked responses, from better and better plans. `count` hears the number of moves."""
    weights = weights_of(scene.timetable, criterion)
    encoding = Encoding(
        scene, movers, weights, fenced=True, untouchable=referee.untouchable, alone=referee.alone
    )
    graph = make_graph(encoding.problem)
    islands, last = Islands(graph, options, began_s, lambda _: None), math.inf
    for plan in islands.search():
        count(islands.iterations)
        if plan is None:
            if islands.iterations >= _ENOUGH_MOVES_WITHOUT_A_PLAN and options.iterations is None:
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
