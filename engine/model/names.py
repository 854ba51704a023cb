"""Finding stations, trains and categories by what people type."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeVar

from trainpath.engine.model.errors import InputError
from trainpath.engine.model.network import Network, Station
from trainpath.engine.model.stock import Category, RollingStock
from trainpath.engine.model.timetable import Timetable
from trainpath.engine.model.train import Train

Item = TypeVar("Item")

# Letters whose stroke Unicode does not treat as a separable accent.
_STROKED = str.maketrans("łøđħı", "lodhi")
_MOST_LISTED = 6


def fold(text: str) -> str:
    """The text without case, accents or surplus spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_STROKED)
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def find_station(network: Network, text: str) -> Station:
    """The station that a person means by a name, its start or an id."""
    return _find("station", text, [(s.name, s.id, s) for s in network.stations])


def station_id(network: Network, text: str) -> str:
    """The id that a saved field means. Unlike in `find_station`, an id beats a name."""
    return text if text in network.station_by_id else find_station(network, text).id


def find_train(timetable: Timetable, text: str) -> Train:
    """A train of the service day by name, or any train by id."""
    names = [(t.name, t.id, t) for t in timetable.trains if t.day == 0 or t.id == text]
    return _find("train", text, names)


def find_category(timetable: Timetable, text: str) -> Category:
    """The category that a person means by a name or its start."""
    return _find("train type", text, [(c.id, c.id, c) for c in timetable.categories])


def find_stock(timetable: Timetable, text: str) -> RollingStock:
    """The rolling stock that a person means by a name or its start."""
    return _find("rolling stock", text, [(s.id, s.id, s) for s in timetable.stock])


def _find(what: str, text: str, items: Sequence[tuple[str, str, Item]]) -> Item:
    """An exact name wins, then an id, then a name but for case and accents, then a prefix."""
    wanted = fold(text)
    if not wanted:
        raise InputError(f"No {what} was named.")
    exact = [item for item in items if item[0] == text]
    if len(exact) == 1:
        return exact[0][2]
    folded = [fold(name) for name, _, _ in items]
    matches = (
        [item for item in items if item[1] == text]
        or exact
        or [item for item, name in zip(items, folded, strict=True) if name == wanted]
        or [item for item, name in zip(items, folded, strict=True) if name.startswith(wanted)]
    )
    if len(matches) == 1:
        return matches[0][2]
    if matches:
        alike = len({name for name, _, _ in matches}) < len(matches)
        labels = [f"{name} (id {id_})" if alike else name for name, id_, _ in matches]
        advice = "Give its id." if alike else "Type more of the name."
        raise InputError(f"'{text}' fits more than one {what}: {first_few(labels)}. {advice}")
    names = dict(zip(folded, (name for name, _, _ in items), strict=True))
    raise InputError(f"There is no {what} '{text}'.{_suggestion(wanted, names)}")


def _suggestion(wanted: str, names: dict[str, str]) -> str:
    def likeness(name: str) -> float:
        # The start alone is compared too, so that a long suffix does not hide a near miss.
        parts = (name, name[: len(wanted)])
        return (wanted in name) + max(
            difflib.SequenceMatcher(None, wanted, p).ratio() for p in parts
        )

    if len(names) <= _MOST_LISTED:
        return f" Choose from: {first_few(list(names.values()))}." if names else ""
    nearest = sorted(names, key=likeness, reverse=True)[:3]
    return f" Nearest: {first_few([names[name] for name in nearest])}."


def listed(names: Iterable[str], most: int | None = None) -> str:
    """Names in a sentence, such as "A, B and C", or past `most` of them "A, B and 4 more"."""
    every = list(names)
    if most is not None and len(every) > most:
        every[most:] = [f"{len(every) - most:,} more"]
    *others, last = every
    return f"{', '.join(others)} and {last}" if others else last


def first_few(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """A list for a message, such as "A, B, C", or past `most` of them "A, B and 4 more"."""
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 train" or "1,200 trains"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
