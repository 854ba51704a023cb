"""The railway as plain immutable data."""

from trainpath.engine.model.clock import (
    DAY_S,
    format_duration,
    format_time,
    parse_time,
    parse_window,
)
from trainpath.engine.model.constraints import InheritedConflict, Link, Restriction
from trainpath.engine.model.errors import InputError
from trainpath.engine.model.names import find_category, find_station, find_train, fold
from trainpath.engine.model.network import Corridor, Network, PairHeadway, Section, Station
from trainpath.engine.model.request import Delay, Pin, Request, Stop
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
    "Corridor",
    "DavisResistance",
    "Delay",
    "HauledResistance",
    "InheritedConflict",
    "InputError",
    "Link",
    "Network",
    "PairHeadway",
    "Pin",
    "Prices",
    "Request",
    "Restriction",
    "RollingStock",
    "Section",
    "Station",
    "Stop",
    "Timetable",
    "Train",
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
