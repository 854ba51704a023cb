"""One more path, or a new one for a delayed train."""

from trainpath.engine.insertion.answers import Alternative, Batch, CostStrip
from trainpath.engine.insertion.batch import insert_many
from trainpath.engine.insertion.draft import draft_delay, draft_path
from trainpath.engine.insertion.search import (
    METHODS,
    alternatives,
    correct_delay,
    cost_strip,
    hold_path,
    insert,
    repath,
    warm_up,
)

__all__ = [
    "METHODS",
    "Alternative",
    "Batch",
    "CostStrip",
    "alternatives",
    "correct_delay",
    "cost_strip",
    "draft_delay",
    "draft_path",
    "hold_path",
    "insert",
    "insert_many",
    "repath",
    "warm_up",
]
