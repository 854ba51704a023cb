"""What the workers do for the capacity panels."""

from trainpath.engine.analysis.capacity import Usage, measure_capacity
from trainpath.engine.analysis.filling import fill_line
from trainpath.engine.model import Request
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.wire import Bulky


def measure(context: Context) -> list[Usage]:
    """Measure the occupancy of every track, hour by hour."""
    return measure_capacity(context.timetable, context.say)


def fill(context: Context, request: Request) -> Bulky:
    """Fill the line with further paths, reporting each as it is found."""
    return Bulky(fill_line(context.timetable, request, context.stopped, context.report))
