"""The forces on a train, each divided by its inertia, so in m/s². Speeds are in m/s."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.model import HauledResistance, RollingStock
from trainpath.engine.model.curves import Curve
from trainpath.engine.model.stock import GRAVITY_MS2

Floats = NDArray[np.float64]

KMH = 3.6  # in one m/s; forces are tabulated at every km/h
J_PER_KWH = 3.6e6
# The acceleration and braking of an ideal train, whose `start_s` or `stop_s` is 0.
AT_ONCE_MS2 = 1e4
USUAL_C = 15.0
# The most that wheels on rails can give, with every axle driven.
_GRIP_MS2 = GRAVITY_MS2 / 3
# The paper's formula (5) gives kWh from the supply, at an efficiency that is taken to be 85 %.
_PAPER_N_PER_KN = 0.85 * 3600 / GRAVITY_MS2 / 3440


@dataclass(frozen=True, eq=False, slots=True)
class Traction:
    """A train as the law of motion sees it. Equal trains share one, so it is a quick key."""

    inertia_kg: float  # rotating masses included
    length_m: float
    top_ms: float
    gravity_ms2: float  # for each ‰ of climb
    drag_a: float  # on the level, a + b v + c v²
    drag_b: float
    drag_c: float
    pulls_ms2: tuple[float, ...]  # the most, at 0, 1, 2 ... km/h
    electric_ms2: tuple[float, ...]  # the most braking that regenerates; empty: all of it
    braking_ms2: float  # in all, whatever the slope
    efficiency: float
    regeneration: float

    def pull_ms2(self, speed_ms: float) -> float:
        """The greatest tractive effort."""
        return _read(self.pulls_ms2, speed_ms)

    def drag_ms2(self, speed_ms: float, gradient_permille: float = 0.0) -> float:
        """Resistance and slope together."""
        level = self.drag_a + (self.drag_b + self.drag_c * speed_ms) * speed_ms
        return level + self.gravity_ms2 * gradient_permille

    @property
    def kwh(self) -> float:
        """Of work that is given for each kg of inertia, in J."""
        return self.inertia_kg / J_PER_KWH


def _read(table: tuple[float, ...], speed_ms: float) -> float:
    kmh = min(speed_ms * KMH, len(table) - 1.001)
    whole = int(kmh)
    return table[whole] + (kmh - whole) * (table[whole + 1] - table[whole])


def temperature_factor(temperature_c: float) -> float:
    """By how much the weather multiplies resistance, after Mišauskaitė and Bagdonas."""
    # Printed with 0.0022, which would more than double the energy on a warm day.
    return 1 + (0.000022 * (temperature_c + 15) - 0.0072) * (temperature_c - 15)


def adhesion(speed_kmh: Floats) -> Floats:
    """The share of the weight on driven axles that can pull, after Curtius and Kniffler."""
    return 0.161 + 7.5 / (speed_kmh + 44)


@lru_cache(maxsize=4096)
def traction_of(stock: RollingStock, temperature_c: float = USUAL_C) -> Traction:
    """The forces of some rolling stock in some weather."""
    inertia_kg = 1000 * stock.mass_t * (1 + stock.rotating_mass)
    gravity_ms2 = stock.mass_t * GRAVITY_MS2 / inertia_kg
    drag = gravity_ms2 * temperature_factor(temperature_c)
    a, b, c = _resistance_terms(stock)
    kmh = np.arange(math.ceil(stock.top_speed_kmh) + 3.0)
    pulls_ms2 = np.minimum(AT_ONCE_MS2, effort_kn(stock, kmh) * 1000 / inertia_kg)
    electric_ms2 = _along(stock.electric_brake, kmh) * 1000 / inertia_kg
    law = stock.resistance
    return Traction(
        inertia_kg=inertia_kg,
        length_m=stock.length_m,
        top_ms=stock.top_speed_kmh / KMH,
        gravity_ms2=gravity_ms2,
        drag_a=drag * a,
        drag_b=drag * b * KMH,
        drag_c=drag * c * KMH**2,
        pulls_ms2=tuple(pulls_ms2.tolist()),
        electric_ms2=tuple(electric_ms2.tolist()) if stock.electric_brake else (),
        braking_ms2=_braking_ms2(stock),
        efficiency=stock.efficiency,
        regeneration=0.0 if isinstance(law, HauledResistance) else law.regeneration,
    )


def effort_kn(stock: RollingStock, speed_kmh: Floats) -> Floats:
    """The tractive effort at some speeds: stated or implied, within power and adhesion."""
    if stock.tractive_effort:
        stated_kn = _along(stock.tractive_effort, speed_kmh)
        return np.minimum(stated_kn, _ceiling_kn(stock, speed_kmh, stock.adhesion_t))
    if stock.start_s == 0:
        return _ceiling_kn(stock, speed_kmh, stock.adhesion_t)
    return np.minimum(_starting_kn(stock), _ceiling_kn(stock, speed_kmh, _driven_t(stock)))


def _along(curve: Curve, speed_kmh: Floats) -> Floats:
    points = np.array(curve or [(0.0, np.inf)])
    return np.asarray(np.interp(speed_kmh, points[:, 0], points[:, 1]))


def _driven_t(stock: RollingStock) -> float | None:
    law = stock.resistance
    hauling_t = law.locomotive_t if isinstance(law, HauledResistance) else None
    return stock.adhesion_t or hauling_t or None


def _ceiling_kn(stock: RollingStock, speed_kmh: Floats, driven_t: float | None) -> Floats:
    by_power = (stock.power_kw or np.inf) / np.maximum(1.0, speed_kmh / KMH)
    return np.minimum(by_power, (driven_t or np.inf) * GRAVITY_MS2 * adhesion(speed_kmh))


def _resistance_terms(stock: RollingStock, mass_t: float | None = None) -> tuple[float, ...]:
    """In N per kN, with the speed in km/h."""
    (a, b, c), law = stock.resistance_terms(), stock.resistance
    if not isinstance(law, HauledResistance):
        return a, b, c
    factor = (law.m + law.n / (mass_t or stock.mass_t)) * _PAPER_N_PER_KN
    return law.g * _PAPER_N_PER_KN + factor * a, factor * b, factor * c


def _starting_kn(stock: RollingStock) -> float:
    """The effort with which it loses just `start_s` in getting up to speed on the level."""
    mass_t = stock.rated_mass_t or stock.mass_t
    inertia_t = mass_t * (1 + stock.rotating_mass)
    a, b, c = _resistance_terms(stock, mass_t)
    kmh = (np.arange(200) + 0.5) / 200 * (stock.rated_kmh or stock.top_speed_kmh)
    drag_kn = mass_t * GRAVITY_MS2 * (a + (b + c * kmh) * kmh) / 1000
    ceiling_kn = _ceiling_kn(stock, kmh, _driven_t(stock))
    # It may lack the power for its top speed.
    count = max(1, int(np.count_nonzero(ceiling_kn > 1.1 * drag_kn)))
    step_ms, lost = 2 * kmh[0] / KMH, 1 - (np.arange(count) + 0.5) / count
    drag_kn, ceiling_kn = drag_kn[:count], ceiling_kn[:count]
    low_kn, high_kn = 1.1 * float(drag_kn[-1]), inertia_t * _GRIP_MS2
    for _ in range(30):
        middle_kn = (low_kn + high_kn) / 2
        spare_kn = np.maximum(1e-9, np.minimum(middle_kn, ceiling_kn) - drag_kn)
        if step_ms * inertia_t * np.sum(lost / spare_kn) > stock.start_s:
            low_kn = middle_kn
        else:
            high_kn = middle_kn
    return high_kn


def _braking_ms2(stock: RollingStock) -> float:
    if stock.tractive_effort:
        return stock.braking_ms2
    if stock.stop_s == 0:
        return AT_ONCE_MS2
    top_ms = (stock.rated_kmh or stock.top_speed_kmh) / KMH
    return min(stock.braking_ms2, top_ms / (2 * stock.stop_s))
