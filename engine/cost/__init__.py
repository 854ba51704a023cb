"""Energy, penalties and the cost breakdown."""

from trainpath.engine.cost.pricing import AffectedTrain, Cost, RunCost, price_change, price_run

__all__ = ["AffectedTrain", "Cost", "RunCost", "price_change", "price_run"]
