"""One more path, or a new one for a delayed train."""

from trainpath.engine.insertion.draft import draft_delay, draft_path
from trainpath.engine.insertion.search import METHODS, correct_delay, insert, warm_up

__all__ = ["METHODS", "correct_delay", "draft_delay", "draft_path", "insert", "warm_up"]
