"""Kinds of column: how a value is shown, and read from what is typed."""

import re
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from trainpath.engine.model import (
    InputError,
    Timetable,
    Train,
    find_category,
    find_station,
    find_train,
    fold,
    parse_time,
)
from trainpath.gui.widgets.fields import parse_number
from trainpath.gui.wording import clock, decimal

Changes = dict[str, Any]  # new values by field
Choices = Callable[[Timetable], Sequence[str]]

_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0", "")
_UNKNOWN = "not known"


class ColumnSpec(NamedTuple):
    heading: str  # with its unit
    show: Callable[[Timetable, Any], str]
    read: Callable[[Timetable, str], Changes] | None = None  # None: it cannot be edited
    field: str = ""  # as an import names it when it had to guess
    blank: str = ""  # what an empty cell means
    tip: str = ""
    numeric: bool = False
    flag: bool = False
    choices: Choices | None = None
    applies: Callable[[Any], bool] = lambda _: True


def required_number(text: str, heading: str) -> float:
    """Read a number from a cell that may not be empty."""
    value = parse_number(text, f"“{heading}”")
    if value is None:
        raise InputError(f"“{heading}” needs a number.")
    return value


def _whole_number(text: str, heading: str) -> int:
    value = required_number(text, heading)
    if value % 1:
        raise InputError(f"“{heading}” must be a whole number, not {value:g}.")
    return round(value)


def number(
    heading: str,
    field: str,
    *,
    whole: bool = False,
    per_unit: int = 1,
    blank: str = "",
    tip: str = "",
) -> ColumnSpec:
    """A column of figures. With `per_unit`, the model holds a whole number of a smaller unit."""
    value_of = attrgetter(field)

    def show(_: Timetable, item: Any) -> str:
        value = value_of(item)
        return "" if value is None else decimal(value / per_unit, 6 if per_unit == 1 else 2)

    def read(_: Timetable, text: str) -> Changes:
        if blank and not text:
            return {field: None}
        if whole:
            return {field: _whole_number(text, heading)}
        value = required_number(text, heading)
        return {field: value if per_unit == 1 else round(value * per_unit)}

    return ColumnSpec(heading, show, read, field, blank, tip, numeric=True)


def minutes(heading: str, field: str, tip: str = "") -> ColumnSpec:
    """A column of minutes, which the model holds as seconds."""
    return number(heading, field, per_unit=60, tip=tip)


def words(heading: str, field: str, *, needed: bool = False, tip: str = "") -> ColumnSpec:
    """A column of free text, such as a name."""

    def read(_: Timetable, text: str) -> Changes:
        if needed and not text:
            raise InputError(f"“{heading}” cannot be empty.")
        return {field: " ".join(text.split())}

    return ColumnSpec(heading, lambda _, item: getattr(item, field), read, field, tip=tip)


def verbatim(
    heading: str, field: str, blank: str = "", choices: Choices | None = None
) -> ColumnSpec:
    """A question of a form whose meaning depends on other answers, so it is passed on as typed."""
    return ColumnSpec(heading, lambda *_: "", lambda _, t: {field: t}, blank=blank, choices=choices)


def time(heading: str, field: str, *, blank: str = "", tip: str = "") -> ColumnSpec:
    """A column of times of day."""
    return ColumnSpec(
        heading,
        lambda _, item: "" if (time_s := getattr(item, field)) is None else clock(time_s),
        lambda _, text: {field: None if blank and not text else parse_time(text)},
        field,
        blank,
        tip,
    )


def flag(heading: str, field: str, tip: str = "", *, may_be_unknown: bool = False) -> ColumnSpec:
    """A column of tick boxes. One that may be unknown is typed instead, or left empty."""

    def read(_: Timetable, text: str) -> Changes:
        if may_be_unknown and fold(text) in ("", "?", _UNKNOWN):
            return {field: None}
        if fold(text) not in (*_YES, *_NO):
            allowed = "yes, no or empty" if may_be_unknown else "yes or no"
            raise InputError(f"“{heading}” must be {allowed}, not '{text}'.")
        return {field: fold(text) in _YES}

    def show(_: Timetable, item: Any) -> str:
        return {True: "yes", False: "no", None: ""}[getattr(item, field)]

    if may_be_unknown:
        return ColumnSpec(
            heading, show, read, field, _UNKNOWN, tip, choices=lambda _: ("yes", "no")
        )
    return ColumnSpec(heading, show, read, field, tip=tip, flag=True)


