"""A category for each train, and stock for the kinds of railway that the defaults lack."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from trainpath.engine.formats.inference.plan import Journey, Pattern
from trainpath.engine.formats.inference.raw import RawCategory
from trainpath.engine.model import Category, DavisResistance, RollingStock, fold
from trainpath.engine.model.defaults import default_categories, default_stock

# Round, made-up figures, like the defaults.
_METRO = RollingStock(
    id="metro",
    mass_t=220,
    length_m=140,
    top_speed_kmh=100,
    slowest_kmh=20,
    power_kw=3200,
    start_s=12,
    stop_s=10,
    braking_ms2=1.0,
    rotating_mass=0.09,
    cost_per_hour=250,
    resistance=DavisResistance(a=1.6, b=0.01, c=0.0004, regeneration=0.5),
)
_TRAM = replace(
    _METRO,
    id="tram",
    mass_t=55,
    length_m=35,
    top_speed_kmh=70,
    slowest_kmh=10,
    power_kw=600,
    start_s=8,
    stop_s=7,
    cost_per_hour=100,
)
_HIGH_SPEED = RollingStock(
    id="high-speed",
    mass_t=450,
    length_m=200,
    top_speed_kmh=300,
    slowest_kmh=60,
    power_kw=9000,
    start_s=100,
    stop_s=60,
    cost_per_hour=1500,
    resistance=DavisResistance(a=0.8, b=0.005, c=0.00012, regeneration=0.4),
)
FURTHER = {
    stock.id: (
        stock,
        Category(
            id=stock.id,
            stock=stock.id,
            passenger=True,
            lateness_per_min=lateness_per_min,
            colour=colour,
            line_weight=line_weight,
            passengers=passengers,
            late_s=late_s,
            peak_late_s=peak_late_s,
        ),
    )
    for stock, lateness_per_min, colour, line_weight, passengers, late_s, peak_late_s in (
        (_METRO, 6, "#56B4E9", 1, 400, 120, 60),
        (_TRAM, 2, "#E69F00", 1, 80, 120, 60),
        (_HIGH_SPEED, 30, "#882255", 2, 400, 180, 180),
    )
}
_CROWD = 100  # trains
_WORDS = {
    "freight": re.compile(r"\b(freight|goods|cargo|fret)"),
    "light-engine": re.compile(r"\blight.(engine|loco)"),
    "high-speed": re.compile(r"\b(high.?speed|tgv|ice)(\b|\d)"),
    "intercity": re.compile(r"\b(inter.?city|express|ic|ec)(\b|\d)"),
}
# In a file's comments and in its names for stock.
_REMARKS = {
    "light-engine": re.compile(r"\b(light.(engine|loco)|lokzug|lokfahrt)|^(lz|tfzf)(\b|\d)"),
    "freight": re.compile(
        r"(freight|cargo|gue?terzug|goederentrein)|\b(goods|fret|gue?ter|goederen|barang|parcels?)\b"
        r"|^(gz|ng|dg|sg|ug|gag)(\b|\d)"
    ),
}


def assign_categories(
    journeys: Sequence[Journey], stated: Sequence[RawCategory] = ()
) -> tuple[tuple[Category, ...], tuple[RollingStock, ...]]:
    """Set every journey's category. Returns the defaults and whatever else is needed."""
    votes: dict[object, Counter[str]] = defaultdict(Counter)
    guesses: dict[Pattern, str] = {}
    unstated = [journey for journey in journeys if journey.run.category is None]
    for journey in unstated:
        if journey.pattern not in guesses:
            guesses[journey.pattern] = _by_stops(journey.pattern, bool(journey.run.service))
        guess = _by_words(journey.run.name) or guesses[journey.pattern]
        votes[journey.run.service or journey][guess] += 1
    for journey in journeys:
        journey.category = (
            journey.run.category or votes[journey.run.service or journey].most_common(1)[0][0]
        )

    categories = {category.id: category for category in default_categories()}
    stock = {item.id: item for item in default_stock()}
    built_in, own = dict(categories), {category.id: category for category in stated}
    patterns: dict[str, Counter[Pattern]] = defaultdict(Counter)
    for journey in journeys:
        patterns[journey.category][journey.pattern] += 1
    for name, usual in patterns.items():
        known = own.get(name) or RawCategory(id=name)
        kinds = (kind for kind in (known.like, name) if kind in built_in or kind in FURTHER)
        like = next(kinds, None) or _by_words(name) or _by_stops(usual.most_common(1)[0][0], True)
        if like in FURTHER:
            stock[like] = FURTHER[like][0]
        model = FURTHER[like][1] if like in FURTHER else built_in[like]
        # A heavy line sets trains off from the rest; if most have one, it only crowds the diagram.
        if 2 * usual.total() > len(journeys) > _CROWD:
            model = replace(model, line_weight=1)
        is_colour = known.colour is not None and re.fullmatch("#[0-9a-fA-F]{6}", known.colour)
        categories[name] = replace(
            model, id=name, colour=is_colour[0] if is_colour else model.colour
        )
    return tuple(categories.values()), tuple(stock.values())


def kind_named(*texts: str) -> str | None:
    """The built-in category without passengers that one of these texts names."""
    folded = [fold(text[:200]) for text in texts]
    return next((kind for kind, words in _REMARKS.items() if any(map(words.search, folded))), None)


def _by_words(text: str) -> str | None:
    folded = fold(text)
    return next((kind for kind, words in _WORDS.items() if words.search(folded)), None)


def _by_stops(pattern: Pattern, passenger: bool) -> str:
    calls = pattern.calls
    length_km = sum(section.length_km for section in pattern.sections)
    stops = sum(call.stop for call in calls[1:-1])
    spacing_km = length_km / (stops + 1)
    hours = ((calls[-1].arrival_s or 0) - (calls[0].departure_s or 0) + 60) / 3600
    if length_km > 50 and length_km / hours > 160:
        return "high-speed"
    # Where lengths are guessed from times, so is the speed, and it says nothing.
    measured = all(section.length_source != "time" for section in pattern.sections)
    if (
        not passenger
        and measured
        and not stops
        and len(calls) > 4
        and length_km / hours < 80
        and hours > 0.5
    ):
        return "freight"
    passes_most = 2 * stops < len(calls) - 2
    return "intercity" if spacing_km >= (8 if passes_most else 25) else "regional"
