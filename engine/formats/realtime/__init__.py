"""GTFS-Realtime trip updates, as marked delays in a timetable that was read from their feed."""

from typing import NoReturn

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.realtime.message import recognises
from trainpath.engine.formats.realtime.updates import with_updates
from trainpath.engine.formats.source import Source
from trainpath.engine.model import InputError


def _refuse(source: Source, options: ReadOptions) -> NoReturn:
    raise InputError(
        "It is a GTFS-Realtime file, which holds changes to a timetable but not the timetable. "
        "Open the GTFS feed that it belongs to, and set 'updates' to this file."
    )


FORMATS = (Format(name="GTFS-Realtime", extensions=(), recognises=recognises, read=_refuse),)

__all__ = ["FORMATS", "with_updates"]
