"""What more or less freedom would buy: the paper's tables 2 and 3."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from trainpath.engine.model import Timetable
from trainpath.engine.solving import Options
from trainpath.engine.transfers.settings import MOST_SHIFT_S, SyncSettings
from trainpath.engine.transfers.synchronising import synchronise_from
from trainpath.engine.transfers.waits import Figures


class Variant(NamedTuple):
    name: str
    waits: Figures | None  # None: its bounds cannot be met
    gain_percent: float = 0.0
    reason: str = ""


def variants(settings: SyncSettings) -> Iterator[tuple[str, SyncSettings, bool]]:
    """The named bounds to compare, each with whether it allows all that the settings do."""

    def more(allowance_s: int, least_s: int) -> int:
        return min(MOST_SHIFT_S, max(least_s, 2 * allowance_s))

    dwell_s, headway_s = more(settings.dwell_s, 5), more(settings.headway_s, 30)
    run_s, trip_s = more(settings.run_s, 2), more(settings.trip_s, 30)
    turnround_s = more(settings.turnround_s, 60)
    yield "As set", settings, False
    yield "Constant headways", replace(settings, regular_headway_s=0), False
    yield "Dwells as they are", replace(settings, dwell_s=0), False
    yield f"Dwells ±{dwell_s} s", replace(settings, dwell_s=dwell_s), True
    yield f"Headways ±{headway_s} s", replace(settings, headway_s=headway_s), True
    yield f"Runs +{run_s} s, trips ±{trip_s} s", replace(settings, run_s=run_s, trip_s=trip_s), True
    yield f"Turnrounds ±{turnround_s} s", replace(settings, turnround_s=turnround_s), True


def study_freedom(
    timetable: Timetable,
    settings: SyncSettings,
    options: Options,
    found: Callable[[Variant], None] = lambda _: None,
) -> list[Variant]:
    """Synchronise under each variant, in the options' time. Freer ones go on from the first."""
    options, done, start = replace(options, progress=None), list[Variant](), None
    for name, changed, freer in variants(settings):
        answer = synchronise_from(timetable, changed, options, start if freer else None)
        if options.stop is not None and options.stop():
            break
        if not done and answer.trains:
            start = answer.apply(timetable)
        if answer.impossible or answer.before.reason:
            done.append(Variant(name, None, reason=answer.reason))
        else:
            done.append(Variant(name, answer.after.overall, answer.gain_percent))
        found(done[-1])
        if answer.before.reason:
            break
    return done
