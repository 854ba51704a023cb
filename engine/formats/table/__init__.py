"""Reading and writing text tables and workbooks, with a row for each call or a grid of times."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.table import delimited, workbook, workbook_writer, writer
from trainpath.engine.formats.table.reader import read

# Workbooks are zip files, so they are tried before feeds. Nearly any text may be a table.
WORKBOOKS = (
    Format(
        name="Workbook",
        extensions=(".xlsx", ".xlsm", ".xls", ".ods"),
        recognises=workbook.recognises,
        read=read,
        writers={".xlsx": workbook_writer.encode},
    ),
)
FORMATS = (
    Format(
        name="Table",
        extensions=(".csv", ".tsv", ".txt"),
        recognises=delimited.recognises,
        read=read,
        writers={".csv": writer.encode},
    ),
)
