"""What a file of trains or of tracks holds."""

from dataclasses import dataclass

from trainpath.engine.model import RollingStock, Section
from trainpath.engine.model.curves import Curve, value_at
from trainpath.engine.model.line_profile import LineProfile, tidied


@dataclass(frozen=True, kw_only=True)
class FoundStock:
    """A train, with a sentence for each figure that had to be assumed."""

    stock: RollingStock
    passenger: bool
    notes: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return self.stock.id


@dataclass(frozen=True, kw_only=True)
class RunningPath:
    """The limits and gradients along a track. Each table lists changes by km from its start."""

    id: str
    length_km: float
    speed_limits: Curve
    gradients: Curve = ()
    curve_resistance: Curve = ()  # in ‰, and against the train whichever way it runs
    stops_km: tuple[float, ...] = ()  # on the way
    notes: tuple[str, ...] = ()

    @property
    def profile(self) -> LineProfile:
        """For trains both ways, and so without the resistance of its curves."""
        limits = tidied(self.speed_limits, self.length_km)
        gradients = tidied([(0.0, 0.0), *self.gradients], self.length_km)
        return LineProfile(self.length_km, limits, limits, gradients)

    def section(self, start: str, end: str) -> Section:
        """The whole path as a train feels it from `start`, its curves counted as climbs."""
        tables = self.gradients, self.curve_resistance
        places_km = sorted({km for table in tables for km, _ in table})
        return Section(
            start=start,
            end=end,
            length_km=self.length_km,
            speed_kmh=max(kmh for _, kmh in self.speed_limits),
            speed_limits=self.speed_limits,
            gradients=tuple((km, sum(value_at(t, km, 0.0) for t in tables)) for km in places_km),
        )


def slowest_kmh(top_speed_kmh: float) -> float:
    """Below what speed a search should rather stop a train: about that of the default trains."""
    return min(50, round(0.3 * top_speed_kmh))
