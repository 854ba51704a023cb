"""Disturbances: how they spread, and the best response to them."""

from trainpath.engine.dispatch.answers import Forecast, Holdup, Instruction, Response
from trainpath.engine.dispatch.forecasting import forecast, prepare
from trainpath.engine.dispatch.responding import METHODS, respond, warm_up

__all__ = [
    "METHODS",
    "Forecast",
    "Holdup",
    "Instruction",
    "Response",
    "forecast",
    "prepare",
    "respond",
    "warm_up",
]
