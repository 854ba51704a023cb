"""A driver's advice sheet: where to power, hold, coast and brake, by km and by station."""

import csv
import io
from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

from trainpath.engine.formats.table.cells import protected
from trainpath.engine.model import Timetable, Train, format_duration, format_time
from trainpath.engine.physics.advice import Phase, phases_of, running_times_s
from trainpath.engine.physics.driving import Drive

HEADINGS = "km", "Time", "Where", "Advice"
_AT_STATION_KM = 0.05
_STEADY_KMH = 5  # a hold that drifts by less is told as its mean speed
_KEPT_S = 5  # a run that is no further from its times keeps them


class Line(NamedTuple):
    """A phase of the run, or with the action "pass" or "arrive" a moment at a station."""

    action: str
    place: str
    from_km: float
    to_km: float
    from_s: float
    to_s: float
    from_kmh: float
    to_kmh: float

    @property
    def text(self) -> str:
        """What the driver is to do."""
        first, last = f"{self.from_kmh:.0f}", f"{self.to_kmh:.0f}"
        span = first if first == last else f"{first} to {last}"
        if self.action == "hold" and abs(self.to_kmh - self.from_kmh) < _STEADY_KMH:
            span = f"{3600 * (self.to_km - self.from_km) / (self.to_s - self.from_s):.0f}"
        gains = self.to_kmh > self.from_kmh
        return {
            "power": f"Power up to {last} km/h" if gains else f"Full power, {span} km/h",
            "hold": f"Hold {span} km/h",
            "coast": f"Coast for {self.to_km - self.from_km:.1f} km, {span} km/h",
            "brake": f"Brake to {last} km/h" if self.to_kmh else "Brake to a stop",
            "stand": f"Stand until {_clock(self.to_s)}",
            "pass": f"Pass at {first} km/h",
            "arrive": "Arrive",
        }[self.action]

    @property
    def cells(self) -> tuple[str, ...]:
        """Under the `HEADINGS`."""
        return f"{self.from_km:.1f}", _clock(self.from_s), self.place, self.text


@dataclass(frozen=True, kw_only=True)
class AdviceSheet:
    """For one train. Distances count from its origin."""

    title: str
    summary: str
    warning: str  # empty if the run keeps the train's times
    lines: tuple[Line, ...]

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
        for action, place, from_km, to_km, from_s, to_s, from_kmh, to_kmh in self.lines:
            begins = f"{from_km:.2f}", _clock(from_s), protected(place), action, f"{from_kmh:.0f}"
            writer.writerow([*begins, f"{to_km:.2f}", _clock(to_s), f"{to_kmh:.0f}"])
        return text.getvalue().encode(errors="replace")


def advice_sheet(timetable: Timetable, train: Train, drive: Drive) -> AdviceSheet:
    """The phases of a train's drive, and between them the stations that it passes."""
    names = [timetable.network.place_name(station) for station in train.route]
    points, phases = [0, *drive.legs[:, 1].tolist()], phases_of(drive)
    stations_km, times_s = (drive.at_m[points] / 1000).tolist(), running_times_s(drive)
    lines = [_line(phase, _place(phase.from_km, stations_km, names)) for phase in phases]
    for k, point in enumerate(points):
        km, time_s, kmh = stations_km[k], float(times_s[point]), float(drive.speed_kmh[point])
        if k and (kmh or k == len(points) - 1):
            action = "pass" if kmh else "arrive"
            lines.append(Line(action, names[k], km, km, time_s, time_s, kmh, kmh))
    coasting_km = sum(phase.to_km - phase.from_km for phase in phases if phase.action == "coast")
    off = format_duration(round(drive.off_s))
    return AdviceSheet(
        title=f"{train.name} ({train.category}): {names[0]} to {names[-1]}",
        summary=f"Coasts for {coasting_km:.1f} of {stations_km[-1]:.1f} km. Takes "
        f"{drive.energy_kwh:,.0f} kWh from the supply, {drive.traction_kwh:,.0f} at the wheel.",
        warning=f"Its rolling stock cannot keep the timetable: this run is up to {off} off."
        * (drive.off_s > _KEPT_S),
        lines=tuple(sorted(lines, key=lambda line: (line.from_s, line.action != "pass"))),
    )


def _line(phase: Phase, place: str) -> Line:
    figures = (getattr(phase, name) for name in Line._fields[2:])
    return Line(phase.action, place, *figures)


def _place(km: float, stations_km: list[float], names: list[str]) -> str:
    ahead = min(max(1, bisect_left(stations_km, km)), len(names) - 1)
    nearest = min(ahead - 1, ahead, key=lambda k: abs(stations_km[k] - km))
    past_km = km - stations_km[nearest]
    if abs(past_km) < _AT_STATION_KM:
        return names[nearest]
    return f"{abs(past_km):.1f} km {'after' if past_km > 0 else 'before'} {names[nearest]}"


def _clock(time_s: float) -> str:
    return format_time(round(time_s))
