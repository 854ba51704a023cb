"""GTFS feeds, as a zip file or a folder."""

from trainpath.engine.formats.gtfs.calendar import typical_date
from trainpath.engine.formats.gtfs.reader import read, recognises, trains_by_date

__all__ = ["read", "recognises", "trains_by_date", "typical_date"]
