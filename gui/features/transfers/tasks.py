"""What the workers do for the transfers panel."""

from trainpath.engine.formats import load_journeys
from trainpath.engine.model import Journeys, Network, Timetable
from trainpath.engine.solving import Options
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.demand import find_demand
from trainpath.engine.transfers.freedom import Variant, study_freedom
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.synchronising import synchronise
from trainpath.engine.transfers.waits import Waits, measure
from trainpath.gui.jobs.context import Context, Stopped


def waits(context: Context, settings: SyncSettings) -> Waits:
    def tick() -> None:
        if context.stopped():
            raise Stopped

    demand = find_demand(context.timetable, settings, tick)
    return measure(demand, demand.streams)


def solve(settings: SyncSettings, timetable: Timetable, options: Options) -> Synchronisation:
    return synchronise(timetable, settings, options)


def freedom(context: Context, settings: SyncSettings, seconds: float) -> list[Variant]:
    options = Options(time_limit_s=seconds, stop=context.stopped)
    return study_freedom(context.timetable, settings, options, context.report)


def journeys(network: Network, path: str) -> tuple[Journeys, ...]:
    return load_journeys(path, network)
