"""Running times, headways and the conflict checker."""

from trainpath.engine.rules.checker import added_conflicts, check, inherit_conflicts
from trainpath.engine.rules.conflict import Conflict, Party

__all__ = ["Conflict", "Party", "added_conflicts", "check", "inherit_conflicts"]
