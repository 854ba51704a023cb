"""The wording that the notes and refusals of all readers share."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence

from trainpath.engine.model.names import counted

_MOST_NAMED = 5


def some_of(names: Iterable[str]) -> str:
    """List the first few names, and count the rest."""
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def quoted(text: str) -> str:
    """A cell's text, short and on one line, for a message."""
    plain = "".join(c if c.isprintable() else " " for c in text[:41])
    return f"'{plain[:40]}…'" if len(plain) > 40 else f"'{plain}'"


def remark(text: str, noun: str, names: Sequence[str]) -> list[str]:
    """A note on some trains or the like, if there are any. `text` takes their count, then names."""
    return [text.format(counted(len(names), noun), some_of(names))] if names else []


def left_out(names: Sequence[str], noun: str, why: str) -> list[str]:
    """The note on what was not read, if there is any."""
    return [f"Left out {counted(len(names), noun)} {why}: {some_of(names)}."] if names else []


def told_apart(
    names: Iterable[str], reserved: Container[str] = (), key: Callable[[str], str] = str
) -> list[str]:
    """Number the namesakes, as in A, A (2), but never to one of the `reserved` keys."""
    copies: Counter[str] = Counter()
    distinct: dict[str, str] = {}
    for name in names:
        own = name
        while key(own) in distinct or (own != name and key(own) in reserved):
            copies[key(name)] += 1
            own = f"{name} ({copies[key(name)] + 1})"
        distinct[key(own)] = own
    return list(distinct.values())
