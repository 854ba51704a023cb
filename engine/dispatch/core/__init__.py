"""The solver core: trains of operations on an alternative graph."""

from trainpath.engine.dispatch.core.search import Schedule, schedule

__all__ = ["Schedule", "schedule"]
