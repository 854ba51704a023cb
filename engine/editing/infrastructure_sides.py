"""Keeping the sides of stations, and the signals of sections, true to a line that is changed."""

from collections.abc import Mapping
from dataclasses import replace

from trainpath.engine.model import InputError, Network, Section, Station

Signals = tuple[tuple[float, ...], tuple[float, ...]]  # forward and back, by km from one end


def with_neighbours(network: Network, changes: Mapping[tuple[str, str], str | None]) -> Network:
    """Rename the neighbours on stations' sides. `changes` is by station and former neighbour."""

    def changed(station: Station) -> Station:
        pairs = ([changes.get((station.id, s), s) for s in pair] for pair in station.same_side)
        kept = tuple((one, other) for one, other in pairs if one and other)
        return station if kept == station.same_side else replace(station, same_side=kept)

    return replace(network, stations=tuple(map(changed, network.stations)))


def require_sides(network: Network, station: Station) -> None:
    """Raise `InputError` unless each pair on one side is of two of its neighbours."""
    for one, other in station.same_side:
        for neighbour in one, other:
            if neighbour not in network.sections_at[station.id]:
                name = network.place_name(neighbour)
                raise InputError(f"{name} is not next to {station.name}, so it is on neither side.")
        if one == other:
            raise InputError(f"{station.name}: name two different neighbours for one side.")


def without_signals(section: Section) -> Section:
    """The section with no block signals in either direction."""
    return replace(section, signals_km=(), signals_back_km=())


def _signals_from(section: Section, station: str) -> Signals:
    """The signals for trains that enter at that end and that leave there, counted from it."""
    if station == section.start:
        return section.signals_km, section.signals_back_km
    return _turned((section.signals_km, section.signals_back_km), section.length_km)


def with_signals(section: Section, station: str, signals: Signals) -> Section:
    """Give a section its signals, counted from one of its ends."""
    length_km = section.length_km
    forward, back = (
        tuple(sorted({min(length_km, max(0.0, round(km, 6))) for km in way}))
        for way in (signals if station == section.start else _turned(signals, length_km))
    )
    return replace(section, signals_km=forward, signals_back_km=back)


def signals_between(whole: Section, from_km: float, to_km: float) -> Signals:
    """The signals of a part of a section. A direction that gets none there is one block."""

    def part(signals_km: tuple[float, ...], entry_km: float) -> tuple[float, ...]:
        inside = tuple(km - from_km for km in signals_km if from_km <= km <= to_km)
        return inside or (entry_km,) * bool(signals_km)

    return part(whole.signals_km, 0.0), part(whole.signals_back_km, to_km - from_km)


def signals_over(first: Section, station: str, second: Section) -> Signals:
    """The signals of two sections joined, from the first's far end, less the station's own."""
    start = first.end if first.start == station else first.start
    at_km, near, far = first.length_km, _signals_from(first, start), _signals_from(second, station)

    def joined(way: int) -> tuple[float, ...]:
        return (*(km for km in near[way] if km < at_km), *(at_km + km for km in far[way] if km))

    return joined(0), joined(1)


def _turned(signals: Signals, length_km: float) -> Signals:
    forward, back = (tuple(sorted(round(length_km - km, 6) for km in way)) for way in signals)
    return back, forward
