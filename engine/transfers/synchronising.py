"""Synchronising transfers: running a method, and letting only checked answers out of it."""

import time
from contextlib import suppress
from dataclasses import replace

from trainpath.engine.model import InputError, Timetable
from trainpath.engine.solving import Options
from trainpath.engine.solving.clock import Stopwatch
from trainpath.engine.solving.interrupts import Interrupted
from trainpath.engine.solving.memory import collector_paused
from trainpath.engine.solving.options import require_method
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.demand import find_demand
from trainpath.engine.transfers.faults import evident_fault
from trainpath.engine.transfers.model import build_model
from trainpath.engine.transfers.settings import METHODS, SyncSettings
from trainpath.engine.transfers.waits import measure
from trainpath.engine.transfers.watch import SyncWatch


def synchronise(
    timetable: Timetable, settings: SyncSettings | None = None, options: Options | None = None
) -> Synchronisation:
    """Shift the trains of the window, within the bounds, for the least transfer waiting."""
    return synchronise_from(timetable, settings or SyncSettings(), options or Options())


def synchronise_from(
    timetable: Timetable, settings: SyncSettings, options: Options, start: Timetable | None = None
) -> Synchronisation:
    """Synchronise, searching on from `start` if given, whose times are within the bounds."""
    require_method(options, METHODS)
    if options.method == "paper" and settings.even:
        raise InputError("The paper's method is linear, so it cannot even out the waits.")
    clock = Stopwatch(options)
    with collector_paused():
        demand = find_demand(timetable, settings)
        before = measure(demand, demand.streams)
    nothing = Synchronisation(
        status="none", base=timetable, before=before, after=before, method=options.method
    )
    if before.reason:
        return replace(nothing, reason=before.reason)

    def tick() -> None:
        if clock.stopped():
            raise Interrupted

    try:
        with collector_paused():
            model = build_model(demand, settings, options.untouchable, tick)
    except Interrupted:
        return replace(nothing, reason="It was stopped before the search began.")
    from trainpath.engine.transfers import search

    set_up_s = clock.seconds
    search.load(options.method)
    watch = SyncWatch(model, options, nothing, time.perf_counter() - set_up_s)
    watch.fault = evident_fault(model)
    if not watch.fault:
        with suppress(Interrupted):
            search.run(watch, model.shifts.read(start or timetable))
    return watch.result()
