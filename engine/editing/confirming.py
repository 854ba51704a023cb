"""Taking the mark off what an import inferred, once someone has confirmed or corrected it."""

from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

from trainpath.engine.model import Category, RollingStock, Section, Station

Part = TypeVar("Part", Station, Section, RollingStock, Category)


def confirmed(part: Part, fields: Collection[str]) -> Part:
    """Take the mark of being inferred off some fields."""
    return replace(part, inferred=tuple(name for name in part.inferred if name not in fields))


def corrected(old: Part, new: Part) -> Part:
    """Take the mark of being inferred off the fields that someone has changed."""
    changed = [name for name in new.inferred if getattr(old, name, 0) != getattr(new, name, 0)]
    return confirmed(new, changed)
