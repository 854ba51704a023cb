"""What the workers do for the transfers panel."""

from trainpath.engine.model import Timetable
from trainpath.engine.solving import Options
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.demand import find_demand
from trainpath.engine.transfers.freedom import Variant, study_freedom
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.synchronising import synchronise
from trainpath.engine.transfers.waits import Waits, measure
from trainpath.gui.jobs.context import Context, Stopped


def waits(context: Context, settings: SyncSettings) -> Waits:
    """Measure how long passengers wait at the interchanges as the timetable stands."""

    def tick() -> None:
        if context.stopped():
            raise Stopped

    demand = find_demand(context.timetable, settings, tick)
    return measure(demand, demand.streams)


def solve(settings: SyncSettings, timetable: Timetable, options: Options) -> Synchronisation:
    """Propose retimings that shorten the waits."""
    return synchronise(timetable, settings, options)


def freedom(context: Context, settings: SyncSettings, seconds: float) -> list[Variant]:
    """Synchronise under tighter and looser bounds, reporting each outcome as it comes."""
    options = Options(time_limit_s=seconds, stop=context.stopped)
    return study_freedom(context.timetable, settings, options, context.report)
