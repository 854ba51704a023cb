"""Trainrun categories."""

import re

from trainpath.engine.formats.inference import RawCategory
from trainpath.engine.formats.records import Record

# The file only names the colours of the editor's standard categories; these stand in for them.
_STANDARD = {
    "EC": ("intercity", "#A3195B"),
    "IC": ("intercity", "#D62828"),
    "IR": ("intercity", "#0072B2"),
    "RE": ("regional", "#00875A"),
    "S": ("regional", "#767676"),
    "GEX": ("freight", "#6F42C1"),
    "G": ("freight", "#8C564B"),
}
_FREIGHT = re.compile("güter|gueter|freight|goods|cargo|fret|merci", re.IGNORECASE)


def category_name(category: Record) -> str:
    """The name that a category's trains go by, such as IC."""
    return category.text("shortName") or category.text("name")


def read_categories(metadata: Record) -> tuple[RawCategory, ...]:
    """Read the file's categories, each with its colour and the built-in one that it is like."""
    colours = {c.text("colorRef"): c.text("color") for c in metadata.records("netzgrafikColors")}
    categories = []
    for category in metadata.records("trainrunCategories"):
        name, reference = category_name(category), category.text("colorRef")
        like = _STANDARD[name][0] if name in _STANDARD else None
        stand_in = _STANDARD[reference][1] if reference in _STANDARD else None
        categories.append(
            RawCategory(
                id=name,
                like="freight" if _FREIGHT.search(category.text("name")) else like,
                colour=colours.get(reference, stand_in),
            )
        )
    return tuple(categories)
