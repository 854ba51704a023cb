"""The railway as plain immutable data."""

from trainpath.engine.model.change import Change, change_between
from trainpath.engine.model.clock import (
    DAY_S,
    format_duration,
    format_time,
    parse_time,
    parse_window,
)
from trainpath.engine.model.constraints import InheritedConflict, Link, Restriction
from trainpath.engine.model.criteria import Criteria, Threshold
from trainpath.engine.model.disturbances import Delay, Order, SlowTrain
from trainpath.engine.model.errors import InputError
from trainpath.engine.model.freight import WaitingTrain
from trainpath.engine.model.names import find_category, find_station, find_train, fold
from trainpath.engine.model.network import Corridor, Network, PairHeadway, Section, Station
from trainpath.engine.model.passengers import Journeys, TransferFlow, Walk
from trainpath.engine.model.request import Pin, Request, Stop
from trainpath.engine.model.stock import (
    Category,
    DavisResistance,
    HauledResistance,
    Prices,
    RollingStock,
)
from trainpath.engine.model.timetable import Timetable
from trainpath.engine.model.train import Call, Train
from trainpath.engine.model.validation import validate

__all__ = [
    "DAY_S",
    "Call",
    "Category",
    "Change",
    "Corridor",
    "Criteria",
    "DavisResistance",
    "Delay",
    "HauledResistance",
    "InheritedConflict",
    "InputError",
    "Journeys",
    "Link",
    "Network",
    "Order",
    "PairHeadway",
    "Pin",
    "Prices",
    "Request",
    "Restriction",
    "RollingStock",
    "Section",
    "SlowTrain",
    "Station",
    "Stop",
    "Threshold",
    "Timetable",
    "Train",
    "TransferFlow",
    "WaitingTrain",
    "Walk",
    "change_between",
    "find_category",
    "find_station",
    "find_train",
    "fold",
    "format_duration",
    "format_time",
    "parse_time",
    "parse_window",
    "validate",
]
