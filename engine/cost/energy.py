"""Traction energy drawn from the supply, in kWh. Formula numbers are Mišauskaitė and Bagdonas's."""

from trainpath.engine.model import HauledResistance, RollingStock
from trainpath.engine.model.stock import GRAVITY_MS2

FUEL_KG_PER_WHEEL_KWH = 0.4902
_PAPER_BRAKING_MS2 = 0.22
# The profile factor is taken at one speed. As printed it falls with speed, by which a train would
# save energy by climbing faster.
_PROFILE_KMH = 60.0
_PROFILE_PER_PERMILLE = 0.705 - 0.00452 * _PROFILE_KMH


def temperature_factor(temperature_c: float) -> float:
    # Printed with 0.0022, which would more than double the energy on a warm day.
    return 1 + (0.000022 * (temperature_c + 15) - 0.0072) * (temperature_c - 15)


def running_kwh(
    stock: RollingStock,
    speed_kmh: float,
    length_km: float,
    gradient_permille: float = 0.0,
    temperature_c: float = 15.0,
) -> float:
    """At a steady speed. Negative where regenerative stock brakes down a slope."""
    law = stock.resistance
    resistance = stock.resistance_n_per_kn(speed_kmh)
    weather = temperature_factor(temperature_c)
    if isinstance(law, HauledResistance):  # (5)
        level, usual = (
            law.g + (law.m + law.n / stock.mass_t) * each
            for each in (resistance, stock.resistance_n_per_kn(_PROFILE_KMH))
        )
        specific = max(0.0, level + _PROFILE_PER_PERMILLE * gradient_permille * usual)
        return weather * specific * stock.mass_t * length_km / 3440
    force_n = stock.mass_t * GRAVITY_MS2 * (resistance * weather + gradient_permille)
    work_kwh = force_n * length_km / 3600
    return work_kwh / stock.efficiency if work_kwh > 0 else work_kwh * law.regeneration


def start_fuel_kg(stock: RollingStock, speed_kmh: float) -> float:
    """Formula (11): standard fuel to regain a speed after a stop."""
    inertia = 102 * (1 + stock.rotating_mass)
    braking = stock.resistance_n_per_kn(speed_kmh) / _PAPER_BRAKING_MS2
    return 0.515e-7 * speed_kmh**2 * stock.mass_t * max(0.0, inertia - braking)


def start_kwh(stock: RollingStock, speed_kmh: float) -> float:
    """To reach a speed from rest, less what the braking that goes with it wins back."""
    law = stock.resistance
    if isinstance(law, HauledResistance):
        return start_fuel_kg(stock, speed_kmh) / FUEL_KG_PER_WHEEL_KWH / stock.efficiency
    kinetic_kwh = stock.mass_t * (1 + stock.rotating_mass) * (speed_kmh / 3.6) ** 2 / 7200
    return kinetic_kwh * (1 / stock.efficiency - law.regeneration)
