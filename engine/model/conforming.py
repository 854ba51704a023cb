"""Taking what a script gives as the declared types: 9.5 * 3600, a list, numpy's numbers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from functools import cache, partial
from numbers import Real
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

from trainpath.engine.model.errors import InputError

_Maker = Callable[[Any], object]


def conform(record: Any) -> None:
    """Give a new frozen dataclass's fields their declared types, or raise `InputError`."""
    kind: type = type(record)
    for name, plain, make in _makers(kind):
        if type(value := getattr(record, name)) not in plain:
            try:
                object.__setattr__(record, name, make(value))
            except TypeError as wanted:
                raise InputError(
                    f"{kind.__name__}: {name} takes {wanted}, not {value!r}."
                ) from None


@cache
def _makers(kind: type) -> list[tuple[str, set[Any], _Maker]]:
    """Each field's name, the types that it takes as they are, and what converts the others."""
    found = []
    for field in fields(kind):
        options = set(get_args(field.type)) if isinstance(field.type, UnionType) else {field.type}
        declared, *others = options - {NoneType}
        if not others and (make := _maker(declared)):
            found.append((field.name, options, make))
    return found


def _maker(declared: Any) -> _Maker | None:
    if get_origin(declared) is tuple:
        return partial(_tuple, _maker(get_args(declared)[0]) or (lambda item: item))
    if declared in (int, float):
        return partial(_number, declared)
    if declared is str or is_dataclass(declared):
        return partial(_instance, declared)
    return bool if declared is bool else None


def _number(declared: type, value: Any) -> object:
    if type(value) is int:
        return value
    if not isinstance(value, Real) or (declared is int and not math.isfinite(value)):
        raise TypeError("a number")
    return round(float(value)) if declared is int else float(value)


def _instance(declared: Any, value: object) -> object:
    if not isinstance(value, declared):
        raise TypeError("text" if declared is str else f"a {declared.__name__}")
    return str(value) if declared is str else value


def _tuple(make: _Maker, value: object) -> object:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError("a tuple or a list")
    try:
        return tuple(map(make, value))
    except TypeError as wanted:
        raise TypeError(f"a tuple in which each is {wanted}") from None
