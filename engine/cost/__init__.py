"""Energy, penalties, the cost breakdown, and the criteria for a response."""

from trainpath.engine.cost.criteria import CRITERIA, Scores
from trainpath.engine.cost.pricing import AffectedTrain, Cost, RunCost, price_change, price_run

__all__ = ["CRITERIA", "AffectedTrain", "Cost", "RunCost", "Scores", "price_change", "price_run"]
