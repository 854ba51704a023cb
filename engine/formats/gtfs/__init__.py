"""Reading GTFS feeds, as a zip file or a folder, and writing them."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.gtfs.reader import read, recognises, trains_by_date
from trainpath.engine.formats.gtfs.writer import encode

FORMATS = (
    Format(
        name="GTFS",
        extensions=(".zip",),
        recognises=recognises,
        read=read,
        trains_by_date=trains_by_date,
        writers={".zip": encode},
    ),
)