def places_km(heading: str, field: str, tip: str = "") -> ColumnSpec:
    """A column of several km to a cell. A comma is a decimal one unless a space follows it."""

    def show(_: Timetable, item: Any) -> str:
        return "; ".join(map(decimal, getattr(item, field)))

    def read(_: Timetable, text: str) -> Changes:
        parts = filter(None, re.split(r",?\s+|;", text))
        return {field: tuple(sorted({required_number(part, heading) for part in parts}))}

    return ColumnSpec(heading, show, read, field, "none", tip)


def categories(heading: str, field: str, blank: str, tip: str = "") -> ColumnSpec:
    """A column of several categories to a cell, or "all"."""

    def read(timetable: Timetable, text: str) -> Changes:
        if fold(text) == "all" and "all" not in timetable.category_by_id:
            return {field: tuple(timetable.category_by_id)}
        names = (
            [text] if text in timetable.category_by_id else text.split(";" if ";" in text else ",")
        )
        found = (find_category(timetable, name.strip()).id for name in names if name.strip())
        return {field: tuple(dict.fromkeys(found))}

    def show(_: Timetable, item: Any) -> str:
        return "; ".join(getattr(item, field))

    return ColumnSpec(heading, show, read, field, blank, tip, choices=_category_names)


def _one_of(text: str, choices: Sequence[str], heading: str) -> str:
    """The choice that is typed in full, or the only one that begins so."""
    fitting = [choice for choice in choices if text and fold(choice).startswith(fold(text))]
    if text not in choices and len(fitting) != 1:
        raise InputError(f"“{heading}” cannot be '{text}'. Choose from: {', '.join(choices)}.")
    return text if text in choices else fitting[0]


def choice(heading: str, field: str, choices: Choices, tip: str = "") -> ColumnSpec:
    """A column of one word out of several, of which the first letters are enough."""
    return ColumnSpec(
        heading,
        lambda _, item: attrgetter(field)(item),
        lambda timetable, text: {field: _one_of(text, choices(timetable), heading)},
        tip=tip,
        choices=choices,
    )


def category(heading: str, field: str, blank: str = "") -> ColumnSpec:
    """A column that names a category."""
    return ColumnSpec(
        heading,
        lambda _, item: getattr(item, field) or "",
        lambda t, text: {field: None if blank and not text else find_category(t, text).id},
        blank=blank,
        choices=_category_names,
    )


def station(heading: str, field: str, blank: str = "") -> ColumnSpec:
    """A column that names a station."""
    return ColumnSpec(
        heading,
        lambda t, item: t.network.place_name(at) if (at := getattr(item, field)) else "",
        lambda t, text: {field: None if blank and not text else station_named(t, text)},
        blank=blank,
        choices=station_names,
    )


def train(heading: str, field: str) -> ColumnSpec:
    """A column that names a train."""

    def read(timetable: Timetable, text: str) -> Changes:
        of_other_days = (t for t in timetable.trains if t.day and train_label(t) == text)
        return {field: (next(of_other_days, None) or find_train(timetable, text)).id}

    def show(timetable: Timetable, item: Any) -> str:
        return train_label(timetable.train(getattr(item, field)))

    return ColumnSpec(heading, show, read, choices=lambda t: list(map(train_label, t.trains)))


def fixed(column: ColumnSpec) -> ColumnSpec:
    """The same column, only to be read."""
    return column._replace(read=None)


def station_named(timetable: Timetable, text: str) -> str:
    """The id of the station that a typed name means."""
    return find_station(timetable.network, text).id


def train_label(run: Train) -> str:
    """A train's name, told apart from its namesakes of the day before and after."""
    return f"{run.name} (day {'after' if run.day > 0 else 'before'})" if run.day else run.name


def station_names(timetable: Timetable) -> list[str]:
    """What a field for a station offers to complete."""
    return [each.name for each in timetable.network.stations]


def _category_names(timetable: Timetable) -> list[str]:
    return list(timetable.category_by_id)
