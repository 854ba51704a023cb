"""What an import inferred, in plain sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence

from trainpath.engine.formats.inference.plan import Journey, SectionPlan
from trainpath.engine.formats.wording import counted
from trainpath.engine.model import Timetable, format_duration


def describe(
    timetable: Timetable, plans: Sequence[SectionPlan], journeys: Sequence[Journey]
) -> Iterator[str]:
    today = [journey for journey in journeys if journey.run.day == 0]
    yield from _lengths(plans)
    yield from _estimates(today)
    yield from _infrastructure(timetable)
    if guessed := Counter(j.category for j in today if j.run.category is None):
        kinds = ", ".join(f"{count:,} {category}" for category, count in guessed.most_common())
        yield f"Categories are guessed from names, stops and speeds: {kinds}."
    yield "Rolling stock is the usual one for each category, and all sections are taken as level."
    if timetable.inherited:
        involved = {train for conflict in timetable.inherited for train, _ in conflict.calls}
        affected = sum(journey.run.id in involved for journey in today)
        yield (
            f"Inherited: {counted(len(timetable.inherited), 'conflict')} among the published "
            f"times, involving {affected:,} of the day's {counted(len(today), 'train')}."
        )


def _lengths(plans: Sequence[SectionPlan]) -> Iterator[str]:
    sources = Counter(plan.length_source for plan in plans)
    if count := sources["coordinates"]:
        yield f"Lengths of {counted(count, 'section')} are estimated from station coordinates."
    if count := sources["time"]:
        yield (
            f"Lengths of {counted(count, 'section')} are guessed from running times, for want of "
            "a believable distance."
        )


def _estimates(journeys: Sequence[Journey]) -> Iterator[str]:
    missing = [len(j.pattern.calls) - len(j.pattern.timed) for j in journeys]
    if any(missing):
        trains = counted(sum(map(bool, missing)), "train")
        yield (
            f"Estimated {counted(sum(missing), 'time')} of {trains}, at stations that they skip "
            "or list without a time."
        )


def _infrastructure(timetable: Timetable) -> Iterator[str]:
    sections, stations = timetable.network.sections, timetable.network.stations
    if tracks := Counter(min(3, s.tracks) for s in sections if "tracks" in s.inferred):
        words = {1: "single", 2: "double", 3: "with three or more tracks"}
        kinds = ", ".join(f"{counted(tracks[n], 'section')} {words[n]}" for n in sorted(tracks))
        yield f"Line tracks are inferred from where trains meet and overtake: {kinds}."
    if guessed := [station for station in stations if "tracks" in station.inferred]:
        around = timetable.network.sections_at
        loops = sum(s.tracks > max(line.tracks for line in around[s.id].values()) for s in guessed)
        yield (
            "Station tracks are inferred from the trains that are there together: "
            f"{loops:,} of {counted(len(guessed), 'station')} with more tracks than the line."
        )
    if headways_s := [s.headway_s for s in sections if "headway_s" in s.inferred]:
        span = _span(format_duration(min(headways_s)), format_duration(max(headways_s)))
        yield f"Headways are inferred from how closely trains follow: {span}."
    if speeds_kmh := [s.speed_kmh for s in sections if "speed_kmh" in s.inferred]:
        span = _span(f"{min(speeds_kmh):g}", f"{max(speeds_kmh):g}")
        yield f"Line speeds are inferred from the quickest trains: {span} km/h."


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"
