"""A driver's advice sheet: where to power, hold, coast and brake, by km and by station."""

import csv
import io
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainpath.engine.analysis.advice_wording import instruction
from trainpath.engine.formats.table.cells import protected
from trainpath.engine.model import Timetable, Train, format_duration, format_time
from trainpath.engine.model.names import listed
from trainpath.engine.physics.advice import phases_of, running_times_s
from trainpath.engine.physics.driving import Drive
from trainpath.engine.physics.stalling import can_start

HEADINGS = "km", "Time", "Where", "Advice"
_AT_STATION_KM = 0.05
_KEPT_S = 5  # a run that is no further from its times keeps them


class AdviceLine(NamedTuple):
    """A phase of the run; or with the action "pass", "arrive" or "limit", a moment of it."""

    action: str
    place: str
    from_km: float
    to_km: float
    from_s: float
    to_s: float
    from_kmh: float
    to_kmh: float
    text: str  # what the driver is to do

    @property
    def cells(self) -> tuple[str, ...]:
        """Under the `HEADINGS`."""
        return f"{self.from_km:.1f}", format_time(self.from_s), self.place, self.text


@dataclass(frozen=True, kw_only=True)
class AdviceSheet:
    """For one train. Distances count from its origin."""

    title: str
    summary: str
    basis: str  # the train and the day, and what is only assumed about the line
    assumed: str  # that last part alone
    keeps_time: bool
    warning: str  # of times that it cannot keep, or a climb on which it could not start
    lines: tuple[AdviceLine, ...]

    def as_text(self) -> str:
        """With tabs between the cells, for pasting."""
        rows = (map(protected, line.cells) for line in self.lines)
        return "".join("\t".join(cells) + "\n" for cells in (HEADINGS, *rows))

    def as_csv(self) -> bytes:
        """With each figure in a column of its own."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(
            ["km", "time", "place", "action", "speed_kmh", "to_km", "to_time", "to_speed_kmh"]
        )
        for action, place, from_km, to_km, from_s, to_s, from_kmh, to_kmh, _ in self.lines:
            begins = f"{from_km:.2f}", format_time(from_s), protected(place), action
            ends = f"{to_km:.2f}", format_time(to_s), f"{to_kmh:.0f}"
            writer.writerow([*begins, f"{from_kmh:.0f}", *ends])
        return text.getvalue().encode(errors="replace")


def advice_sheet(timetable: Timetable, train: Train, drive: Drive) -> AdviceSheet:
    """Write a driver's sheet: the phases of the drive, with stations and limits between them."""
    names = [timetable.network.place_name(station) for station in train.route]
    points, phases = [0, *drive.legs[:, 1].tolist()], phases_of(drive)
    at_km, times_s = drive.at_m / 1000, running_times_s(drive)
    stations_km = at_km[points].tolist()

    def moment(action: str, place: str, point: int, kmh: float, text: str) -> AdviceLine:
        km, time_s = float(at_km[point]), float(times_s[point])
        return AdviceLine(action, place, km, km, time_s, time_s, kmh, kmh, text)

    lines = []
    for k, point in enumerate(points[1:], 1):
        if kmh := float(drive.speed_kmh[point]):
            lines.append(moment("pass", names[k], point, kmh, f"Pass at {kmh:.0f} km/h"))
        elif k == len(points) - 1:
            lines.append(moment("arrive", names[k], point, 0.0, "Arrive"))
    moving = np.flatnonzero(drive.limit_kmh)
    for point in moving[np.diff(drive.limit_kmh[moving], prepend=0) != 0].tolist():
        kmh, place = float(drive.limit_kmh[point]), _place(at_km[point - 1], stations_km, names)
        lines.append(moment("limit", place, point - 1, kmh, f"Limit {kmh:.0f} km/h"))
    for phase, following in zip(phases, (*phases[1:], None), strict=True):
        figures = {name: getattr(phase, name) for name in AdviceLine._fields[2:-1]}
        place = _place(phase.from_km, stations_km, names)
        text = instruction(drive, phase, following)
        lines.append(AdviceLine(action=phase.action, place=place, text=text, **figures))

    coasting_km = sum(phase.to_km - phase.from_km for phase in phases if phase.action == "coast")
    stock, assumed = timetable.stock_of(train), _assumed(timetable, train)
    day = "" if timetable.date is None else f" On {timetable.date}."
    facts = f"Stock {stock.id}, {stock.length_m:,.0f} m.{day} Km count from the origin."
    warnings = _warnings(drive, lambda km: _place(km, stations_km, names))
    return AdviceSheet(
        title=f"{train.name} ({train.category}, {stock.mass_t:,.0f} t): {names[0]} to {names[-1]}",
        summary=f"Coasts for {coasting_km:.1f} of {stations_km[-1]:.1f} km. {_energy(drive)}",
        basis=f"{facts} {assumed}".strip(),
        assumed=assumed,
        keeps_time=drive.off_s <= _KEPT_S,
        warning=" ".join(warnings),
        lines=tuple(sorted(lines, key=lambda line: line.from_s)),
    )


def _energy(drive: Drive) -> str:
    won_kwh = -float(drive.supply_kwh.clip(max=0).sum())
    net = f" after regenerating {won_kwh:,.0f}" * (won_kwh >= 0.5)
    return f"Uses {drive.energy_kwh:,.0f} kWh{net}; {drive.traction_kwh:,.0f} at the wheel."


def _assumed(timetable: Timetable, train: Train) -> str:
    sections = [timetable.network.section(*pair) for pair in pairwise(train.route)]
    guessed = [
        what
        for name, what in (("speed_kmh", "limits"), ("length_km", "distances"))
        if any(name in section.inferred for section in sections)
    ]
    guessed += ["stock"] * bool(timetable.stock_of(train).inferred)
    level = not any(section.gradients or section.gradient_permille for section in sections)
    notes = [f"Inferred: {listed(guessed)}."] if guessed else []
    return " ".join(notes + ["No gradients are known."] * level)


def _warnings(drive: Drive, place: Callable[[float], str]) -> Iterator[str]:
    if drive.off_s > _KEPT_S:
        off = format_duration(round(drive.off_s))
        yield f"Its rolling stock cannot keep the timetable: this run is up to {off} off."
    steepest = int(np.argmax(drive.gradient_permille))
    if steepest and not can_start(drive.traction, drive.gradient_permille[steepest]):
        where = place(drive.at_m[steepest - 1] / 1000)
        yield f"If stopped on the climb from {where}, it cannot start again."


def _place(km: float, stations_km: list[float], names: list[str]) -> str:
    ahead = min(max(1, bisect_left(stations_km, km)), len(names) - 1)
    nearest = min(ahead - 1, ahead, key=lambda k: abs(stations_km[k] - km))
    past_km = km - stations_km[nearest]
    if abs(past_km) < _AT_STATION_KM:
        return names[nearest]
    return f"{abs(past_km):.1f} km {'after' if past_km > 0 else 'before'} {names[nearest]}"
