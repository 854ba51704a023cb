"""The plain table: a row for each station that a train stops at or passes."""

from trainpath.engine.formats.table.reader import read, recognises
from trainpath.engine.formats.table.writer import encode

__all__ = ["encode", "read", "recognises"]
