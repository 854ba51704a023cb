"""The limits and gradients of a piece of line, to be cut, joined, stretched and turned round."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace

from trainpath.engine.model.curves import Curve
from trainpath.engine.model.network import Section

NO_LIMIT = math.inf


@dataclass(frozen=True)
class LineProfile:
    """Each table lists changes by km from the start, and its first is at km 0."""

    length_km: float
    limits: Curve = ((0.0, NO_LIMIT),)
    limits_back: Curve = ((0.0, NO_LIMIT),)
    gradients: Curve = ((0.0, 0.0),)  # positive climbs forward

    @classmethod
    def of(cls, section: Section, station: str | None = None) -> "LineProfile":
        """What binds trains on a section, counted from one of its ends: by default, its start."""
        top_kmh, length_km, back = section.speed_kmh, section.length_km, section.speed_limits_back

        def in_force(limits: Curve) -> Curve:
            capped = ((km, min(kmh, top_kmh)) for km, kmh in limits)
            return tidied([(0.0, top_kmh), *capped], length_km)

        forward = cls(
            length_km,
            in_force(section.speed_limits),
            in_force(section.speed_limits if back is None else back),
            tidied([(0.0, section.gradient_permille), *section.gradients], length_km),
        )
        return forward if station in (None, section.start) else forward.turned()

    @classmethod
    def joined(cls, parts: Iterable["LineProfile"]) -> "LineProfile":
        """One after the other."""
        tables: tuple[list[tuple[float, float]], ...] = [], [], []
        length_km = 0.0
        for part in parts:
            for table, own in zip(tables, part.tables, strict=True):
                table += ((length_km + km, value) for km, value in own)
            length_km = round(length_km + part.length_km, 6)
        return cls(length_km, *(tidied(table, length_km) for table in tables))

    @property
    def tables(self) -> tuple[Curve, Curve, Curve]:
        return self.limits, self.limits_back, self.gradients

    @property
    def top_kmh(self) -> float | None:
        """The highest limit that is stated."""
        stated = (kmh for _, kmh in (*self.limits, *self.limits_back) if kmh != NO_LIMIT)
        return max(stated, default=None)

    def between(self, from_km: float, to_km: float) -> "LineProfile":
        """A part of it, turned round if `to_km` comes first."""
        low_km, high_km = sorted((from_km, to_km))
        tables = (part_of(table, low_km, high_km) for table in self.tables)
        part = LineProfile(round(high_km - low_km, 6), *tables)
        return part if from_km <= to_km else part.turned()

    def turned(self) -> "LineProfile":
        """As seen from the other end."""
        falls = tuple((km, 0.0 - permille) for km, permille in self.gradients)
        tables = self.limits_back, self.limits, falls
        return LineProfile(self.length_km, *(mirrored(t, self.length_km) for t in tables))

    def stretched(self, length_km: float) -> "LineProfile":
        """Each change keeps its share of the way."""
        scale = length_km / self.length_km if self.length_km else 1.0
        tables = ([(scale * km, value) for km, value in table] for table in self.tables)
        return LineProfile(length_km, *(tidied(table, length_km) for table in tables))

    def on(self, section: Section, station: str | None = None) -> Section:
        """The section with this length and profile, counted from one of its ends.

        What never changes is a plain figure and no table. `NO_LIMIT` is the section's own speed.
        Its signals keep their share of the way.
        """
        own = self if station in (None, section.start) else self.turned()
        limits, back = (
            tidied([(km, section.speed_kmh if v == NO_LIMIT else v) for km, v in t], own.length_km)
            for t in (own.limits, own.limits_back)
        )
        top_kmh, even = max(kmh for _, kmh in (*limits, *back)), len(own.gradients) == 1
        plain = ((0.0, top_kmh),)
        return replace(
            section,
            length_km=own.length_km,
            signals_km=moved_km(section.signals_km, section.length_km, own.length_km),
            signals_back_km=moved_km(section.signals_back_km, section.length_km, own.length_km),
            speed_kmh=top_kmh,
            speed_limits=() if limits == plain else limits,
            speed_limits_back=None if back == limits else () if back == plain else back,
            gradient_permille=own.gradients[0][1] if even else 0.0,
            gradients=() if even else own.gradients,
        )


def has_profile(section: Section) -> bool:
    """Whether any of a section's limits or gradients is given as a table."""
    return bool(section.speed_limits or section.speed_limits_back or section.gradients)


def moved_km(places_km: tuple[float, ...], from_km: float, to_km: float) -> tuple[float, ...]:
    """Places along a section whose length changes from one figure to another."""
    if from_km == to_km:
        return places_km
    scale = to_km / from_km if from_km else 0.0
    return tuple(dict.fromkeys(min(to_km, round(km * scale, 6)) for km in places_km))


def tidied(changes: Iterable[tuple[float, float]], length_km: float) -> Curve:
    """A table of changes to the millimetre, less those that hold for no distance or do nothing."""
    by_km = {round(km, 6) + 0.0: value for km, value in changes}
    kept: list[tuple[float, float]] = []
    for km, value in by_km.items():
        if not kept or (km < length_km and value != kept[-1][1]):
            kept.append((km, value))
    return tuple(kept)


def part_of(changes: Curve, from_km: float, to_km: float) -> Curve:
    """The changes between two places, counted from the first."""
    first = max(0, bisect_right(changes, from_km, key=lambda change: change[0]) - 1)
    last = bisect_left(changes, to_km, key=lambda change: change[0])
    later = ((km - from_km, value) for km, value in changes[first + 1 : last])
    return tidied([(0.0, changes[first][1]), *later], round(to_km - from_km, 6))


def mirrored(changes: Curve, length_km: float) -> Curve:
    """The same values at the same places, counted from the other end."""
    ends_km = [*(km for km, _ in changes[1:]), length_km]
    pairs = zip(ends_km[::-1], changes[::-1], strict=True)
    return tidied([(length_km - end_km, value) for end_km, (_, value) in pairs], length_km)
