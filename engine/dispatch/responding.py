"""The dispatcher's entry point."""

import time
from collections.abc import Sequence

from trainpath.engine.cost import price_change
from trainpath.engine.cost.criteria import require_criterion, score
from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.forecasting import Spread, forecast
from trainpath.engine.model import Order, Timetable
from trainpath.engine.solving import Options

METHODS = ("auto", "keep-order", "first-come")


def respond(
    timetable: Timetable,
    options: Options | None = None,
    *,
    criterion: str = "cost",
    orders: Sequence[Order] = (),
) -> Response:
    """The timetable's trains as they would run if nobody acted."""
    began_s = time.perf_counter()
    require_criterion(criterion)
    found = forecast(timetable)
    after = timetable.with_trains(found.trains)
    cost = price_change(timetable, after)
    alone = {train.id: train for train in Spread(timetable, alone=True).trains()}
    return Response(
        status="feasible",
        base=timetable,
        trains=found.trains,
        cost=cost,
        method=(options or Options()).method,
        seconds=time.perf_counter() - began_s,
        criterion=criterion,
        scores=score(timetable, after, cost, alone),
        broken=found.broken,
    )


def warm_up() -> None:
    """Load the compiled kernels; the very first time on a machine, compile them."""
    from trainpath.engine.dispatch.core.search import _load_kernels

    _load_kernels()
