"""Taking the mark off what an import inferred, once someone has confirmed or corrected it."""

from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

from trainpath.engine.model import Category, RollingStock, Section, Station

Part = TypeVar("Part", Station, Section, RollingStock, Category)


def confirmed(part: Part, fields: Collection[str]) -> Part:
    """With those of its fields no longer marked as inferred."""
    return replace(part, inferred=tuple(name for name in part.inferred if name not in fields))


def corrected(old: Part, new: Part) -> Part:
    """The new one, with what has been changed no longer marked as inferred."""
    changed = [name for name in new.inferred if getattr(old, name, 0) != getattr(new, name, 0)]
    return confirmed(new, changed)
