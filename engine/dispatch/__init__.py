"""Rescheduling on an alternative graph."""

from trainpath.engine.dispatch.search import Schedule, schedule

__all__ = ["Schedule", "schedule"]
