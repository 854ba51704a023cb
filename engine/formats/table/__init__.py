"""The plain table: a row for each station that a train stops at or passes."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.table.reader import read, recognises
from trainpath.engine.formats.table.writer import encode

# Workbooks are zip files, so they are tried before feeds. Nearly any text may be a table.
WORKBOOKS: tuple[Format, ...] = ()
FORMATS = (
    Format(
        name="Table",
        extensions=(".csv", ".tsv", ".txt"),
        recognises=recognises,
        read=read,
        writers={".csv": encode},
    ),
)

__all__ = ["FORMATS", "WORKBOOKS", "encode", "read", "recognises"]
