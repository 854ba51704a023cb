"""Refusing a train that cannot get up a climb."""

from collections.abc import Callable
from dataclasses import replace

from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.physics.fastest import flat_out
from trainpath.engine.physics.track import free_stretches, traction_for
from trainpath.engine.physics.traction import Traction


class StallError(InputError):
    """The train is too heavy for its route. That is an answer, not a mistake in the input."""


def require_climbs(timetable: Timetable, train: Train) -> None:
    """Raise a StallError that names the climb and the greatest load, if the train would stall."""
    if (stall := _first_stall(timetable, train)) is None:
        return
    leg, into_m, permille = stall
    mass_t, place = timetable.stock_of(train).mass_t, timetable.network.place_name
    here, there = place(train.route[leg]), place(train.route[leg + 1])
    slope = f"on the climb of {permille:.3g} ‰" if permille > 0 else "even without a climb"
    where = f"from {here}" if into_m < 50 else f"that begins {into_m / 1000:.1f} km after {here}"
    most_t = _greatest_t(mass_t, lambda t: not _first_stall(timetable, replace(train, mass_t=t)))
    load = f"The greatest load for this run is {most_t:,} t, the locomotive included."

    def starts(trial_t: float) -> bool:
        return can_start(traction_for(timetable, replace(train, mass_t=trial_t)), permille)

    if 0 < (starting_t := _greatest_t(mass_t, starts)) < 0.98 * most_t:
        load += f" That takes a run at the climb: from a stand on it, {starting_t:,} t."
    raise StallError(
        f"A train of {mass_t:,.0f} t would stall {slope} {where} towards {there}. "
        + (load if most_t else "It has no tractive effort to speak of.")
    )


def can_start(traction: Traction, gradient_permille: float) -> bool:
    """Whether a train can get away from a stand on a slope."""
    return traction.pull_ms2(0.0) > traction.drag_ms2(0.0, gradient_permille)


def _greatest_t(below_t: float, works: Callable[[float], bool]) -> int:
    low_t, high_t = 0, int(below_t) + 1
    while high_t - low_t > 1:
        middle_t = (low_t + high_t) // 2
        low_t, high_t = (middle_t, high_t) if works(middle_t) else (low_t, middle_t)
    return low_t // 10 * 10 if low_t > 200 else low_t


def _first_stall(timetable: Timetable, train: Train) -> tuple[int, float, float] | None:
    """The leg, the metres into it at which the fatal climb begins, and its gradient."""
    parts = free_stretches(timetable, train)
    for leg, passages in enumerate(leg for stretch in parts for leg in flat_out(stretch)):
        into_m, begins_m, permille = 0.0, 0.0, None
        for passage in passages:
            # A change of limit cuts a climb into pieces.
            if passage.piece[2] != permille:
                begins_m, permille = into_m, passage.piece[2]
            if passage.stalls:
                return leg, begins_m, passage.piece[2]
            into_m += passage.piece[0]
    return None
