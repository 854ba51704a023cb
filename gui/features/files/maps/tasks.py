"""Laying a map over the open timetable, in a worker."""

from collections.abc import Mapping

from trainpath.engine.formats.maps import choose_map, with_map
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.solving.memory import collector_paused
from trainpath.gui.jobs.context import Context


def lay_map(context: Context, choices: Mapping[str, str]) -> Timetable:
    """Try a map on the timetable. It reports each stage and `Choice`, and last the `MapReport`."""
    options = ReadOptions(choices=choices, progress=context.say, offered=context.report)
    if (path := choose_map(options)) is None:
        raise InputError("Choose a map: an OpenStreetMap extract, or GeoJSON lines.")
    with collector_paused():
        timetable, report = with_map(context.timetable, path, options)
    context.report(report)
    return timetable
