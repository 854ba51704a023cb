"""Train types as categories."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawCategory
from trainpath.engine.formats.qetrc.diagram import ListedTrain

# The first that fits: 特快行包 carries parcels, and 直达特快 passengers.
_BY_TYPE = {
    "light-engine": "单机|补机|车底|回送|回空|动检|检测|确认|试运|路用",
    "freight": "货|行包|行邮|班列|^直达$|^直通$|区段|摘挂|小运转|重载",
    "high-speed": "高速|高铁|动车|城际",
    "regional": "普客|普慢|通勤|市郊|市域",
    "intercity": "特快|直特|快速|普快|临客|旅游",
}
# China Railway's series of train numbers, for files without types.
_BY_NUMBER = {
    "light-engine": r"DJ\d|0[GDCZTKY]\d|[05]\d{4}(\D|$)",
    "freight": r"X\d|[1-478]\d{4}(\D|$)",
    "high-speed": r"[GDC]\d",
    "regional": r"S\d|[6-8]\d{3}(\D|$)",
    "intercity": r"[ZTKYL]\d|[1-5]\d{3}(\D|$)",
}


def category_of(train: ListedTrain) -> str | None:
    """A train's category: its type, or else what the series of its number stands for."""
    return train.type or _by_number(train.number)


def categories(
    trains: Iterable[ListedTrain], type_colours: Mapping[str, str]
) -> tuple[RawCategory, ...]:
    """The trains' categories, each with its commonest colour and the built-in one it is like."""
    members = grouped((name, train) for train in trains if (name := category_of(train)))
    return tuple(
        RawCategory(
            id=name,
            like=_like(name, group),
            colour=_commonest(train.colour or type_colours.get(name) for train in group),
        )
        for name, group in members.items()
    )


def _like(name: str, trains: list[ListedTrain]) -> str | None:
    kind = next((kind for kind, words in _BY_TYPE.items() if re.search(words, name)), None)
    if kind is None and all(train.passenger is False for train in trains):
        return "freight"
    if kind is None and not any(train.passenger for train in trains):
        return _commonest(_by_number(train.number) for train in trains)
    return kind


def _by_number(number: str) -> str | None:
    return next((kind for kind, series in _BY_NUMBER.items() if re.match(series, number)), None)


def _commonest(values: Iterable[str | None]) -> str | None:
    return Counter(values).most_common(1)[0][0]
