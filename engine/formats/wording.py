"""Counts and lists in the sentences of an import's report."""

from collections.abc import Iterable

_MOST_NAMED = 5


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def quoted(text: str) -> str:
    """A cell's text, short and on one line, for a message."""
    plain = "".join(c if c.isprintable() else " " for c in text[:41])
    return f"'{plain[:40]}…'" if len(plain) > 40 else f"'{plain}'"
