"""One train alone on one track: its least time, or its least energy in a given time."""

import math
from dataclasses import dataclass

from trainpath.engine.formats.running import File, find_stock, load_running_path
from trainpath.engine.model import (
    Call,
    Category,
    InputError,
    Network,
    RollingStock,
    Section,
    Station,
    Timetable,
    Train,
)
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.names import counted
from trainpath.engine.physics.driving import Drive, drive_flat_out, run_in_time, stretches_of
from trainpath.engine.physics.profile import SpeedProfile, profile_of
from trainpath.engine.physics.stalling import require_climbs

# So that the least time can be asked for as it is printed.
_ROUNDING_S = 0.05


class TooQuickError(InputError):
    """The train cannot keep the time. That is an answer, not a mistake in the input."""

    def __init__(self, time_s: float, least_time_s: float) -> None:
        super().__init__(
            f"It cannot be run in {time_s:g} s: the least time is "
            f"{math.ceil(10 * least_time_s) / 10:.1f} s."
        )
        self.least_time_s = least_time_s


@dataclass(frozen=True, kw_only=True)
class TrackRun:
    """A run from rest to rest. The notes say what the files left to be assumed."""

    running_time_s: float
    least_time_s: float
    profile: SpeedProfile
    notes: tuple[str, ...] = ()


def run_train(
    track: File | Section,
    stock: File | RollingStock,
    *,
    time_s: float | None = None,
    mass_t: float | None = None,
) -> TrackRun:
    """Drive a train over a track in the least time, or in `time_s` with the least energy.

    Files are railtoolkit's or TTOBench's. A stall, or a time below the least, is an InputError.
    """
    require_range("The run", "the time in s", time_s, 0, TIME_LIMIT_S)
    require_range("The train", "the mass in t", mass_t, 1, 100_000)
    notes: list[str] = []
    if not isinstance(track, Section):
        path = load_running_path(track)
        track, notes = path.section("the start", "the end"), [*path.notes]
        if path.stops_km:
            notes.append(f"It passes the {counted(len(path.stops_km), 'stop')} on the way.")
    if not isinstance(stock, RollingStock):
        found = find_stock(stock)
        stock, notes = found.stock, [*notes, *found.notes]
    timetable, train = _alone(track, stock, mass_t)
    require_climbs(timetable, train)
    drive = drive_flat_out(timetable, train)
    least_time_s = float(drive.time_s[-1])
    if time_s is not None:
        if time_s < least_time_s - _ROUNDING_S:
            raise TooQuickError(time_s, least_time_s)
        (stretch,) = stretches_of(timetable, train)
        part = run_in_time(stretch, stock.slowest_kmh, (time_s,), ())
        drive = Drive(stretch.traction, (part,), (0,))
        if drive.off_s > 1:
            notes.append(f"No run was found that takes just {time_s:g} s. This is the nearest.")
    return TrackRun(
        running_time_s=float(drive.time_s[-1]),
        least_time_s=least_time_s,
        profile=profile_of(drive),
        notes=tuple(notes),
    )


def _alone(section: Section, stock: RollingStock, mass_t: float | None) -> tuple[Timetable, Train]:
    ends = section.start, section.end
    if section.start == section.end:
        raise InputError("A section must join two different stations.")
    timetable = Timetable(
        network=Network(
            stations=tuple(Station(id=end, name=end) for end in ends), sections=(section,)
        ),
        stock=(stock,),
        categories=(Category(id=stock.id, stock=stock.id, passenger=False, lateness_per_min=0),),
    )
    calls = tuple(Call(end, 0, 0, stop=True) for end in ends)
    return timetable, Train(id="1", name=stock.id, category=stock.id, calls=calls, mass_t=mass_t)
