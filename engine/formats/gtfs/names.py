"""Names that people know trains by."""

from collections import Counter
from collections.abc import Sequence

from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.model import format_time

# A longer trip_id is a database key, not a train number.
_LONGEST_ID = 24


def name_trains(departures: Sequence[tuple[Trip, int, bool]]) -> list[str]:
    """A name of its own for each of a day's trains: its trip, its start, whether it repeats."""
    # Counted by start, since some feeds list one train many times over.
    starts = {(trip.short_name, start_s) for trip, start_s, _ in departures}
    sharing = Counter(short_name for short_name, _ in starts)
    names = [
        _name(trip, start_s, repeats, sharing[trip.short_name])
        for trip, start_s, repeats in departures
    ]
    kinds = {(n, start_s, t.headsign) for n, (t, start_s, _) in zip(names, departures, strict=True)}
    counts = Counter(name for name, _, _ in kinds)
    copies: Counter[str] = Counter()
    taken: set[str] = set()
    for index, (name, (trip, start_s, repeats)) in enumerate(zip(names, departures, strict=True)):
        if trip.route.ours and trip.short_name and not repeats:
            continue
        if counts[name] > 1:
            clock = format_time(start_s, seconds=False)
            name = f"{name} to {trip.headsign}" if clock in name and trip.headsign else name
            name = name if clock in name else f"{name} {clock}"
        names[index] = name
        while names[index] in taken:
            copies[name] += 1
            names[index] = f"{name} ({copies[name] + 1})"
        taken.add(names[index])
    return names


def _name(trip: Trip, start_s: int, repeats: bool, sharing: int) -> str:
    if trip.route.ours and trip.short_name and not repeats:
        return trip.short_name
    numbered = any(letter.isdigit() for letter in trip.short_name)
    if trip.short_name and not repeats and sharing <= (3 if numbered else 1):
        return trip.short_name
    if repeats or len(trip.id) > _LONGEST_ID:
        return f"{trip.short_name or trip.route.name} {format_time(start_s, seconds=False)}"
    # A short name that many trips share is the kind of train, and the id its number.
    return f"{trip.short_name} {trip.id}".strip()
