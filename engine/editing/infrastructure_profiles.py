"""Giving sections their limits and gradients, one by one or from a path along several."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.editing.confirming import confirmed
from trainpath.engine.editing.infrastructure_figures import change_sections
from trainpath.engine.model import InputError, Section, Timetable
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.line_profile import LineProfile, has_profile, moved_km

# A path that is further from the line's length than this share is of some other line.
_MOST_STRETCH = 0.1


def with_length(section: Section, length_km: float) -> Section:
    """The section at another length, over which its profile and signals are stretched."""
    bare = replace(section, speed_limits=(), speed_limits_back=None, gradients=())
    require_range(
        f"Section {section.start} – {section.end}", "the length in km", length_km, 0, 10_000
    )
    resized = replace(
        bare,
        length_km=length_km,
        signals_km=moved_km(section.signals_km, section.length_km, length_km),
        signals_back_km=moved_km(section.signals_back_km, section.length_km, length_km),
    )
    if not has_profile(section):
        return resized
    return LineProfile.of(section).stretched(length_km).on(resized)


def lay_profile(
    timetable: Timetable, stations: Sequence[str], profile: LineProfile, *, resize: bool = False
) -> Timetable:
    """Share out a profile that runs from the first of these stations to the last.

    It is stretched to fit the sections; with `resize`, they are stretched to fit it.
    """
    network = timetable.network
    places_km = network.distances_km(tuple(stations))
    line_km, place = places_km[-1], network.place_name(stations[0], stations[-1])
    if len(set(stations)) < len(stations):
        raise InputError(f"{place} passes a station twice, so it cannot take one profile.")
    if not resize and abs(profile.length_km - line_km) > _MOST_STRETCH * line_km:
        raise InputError(
            f"The path is {profile.length_km:g} km long, and {place} {line_km:g} km. Select the "
            "sections that it covers, or let the line take the path's length."
        )
    if not resize:
        profile = profile.stretched(line_km)
    elif line_km:
        moved_km = (round(km * profile.length_km / line_km, 3) for km in places_km[:-1])
        places_km = [*(min(km, profile.length_km) for km in moved_km), profile.length_km]
    elif len(stations) == 2:
        places_km = [0.0, profile.length_km]
    else:
        raise InputError(f"{place} has no length, so its stations have no place on the path.")
    sections = []
    for (here, there), span_km in zip(pairwise(stations), pairwise(places_km), strict=True):
        section, part = network.section(here, there), profile.between(*span_km)
        part = part if resize else part.stretched(section.length_km)
        if part != (was := LineProfile.of(section, here)):
            stated = ["speed_kmh"] * (part.tables[:2] != was.tables[:2])
            sections.append(confirmed(part.on(section, here), stated))
    return change_sections(timetable, sections) if sections else timetable
