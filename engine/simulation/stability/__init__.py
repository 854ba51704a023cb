"""How much advice changes from one call to the next. Numba is loaded on the first study."""

from trainpath.engine.simulation.intervals import Estimate
from trainpath.engine.simulation.stability.results import Figures, Series, Stability
from trainpath.engine.simulation.stability.study import StabilitySettings, stability

__all__ = ["Estimate", "Figures", "Series", "Stability", "StabilitySettings", "stability"]
