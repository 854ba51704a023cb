"""Values that several of railML's elements share."""

import re

from trainpath.engine.formats.markup import Element

_DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:(\d{1,9})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d*)?)S)?)?"
)


def duration_s(element: Element, key: str, default_s: int | None = None) -> int | None:
    """Read a duration such as PT90S. A negative one is not known."""
    text = element.get(key)
    if not text or text.startswith("-"):
        return None if text else default_s
    if (match := _DURATION.fullmatch(text)) is None:
        raise element.not_a(key, "a duration such as PT90S")
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return round(((days * 24 + hours) * 60 + minutes) * 60 + seconds)


def in_sequence(elements: list[Element]) -> list[Element]:
    """Put elements in running order: by their numbers if all have one, else as they are listed."""
    if all(element.get("sequence") for element in elements):
        return sorted(elements, key=lambda element: element.whole("sequence") or 0)
    return elements
