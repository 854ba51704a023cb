"""Reading and writing railML 2."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.railml.reader import read, recognises, trains_by_date
from trainpath.engine.formats.railml.writer import encode

FORMATS = (
    Format(
        name="railML 2",
        extensions=(".railml", ".xml"),
        recognises=recognises,
        read=read,
        trains_by_date=trains_by_date,
        writers={".railml": encode, ".xml": encode},
    ),
)
