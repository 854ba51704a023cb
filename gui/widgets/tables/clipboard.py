"""Blocks of cells as spreadsheets put them on the clipboard."""

import csv
import io
from collections.abc import Iterable

from trainpath.engine.model import InputError


def block_text(rows: Iterable[Iterable[str]]) -> str:
    """Write rows of cells for the clipboard."""
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(rows)
    return out.getvalue()


def read_block(text: str) -> list[list[str]]:
    """Read rows of cells from the clipboard's text."""
    try:
        return [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise InputError("The clipboard does not hold cells of a table.") from None
