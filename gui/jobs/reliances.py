"""The tasks about the inferred facts that an answer relies on."""

from trainpath.engine.editing.reliances import conflicts_brought, without_fact
from trainpath.engine.model import Train
from trainpath.engine.rules import Conflict
from trainpath.engine.solving.reliances import Reliance, reliances_of
from trainpath.gui.jobs.context import Context


def find(context: Context, trains: tuple[Train, ...]) -> tuple[Reliance, ...]:
    return reliances_of(context.timetable, trains)


def conflicts_of_denial(context: Context, fact: Reliance) -> list[Conflict]:
    return conflicts_brought(context.timetable, without_fact(context.timetable, fact), fact)
