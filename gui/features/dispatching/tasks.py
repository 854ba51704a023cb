"""The dispatcher's tasks. Like proposals, their answers come back without their base."""

from dataclasses import fields, replace
from enum import StrEnum
from functools import partial
from typing import Any

from trainpath.engine import dispatch
from trainpath.engine.dispatch import Response
from trainpath.engine.formats import realtime
from trainpath.engine.model import Order, Timetable
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.document.marks import holds_as_delays
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.solvers import NO_BASE
from trainpath.gui.jobs.wire import Bulky


class Column(StrEnum):
    NOTHING = "Do nothing"
    FIRST_COME = "First come"
    MINE = "My try"
    BEST = "Best"


def forecast(context: Context, holds: bool) -> Bulky:
    """Work out how the marked delays spread; with `holds`, the user's holds as well."""
    timetable = holds_as_delays(context.timetable) if holds else context.timetable
    return Bulky(replace(dispatch.forecast(timetable), base=NO_BASE))


def prepare(context: Context, train: str) -> None:
    """Work out ahead what a forecast will need if this train is dragged."""
    for _ in dispatch.prepare(context.timetable, train):
        if context.stopped():
            return


def try_orders(context: Context) -> Bulky:
    """What comes of the user's own orders, if nothing else is done."""
    timetable, options = context.timetable, Options(method="keep-order", stop=context.stopped)
    return Bulky(
        replace(dispatch.respond(timetable, options, orders=timetable.orders), base=NO_BASE)
    )


def respond(context: Context, criterion: str, keeps_orders: bool) -> None:
    """Find and report the response of each column, and the best again whenever it improves."""
    timetable = context.timetable

    def report(column: Column, response: Proposal) -> None:
        if isinstance(response, Response):
            context.report(Bulky((column, replace(response, base=NO_BASE, baselines=()))))

    def answer(method: str, orders: tuple[Order, ...]) -> Response:
        progress = partial(report, Column.BEST) if method == "auto" else None
        options = Options(method=method, stop=context.stopped, progress=progress)
        return dispatch.respond(timetable, options, criterion=criterion, orders=orders)

    plain = [(Column.NOTHING, "keep-order", ()), (Column.FIRST_COME, "first-come", ())]
    own = [(Column.MINE, "keep-order", timetable.orders)] if timetable.orders else []
    answers = {}
    for column, method, orders in (*own, *plain):
        answers[column] = answer(method, orders)
        if context.stopped():
            return
        report(column, answers[column])
    best = answer("auto", timetable.orders if keeps_orders else ())
    # The search starts from both baselines, but knows the user's try only if it must keep it.
    mine = answers.get(Column.MINE)
    beaten = mine is not None and _rank(mine) < _rank(best)
    report(Column.BEST, replace(mine, status="feasible") if mine and beaten else best)


def _rank(response: Response) -> tuple[bool, float]:
    return response.status == "none", response.scores.by(response.criterion)


def read_updates(context: Context, path: str) -> Bulky:
    """Read live delays. Only fields that change go back, so the others stay the same objects."""
    before = context.timetable
    after = realtime.with_updates(before, path)
    changes: dict[str, Any] = {
        field.name: getattr(after, field.name)
        for field in fields(Timetable)
        if getattr(after, field.name) != getattr(before, field.name)
    }
    return Bulky(changes)
