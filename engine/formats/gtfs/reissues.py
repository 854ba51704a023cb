"""Trains that a feed lists several times, as when a service was issued anew and never withdrawn."""

from collections.abc import Sequence

from trainpath.engine.formats.gtfs.days import DatedTrip
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model.names import counted

_WAYS = {"keep": "Keep every copy", "merge": "Keep one of each"}


def settle_reissues(
    workings: Sequence[DatedTrip], options: ReadOptions, notes: list[str]
) -> dict[str, DatedTrip]:
    """Keep or merge trains that are listed twice. Gives by id the working that is read for it."""
    firsts: dict[object, DatedTrip] = {}
    originals = {working.id: firsts.setdefault(_train(working), working) for working in workings}
    copied = [originals[w.id] for w in workings if w.day == 0 and originals[w.id] is not w]
    offer = copied or "copies" in options.choices
    merge = offer and options.choose("copies", "Trains listed twice", _WAYS, "keep") == "merge"
    if copied:
        names = [working.name for working in copied]
        outcome = (
            "Only the first was read."
            if merge
            else "To read each once, set “Trains listed twice” to “Keep one of each”."
        )
        notes.append(
            f"The day has {counted(len(copied), 'further trip')} for {some_of(names)}, with "
            f"the same route, number, stops and start under another trip_id. {outcome}"
        )
    # Copies on other days add nothing.
    return {w.id: originals[w.id] if merge or w.day else w for w in workings}


def _train(working: DatedTrip) -> object:
    trip, course = working.trip, working.course
    # A train's number tells it, even if one issue has other times on the way.
    mark = trip.short_name or id(course.times_s)
    return trip.route.id, mark, course.way.stations, working.day, working.start_s
