"""Reading and writing timetable files."""

from trainpath.engine.formats.options import Choice
from trainpath.engine.formats.registry import (
    FORMATS,
    default_date,
    format_of,
    load,
    require_writable,
    sample_names,
    save,
    service_dates,
)
from trainpath.engine.formats.running import load_stock
from trainpath.engine.formats.table.demand import load_journeys
from trainpath.engine.formats.table.freight import load_stop_records, load_waiting_trains
from trainpath.engine.formats.table.requests import load_requests, parse_requests

__all__ = [
    "FORMATS",
    "Choice",
    "default_date",
    "format_of",
    "load",
    "load_journeys",
    "load_requests",
    "load_stock",
    "load_stop_records",
    "load_waiting_trains",
    "parse_requests",
    "require_writable",
    "sample_names",
    "save",
    "service_dates",
]
