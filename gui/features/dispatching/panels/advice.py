"""What there is to say about a forecast and a response, in words and rows."""

from collections.abc import Iterator, Sequence
from functools import partial

from trainpath.engine.dispatch import Forecast, Response
from trainpath.engine.model import Link, Train, format_duration
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.mark_phrases import missed
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.shell.reliance_rows import reliance_rows
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import GETTING_READY, counted, minute


def status(dispatcher: Dispatcher) -> str:
    """How far the search for a response has got, in words."""
    comparison = dispatcher.comparison
    if dispatcher.in_hand:
        return "Release to look for the best response."
    if dispatcher.waiting:
        return GETTING_READY
    if comparison is None:
        return "Working out the forecast…"
    best = comparison.answers.get(Column.BEST)
    if dispatcher.searching:
        return "Looking for a better response…" if best else "Searching…"
    if comparison.cut_short:
        return "Stopped: “Best” is the best so far." if best else "Stopped."
    if best is None or best.status == "none":
        return ""
    if best.status == "optimal":
        return "No response can be better than “Best”."
    return "The search has settled."


def problem(dispatcher: Dispatcher) -> str:
    """Why the chosen column has no response; empty if it has one."""
    answer = dispatcher.answer
    if answer is not None and answer.status == "none":
        return answer.reason
    return dispatcher.comparison.error if dispatcher.comparison else ""


def detail_rows(state: DiagramState, dispatcher: Dispatcher) -> Iterator[Row]:
    """List the orders of the response on show, and what makes the selected train late."""
    forecast, response = dispatcher.forecast, dispatcher.shown
    if forecast and state.selected and not dispatcher.forecaster.holds:
        yield from _cause_rows(state, forecast, state.selected)
    if response is not None and (response.instructions or dispatcher.chosen is not Column.NOTHING):
        yield from _order_rows(state, response, "Orders")
    elif (given := dispatcher.given) is not None and given.instructions:
        yield from _order_rows(state, given, "Orders given")
    if response is not None:
        yield from reliance_rows(dispatcher.scrutiny, response, state)
    if on_show := response or forecast:
        yield from _broken_rows(state, on_show.broken, on_show.trains)
        yield from _late_rows(state, on_show.trains)


def _cause_rows(state: DiagramState, forecast: Forecast, train: Train) -> Iterator[Row]:
    holdups = forecast.causes(train.id)
    if not holdups:
        yield Row(f"{train.name} loses no time if nobody acts", heading=True)
        return
    yield Row(f"Why {train.name} is late if nobody acts", heading=True)
    for number, holdup in enumerate(holdups, 1):
        go = partial(state.reveal_call, holdup.train, holdup.call, holdup.time_s)
        yield Row(holdup.text, minute(holdup.time_s), badge=str(number), go=go)


def _order_rows(state: DiagramState, response: Response, heading: str) -> Iterator[Row]:
    yield Row(heading, str(len(response.instructions) or "none"), heading=True)
    for number, order in enumerate(response.instructions, 1):
        go = partial(state.reveal_call, order.train, order.call, order.time_s)
        yield Row(order.text, minute(order.time_s), badge=str(number), tone="accent", go=go)


def _broken_rows(
    state: DiagramState, broken: Sequence[Link], late: Sequence[Train]
) -> Iterator[Row]:
    timetable, moved = state.document.timetable, {train.id: train for train in late}
    if broken:
        yield Row("Broken connections", str(len(broken)), heading=True)
    for link in broken:
        feeder = moved.get(link.from_train) or timetable.train(link.from_train)
        time_s = feeder.calls[link.from_call].arrival_s
        go = partial(state.reveal_call, feeder.id, link.from_call, time_s)
        yield Row(missed(timetable, link), minute(time_s), badge="✕", tone="conflict", go=go)


def _late_rows(state: DiagramState, trains: Sequence[Train]) -> Iterator[Row]:
    if trains:
        yield Row(f"{counted(len(trains), 'train')} changed", "at the end", heading=True)
    for train in trains:
        late_s = train.arrival_s - train.calls[-1].due_arrival_s
        value = f"+{format_duration(late_s)}" if late_s > 0 else "on time"
        yield Row(f"{train.name} · {train.category}", value, go=partial(_select, state, train))


def _select(state: DiagramState, train: Train) -> None:
    state.reveal_run(train)
    state.select(train.id)
