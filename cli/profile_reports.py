"""A run's speed profile and its driver's advice: as data for --json, and as lines for people."""

from typing import Any

from trainpath.engine.model import format_time
from trainpath.engine.physics.profile import SpeedProfile


def profile_data(profile: SpeedProfile) -> dict[str, Any]:
    """Say for --json how a train is driven, rounded to what means something."""
    return {
        "traction_kwh": round(profile.traction_kwh, 3),
        "energy_kwh": round(profile.energy_kwh, 3),
        "profile": [
            {
                "km": round(point.km, 5),
                "time_s": round(point.time_s, 3),
                "speed_kmh": round(point.speed_kmh, 3),
                "limit_kmh": round(point.limit_kmh, 1),
                "gradient_permille": round(point.gradient_permille, 2),
            }
            for point in profile.points
        ],
        "advice": [
            {
                "action": phase.action,
                "from_km": round(phase.from_km, 3),
                "to_km": round(phase.to_km, 3),
                "from_s": round(phase.from_s, 1),
                "to_s": round(phase.to_s, 1),
                "from_kmh": round(phase.from_kmh, 1),
                "to_kmh": round(phase.to_kmh, 1),
            }
            for phase in profile.advice
        ],
    }


def advice_lines(profile: SpeedProfile) -> list[str]:
    """Tell the driver where to power, hold, coast and brake, by km alone."""
    return [
        f"  {'km':>7}  {'Time':<8}  {'Do':<5}  km/h",
        *(
            f"  {phase.from_km:7.2f}  {format_time(round(phase.from_s)):<8}  {phase.action:<5}  "
            + " to ".join(dict.fromkeys(f"{kmh:.0f}" for kmh in (phase.from_kmh, phase.to_kmh)))
            for phase in profile.advice
        ),
    ]
