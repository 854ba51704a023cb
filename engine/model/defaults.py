"""The rolling stock and categories that a new timetable starts with."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from trainpath.engine.model.stock import Category, DavisResistance, HauledResistance, RollingStock

_LAWS = {"hauled": HauledResistance, "davis": DavisResistance}


def _table(name: str) -> Any:
    text = files("trainpath.resources").joinpath("defaults.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)[name]


@cache
def default_stock() -> tuple[RollingStock, ...]:
    """The rolling stock of a new timetable."""
    return tuple(
        RollingStock(**row | {"resistance": _LAWS[row["resistance"]["model"]](**row["resistance"])})
        for row in _table("stock")
    )


@cache
def default_categories() -> tuple[Category, ...]:
    """The train categories of a new timetable."""
    return tuple(Category(**row) for row in _table("categories"))
