"""The paper's knock-on law: a stop of length τ halts floor(τ / T) followers.

T is the spare headway: what the trains keep beyond the safe one.
"""

import numpy as np

from trainpath.engine.analysis.flow.laws import StopLaw

# Without a spare headway every follower stops, however many there are.
_MOST_FOLLOWERS = 1000


def critical_headway_s(law: StopLaw, risk: float, stops: int, safe_headway_s: float) -> float:
    """The least headway at which a stop halts so many followers with at most that risk: (6)."""
    return safe_headway_s + float(law.outlasted_s(risk)) / stops


def mean_stops(law: StopLaw, spare_s: float) -> float:
    """How many of the followers one stop halts, on average."""
    return float(law.longer_than(np.arange(1, _MOST_FOLLOWERS + 1) * max(0.0, spare_s)).sum())
