"""What an import inferred, in plain sentences."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from trainpath.engine.formats.inference.plan import Journey, SectionPlan
from trainpath.engine.formats.inference.raw import RawRun
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import Timetable, format_duration, format_time
from trainpath.engine.model.names import counted


def describe(
    timetable: Timetable,
    plans: Sequence[SectionPlan],
    journeys: Sequence[Journey],
    twins: Mapping[str, Sequence[RawRun]],
    unplaced: Sequence[str],
) -> Iterator[str]:
    """Tell the user what was inferred. At `unplaced` stations a meeting is left as a conflict."""
    today = [journey for journey in journeys if journey.run.day == 0]
    if timetable.known_s and (neighbours := len(journeys) - len(today)):
        span = " to ".join(format_time(time_s, seconds=False) for time_s in timetable.known_s)
        yield f"Added {counted(neighbours, 'train')} of the days around it, to cover {span}."
    yield from _lengths(plans)
    yield from _estimates(today)
    yield from _infrastructure(timetable)
    if unplaced:
        yield (
            f"Trains must meet near {some_of(timetable.network.station(s).name for s in unplaced)}"
            ", but only estimated times say where. No loop is assumed, so each is a conflict."
        )
    yield from _turnrounds(timetable)
    if guessed := Counter(j.category for j in today if j.run.category is None):
        kinds = ", ".join(f"{count:,} {category}" for category, count in guessed.most_common())
        yield f"Categories are guessed from names, stops and speeds: {kinds}."
    yield "Rolling stock is the usual one for each category, and all sections are taken as level."
    if fitted := [stock.id for stock in timetable.stock if stock.inferred]:
        yield f"Top speed and acceleration are fitted to the published times: {some_of(fitted)}."
    yield from _conflicts(timetable, twins)


def _turnrounds(timetable: Timetable) -> Iterator[str]:
    today = [link for link in timetable.links if timetable.train(link.from_train).day == 0]
    if guessed := sum(link.guessed for link in today):
        yield (
            f"Guessed {counted(guessed, 'turnround')}, where a train ends and a like one soon goes "
            "back. Their stock holds a station track. To guess none, import with “Turnrounds” "
            "set to “Only those in the file”."
        )
    if stabled := sum(link.stabled for link in today):
        yield (
            f"The stock of {counted(stabled, 'turnround')} is taken to be stabled, as it stands "
            "for two hours or more, or the station has no track for it."
        )


def _conflicts(timetable: Timetable, twins: Mapping[str, Sequence[RawRun]]) -> Iterator[str]:
    if twins:
        repeats = counted(sum(map(len, twins.values())), "train")
        yield (
            f"The file repeats {some_of(timetable.train(first).name for first in twins)} as "
            f"{repeats} more with the very same stations and times. Each repeat is kept, and "
            "conflicts with the others."
        )
    if timetable.inherited:
        involved = {train for conflict in timetable.inherited for train, _ in conflict.calls}
        today = [train for train in timetable.trains if train.day == 0]
        affected = [train.name for train in today if train.id in involved]
        yield (
            f"Inherited {counted(len(timetable.inherited), 'conflict')} that no believable "
            f"infrastructure explains, involving {len(affected):,} of the day's "
            f"{counted(len(today), 'train')}{': ' if affected else ''}{some_of(affected)}."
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
    if dead_ends := [station.name for station in stations if "dead_end" in station.inferred]:
        yield f"Taken as dead ends, where every train must reverse: {some_of(dead_ends)}."
    if forks := sum("same_side" in station.inferred for station in stations):
        yield f"At {counted(forks, 'junction')}, a train between two of the lines must reverse."
    if crossovers := [station.name for station in stations if "crossover" in station.inferred]:
        yield f"Crossovers are inferred where trains turn or change track: {some_of(crossovers)}."
    if headways_s := [s.headway_s for s in sections if "headway_s" in s.inferred]:
        span = _span(format_duration(min(headways_s)), format_duration(max(headways_s)))
        yield f"Headways are inferred from how closely trains follow: {span}."
    if speeds_kmh := [s.speed_kmh for s in sections if "speed_kmh" in s.inferred]:
        span = _span(f"{min(speeds_kmh):g}", f"{max(speeds_kmh):g}")
        yield f"Line speeds are inferred from the quickest trains: {span} km/h."


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"
