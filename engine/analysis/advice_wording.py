"""What a driver is told to do in one phase of a run."""

from trainpath.engine.model import format_time
from trainpath.engine.physics.advice import STEADY_KMH, Phase, light_braking_ms2
from trainpath.engine.physics.driving import Drive
from trainpath.engine.physics.traction import KMH


def instruction(drive: Drive, phase: Phase, following: Phase | None) -> str:
    """Tell the driver what to do in a phase, with any dip on a climb or holding by the brakes."""
    if phase.action == "stand":
        waits = phase.to_s - phase.from_s >= 1.5
        return f"Stand until {format_time(phase.to_s)}" if waits else "Stop, and go on"
    first_m, last_m = 1000 * phase.from_km + 1e-3, 1000 * phase.to_km + 1e-3
    inside = slice(*drive.at_m.searchsorted([first_m, last_m]))
    speeds_kmh = [phase.from_kmh, *drive.speed_kmh[inside].tolist()]
    low_kmh, high_kmh = sorted((phase.from_kmh, phase.to_kmh))
    dips, peaks = min(speeds_kmh) < low_kmh - STEADY_KMH, max(speeds_kmh) > high_kmh + STEADY_KMH
    turns_kmh = sorted([min(speeds_kmh)] * dips + [max(speeds_kmh)] * peaks, key=speeds_kmh.index)
    span = " to ".join(f"{kmh:.0f}" for kmh in (phase.from_kmh, *turns_kmh, phase.to_kmh))
    if not turns_kmh and round(low_kmh) == round(high_kmh):
        span = f"{low_kmh:.0f}"
    length_km = phase.to_km - phase.from_km
    match phase.action:
        case "power" if turns_kmh or phase.to_kmh <= phase.from_kmh:
            return f"Full power uphill, {span} km/h"
        case "power":
            return f"Power up to {_held_kmh(following) or phase.to_kmh:.0f} km/h"
        case "hold":
            braked, kmh = drive.wheel_kwh[inside].sum() < -1e-6, _held_kmh(phase)
            if kmh is None and braked:
                return f"Roll on light brakes for {length_km:.1f} km, {span} km/h"
            held = f"Hold {kmh:.0f} km/h" if kmh else f"Hold {span} km/h"
            return f"{held} with the brakes" if braked else held
        case "coast":
            return f"Coast for {length_km:.1f} km, {span} km/h"
    target = f"{phase.to_kmh:.0f} km/h" if phase.to_kmh else "a stop"
    slowing_ms2 = (high_kmh - low_kmh) / KMH / max(1e-3, phase.to_s - phase.from_s)
    if slowing_ms2 < light_braking_ms2(drive.traction):
        return f"Brake lightly for {length_km:.1f} km, to {target}"
    return f"Brake to {target}"


def _held_kmh(phase: Phase | None) -> float | None:
    """The mean speed of a steady hold."""
    if phase is None or phase.action != "hold" or abs(phase.to_kmh - phase.from_kmh) >= STEADY_KMH:
        return None
    return 3600 * (phase.to_km - phase.from_km) / max(1e-3, phase.to_s - phase.from_s)
