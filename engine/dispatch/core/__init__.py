"""The solver core: trains of operations on an alternative graph."""

from trainpath.engine.dispatch.core.search import EventSchedule, schedule

__all__ = ["EventSchedule", "schedule"]
