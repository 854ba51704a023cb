"""How the trains of two timetables differ, and what the difference costs."""

from trainpath.engine.analysis.scenarios.comparing import Comparison, Difference, Scenario

__all__ = ["Comparison", "Difference", "Scenario"]
