"""Lengths and limits from the map, raised where the published trains cannot be keeping them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats.maps.draft import Draft
from trainpath.engine.formats.maps.published import ROUNDING_S, Ends, PublishedRun, quickest_runs
from trainpath.engine.model import DavisResistance, RollingStock, Section, format_duration
from trainpath.engine.model.line_profile import LineProfile, tidied
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches
from trainpath.engine.physics.traction import traction_of

# An import's stock is a guess, so only what no train could do counts against a map. This one is
# short, and starts and brakes at about 1 m/s² at any speed.
_LIVELIEST = RollingStock(
    id="liveliest",
    mass_t=100,
    length_m=25,
    top_speed_kmh=400,
    resistance=DavisResistance(a=0, b=0, c=0),
    tractive_effort=((0, 106),),
    braking_ms2=1.0,
    stop_s=0,
)
_SUPPLEMENT = 1.05
_STEP_KMH = 10
# A time that needs more than this many times the inferred speed is a misprint.
_MOST_FASTER = 1.3


def with_length(section: Section, length_km: float) -> Section:
    """Give a section another length. Whatever lies along it keeps its share of the way."""
    scale = length_km / section.length_km if section.length_km else 0.0
    bare = replace(section, signals_km=(), signals_back_km=())
    forward, back = (
        tuple(min(length_km, round(scale * km, 3)) for km in signals_km)
        for signals_km in (section.signals_km, section.signals_back_km)
    )
    stretched = LineProfile.of(section).stretched(length_km).on(bare)
    return replace(stretched, signals_km=forward, signals_back_km=back)


def with_limits(section: Section, mapped: LineProfile) -> Section:
    """Give a section the map's limits. In their gaps, its own speed holds."""
    fitted = mapped.stretched(section.length_km)
    return replace(fitted, gradients=LineProfile.of(section).gradients).on(section)


def raise_broken_limits(
    draft: Draft, mapped: set[Ends], has_short_cut: Callable[[tuple[str, ...]], bool]
) -> None:
    """Raise the map's limits where a published time could not be kept under them."""
    # Short ways first, since they tell best where the fault lies.
    for way, run in sorted(quickest_runs(draft.original).items(), key=lambda item: len(item[0])):
        route = [draft.ends(*pair) for pair in pairwise(way)]
        if mapped.isdisjoint(route):
            continue
        sections = {ends: draft.sections[ends] for ends in route}
        needed_s = _needed_s(draft, run, sections)
        # An import only guesses which stations a train passes between two calls.
        if needed_s <= run.taken_s + ROUNDING_S or has_short_cut(way):
            continue
        names = draft.original.network.place_name(way[0], way[-1])
        why = (
            f"{run.train} runs {names} in {format_duration(run.taken_s)}, and these limits allow "
            f"no less than {format_duration(round(needed_s))}"
        )
        suspects = [ends for ends in sections if ends in mapped]
        for ends, floor_kmh in _least_floors_kmh(draft, run, sections, suspects).items():
            # With nothing left of the map's limits, the inferred speed is the better figure.
            if floor_kmh > sections[ends].speed_kmh:
                floor_kmh = max(floor_kmh, draft.original.network.section(*ends).speed_kmh)
            draft.put_section(_raised(sections[ends], floor_kmh))
            draft.outrank(ends, "speed", why)


def _least_floors_kmh(
    draft: Draft, run: PublishedRun, sections: Mapping[Ends, Section], suspects: list[Ends]
) -> dict[Ends, float]:
    """The least that limits must be raised to for the run, on as few sections as will do."""

    def needed_s(raised: list[Ends], floor_kmh: float) -> float:
        changed = {ends: _raised(sections[ends], floor_kmh) for ends in raised}
        return _needed_s(draft, run, {**sections, **changed})

    def inferred_kmh(ends: Ends) -> float:
        old = draft.original.network.section(*ends)
        return old.speed_kmh * max(1.0, sections[ends].length_km / max(old.length_km, 0.1))

    most_kmh = min(400, round(_MOST_FASTER * max(map(inferred_kmh, suspects))))
    floors_kmh = range(2 * _STEP_KMH, most_kmh + _STEP_KMH, _STEP_KMH)
    for allowed_s in run.taken_s / _SUPPLEMENT, run.taken_s + ROUNDING_S:
        floor_kmh = next((kmh for kmh in floors_kmh if needed_s(suspects, kmh) <= allowed_s), None)
        if floor_kmh is not None:
            gains = {ends: needed_s([ends], floor_kmh) for ends in suspects}
            for ends in sorted(suspects, key=gains.__getitem__, reverse=True):
                others = [other for other in suspects if other != ends]
                if needed_s(others, floor_kmh) <= max(allowed_s, run.taken_s):
                    suspects = others
            return dict.fromkeys(suspects, float(floor_kmh))
    return {}


def _raised(section: Section, floor_kmh: float) -> Section:
    profile = LineProfile.of(section)
    limits, back = (
        tidied([(km, max(kmh, floor_kmh)) for km, kmh in table], section.length_km)
        for table in (profile.limits, profile.limits_back)
    )
    return replace(profile, limits=limits, limits_back=back).on(section)


def _needed_s(draft: Draft, run: PublishedRun, sections: Mapping[Ends, Section]) -> float:
    ways = tuple(sections[draft.ends(a, b)].pieces_from(a) for a, b in pairwise(run.way))
    stands = run.starts, *[False] * (len(run.way) - 2), run.stops
    (stretch,) = stretches(traction_of(_LIVELIEST), ways, stands)
    return sum(least_times_s(stretch))
