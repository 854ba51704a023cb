"""What is legal: who holds which track and when, the conflict checker, and how lateness spreads."""

from trainpath.engine.rules.checker import added_conflicts, check, inherit_conflicts
from trainpath.engine.rules.conflict import Conflict, Party

__all__ = ["Conflict", "Party", "added_conflicts", "check", "inherit_conflicts"]
