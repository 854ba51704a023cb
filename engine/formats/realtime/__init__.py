"""GTFS-Realtime trip updates."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
