"""The Python API of trainpath. What is not named here may change between releases."""

import ast
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trainpath.engine.analysis.capacity import measure_capacity
    from trainpath.engine.analysis.flow.economy import save_energy
    from trainpath.engine.analysis.flow.intensive import order_trains
    from trainpath.engine.analysis.flow.profit import profit_curve
    from trainpath.engine.analysis.flow.settings import FlowSettings
    from trainpath.engine.analysis.flow.study import study_flow
    from trainpath.engine.analysis.running import run_train
    from trainpath.engine.cost import Cost, price_change
    from trainpath.engine.dispatch import Forecast, Response, forecast, respond
    from trainpath.engine.editing.reliances import confirm_reliance, deny_reliance
    from trainpath.engine.formats import (
        load,
        load_journeys,
        load_requests,
        load_stock,
        load_stop_records,
        load_waiting_trains,
        save,
    )
    from trainpath.engine.formats.realtime import with_updates
    from trainpath.engine.insertion import alternatives, cost_strip, insert, insert_many, repath
    from trainpath.engine.model import (
        Call,
        Category,
        Change,
        Corridor,
        Criteria,
        DavisResistance,
        Delay,
        HauledResistance,
        InputError,
        Journeys,
        Link,
        Network,
        Order,
        PairHeadway,
        Pin,
        Prices,
        Request,
        Restriction,
        RollingStock,
        Section,
        SlowTrain,
        Station,
        Stop,
        Threshold,
        Timetable,
        Train,
        TransferFlow,
        WaitingTrain,
        Walk,
        find_station,
        find_train,
        format_time,
        parse_time,
    )
    from trainpath.engine.rules import Conflict, check
    from trainpath.engine.simulation import Randomness, robustness
    from trainpath.engine.simulation.stability import StabilitySettings, stability
    from trainpath.engine.solving import Buffer, Options, Proposal
    from trainpath.engine.transfers.settings import SyncSettings
    from trainpath.engine.transfers.synchronising import synchronise
    from trainpath.engine.transfers.waits import transfer_waits

__all__ = [
    "Buffer",
    "Call",
    "Category",
    "Change",
    "Conflict",
    "Corridor",
    "Cost",
    "Criteria",
    "DavisResistance",
    "Delay",
    "FlowSettings",
    "Forecast",
    "HauledResistance",
    "InputError",
    "Journeys",
    "Link",
    "Network",
    "Options",
    "Order",
    "PairHeadway",
    "Pin",
    "Prices",
    "Proposal",
    "Randomness",
    "Request",
    "Response",
    "Restriction",
    "RollingStock",
    "Section",
    "SlowTrain",
    "StabilitySettings",
    "Station",
    "Stop",
    "SyncSettings",
    "Threshold",
    "Timetable",
    "Train",
    "TransferFlow",
    "WaitingTrain",
    "Walk",
    "alternatives",
    "check",
    "confirm_reliance",
    "cost_strip",
    "deny_reliance",
    "find_station",
    "find_train",
    "forecast",
    "format_time",
    "insert",
    "insert_many",
    "load",
    "load_journeys",
    "load_requests",
    "load_stock",
    "load_stop_records",
    "load_waiting_trains",
    "measure_capacity",
    "order_trains",
    "parse_time",
    "price_change",
    "profit_curve",
    "repath",
    "respond",
    "robustness",
    "run_train",
    "save",
    "save_energy",
    "stability",
    "study_flow",
    "synchronise",
    "transfer_waits",
    "with_updates",
]

# Every part of the engine is imported through this package, so it loads a name only when asked.
if not TYPE_CHECKING:

    @cache
    def _homes():
        """The module of each name, read from the imports above."""
        nodes = ast.walk(ast.parse(__loader__.get_source(__name__)))
        imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
        return {alias.name: node.module for node in imports for alias in node.names}

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(_homes()[name]), name))

    def __dir__():
        return __all__
