"""How much advice changes from one call to the next. Numba is loaded on the first study."""

from trainpath.engine.simulation.stability.results import Estimate, Figures, Series, Stability
from trainpath.engine.simulation.stability.study import Settings, stability

__all__ = ["Estimate", "Figures", "Series", "Settings", "Stability", "stability"]
