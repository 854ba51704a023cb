"""The physics' tables of paces, as the kernels' records."""

from functools import lru_cache

import numpy as np

from trainpath.engine.insertion.kernels import records
from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.paces import PACES, paces_of
from trainpath.engine.physics.timing import Course, course_of, economical_price
from trainpath.engine.solving.compiled import compile_physics
from trainpath.engine.solving.records import NEVER, Records

NO_PACES = np.zeros((0, PACES), records.PACE), np.zeros((0, PACES, PACES), records.CHANGE)


def set_paces(timetable: Timetable, draft: Train, calls: Records) -> tuple[Records, Records]:
    """Work out a new train's paces and the changes between them, and tell its calls."""
    compile_physics()
    legs, stands = calls[:-1], calls["stands"]
    added_s = legs["start_s"] * stands[:-1] + legs["stop_s"] * stands[1:]
    paces, changes, economical = tables_of(
        course_of(timetable, draft), economical_price(timetable, draft), tuple(added_s.tolist())
    )
    legs["paces"] = PACES
    legs["nominal_s"] = np.maximum(legs["least_s"], np.rint(paces["run_s"][:, economical]))
    legs["crawl_s"] = np.maximum(legs["crawl_s"], legs["nominal_s"])
    return paces, changes


@lru_cache(maxsize=64)
def tables_of(
    course: Course, per_s: float, added_s: tuple[int, ...]
) -> tuple[Records, Records, int]:
    """The paces, the changes and the economical pace; `added_s` is what each leg's stops add."""
    table = paces_of(course, per_s)
    run_s = np.maximum(0.5, table.times_s - np.array(added_s)[:, None])
    paces = np.zeros(run_s.shape, records.PACE)
    paces["run_s"], paces["kwh"], paces["stop_kwh"] = run_s, table.kwh, table.stop_kwh
    # Each reaches halfway to its neighbours. Between two, energy goes with the square of speed.
    between_s = np.rint((run_s[:, 1:] + run_s[:, :-1]) / 2)
    paces["least_s"][:, 0], paces["least_s"][:, 1:] = -NEVER, between_s
    paces["most_s"][:, -1], paces["most_s"][:, :-1] = NEVER, between_s
    apart = np.diff(run_s, axis=1) > 1
    slopes = np.diff(table.kwh, axis=1) / np.where(apart, np.diff(run_s**-2, axis=1), np.inf)
    paces["quicker"][:, 1:] = paces["slower"][:, :-1] = slopes
    # A slower pace also saves by the speed that it enters with, which takes a change of pace.
    paces["slower"] = np.minimum(paces["slower"], table.kwh_per_s * run_s**3 / 2)
    changes = np.zeros(table.regain_s.shape, records.CHANGE)
    changes["regain_s"], changes["kwh"] = np.rint(table.regain_s), table.change_kwh
    return paces, changes, table.economical
