"""The day as it might really run: train dynamics, signals and chance."""

from trainpath.engine.simulation.randomness import CALM, Randomness
from trainpath.engine.simulation.robustness import (
    PERCENTILES,
    Band,
    Effect,
    Robustness,
    TrainFigures,
    robustness,
)

__all__ = [
    "CALM",
    "PERCENTILES",
    "Band",
    "Effect",
    "Randomness",
    "Robustness",
    "TrainFigures",
    "robustness",
]
