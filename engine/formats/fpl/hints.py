"""The format has no categories, but names, comments and colours hint at them."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from trainpath.engine.formats.fpl.trains import Working
from trainpath.engine.model import fold

_WORDS = {
    "light-engine": re.compile(r"\b(light.(engine|loco)|lokzug|lokfahrt)|^(lz|tfzf)(\b|\d)"),
    "freight": re.compile(
        r"(freight|cargo|gue?terzug|goederentrein)|\b(goods|fret|gue?ter|goederen|barang|parcels?)\b"
        r"|^(gz|ng|dg|sg|ug|gag)(\b|\d)"
    ),
}
_UNTOUCHED = ("", "schwarz", "black", "#000000")


def kind_named(*texts: str) -> str | None:
    """The built-in category without passengers that one of these texts names."""
    folded = [fold(text[:200]) for text in texts]
    return next((kind for kind, words in _WORDS.items() if any(map(words.search, folded))), None)


def categories_and_services(workings: Sequence[Working]) -> list[tuple[str | None, str]]:
    """For each train its category if it is told, and the service whose guess it shares."""
    kinds = [kind_named(working.comment, working.name) for working in workings]
    by_colour: dict[str, Counter[str | None]] = defaultdict(Counter)
    for working, kind in zip(workings, kinds, strict=True):
        by_colour[working.colour][kind] += 1
    marks_freight = "freight" in kinds
    hints = []
    for position, (working, kind) in enumerate(zip(workings, kinds, strict=True)):
        if len(by_colour) > 1 and working.colour not in _UNTOUCHED:
            hints.append((kind or by_colour[working.colour].most_common(1)[0][0], working.colour))
        else:
            # Where freight trains are marked, a slow train without stops is not one.
            hints.append((kind, str(position) if marks_freight else ""))
    return hints
