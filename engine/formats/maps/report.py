"""What a map changes, what outranks it, and what is not on it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import Section, Station
from trainpath.engine.model.line_profile import LineProfile
from trainpath.engine.model.names import counted

Topic = Literal[
    "length", "speed", "line tracks", "signals", "headway", "crossing interval",
    "station tracks", "loop length", "crossover", "reversal",
]  # fmt: skip
# The fields behind each topic.
SECTION_FIELDS: dict[Topic, tuple[str, ...]] = {
    "length": ("length_km",),
    "speed": ("speed_kmh", "speed_limits", "speed_limits_back"),
    "line tracks": ("tracks",),
    "signals": ("signals_km", "signals_back_km"),
    "headway": ("headway_s",),
    "crossing interval": ("crossing_s",),
}
STATION_FIELDS: dict[Topic, tuple[str, ...]] = {
    "station tracks": ("tracks",),
    "loop length": ("loop_length_m",),
    "crossover": ("crossover",),
    "reversal": ("dead_end", "same_side"),
}
_MOST_NAMED = 3


class MapChange(NamedTuple):
    """One fact about a station or a section, in words."""

    place: str
    what: Topic
    before: str
    after: str
    on_map: str
    outranked_by: Literal["", "stated", "trains"] = ""
    why: str = ""


class Miss(NamedTuple):
    kind: Literal["station", "section"]
    place: str
    why: str


@dataclass(frozen=True, kw_only=True)
class MapReport:
    name: str  # of the map's file
    stations: int
    sections: int
    changes: tuple[MapChange, ...]
    misses: tuple[Miss, ...]
    remarks: tuple[str, ...] = ()

    @property
    def stations_matched(self) -> int:
        return self.stations - sum(miss.kind == "station" for miss in self.misses)

    @property
    def sections_matched(self) -> int:
        return self.sections - sum(miss.kind == "section" for miss in self.misses)

    @property
    def taken(self) -> list[MapChange]:
        return [change for change in self.changes if not change.outranked_by]

    @property
    def outranked(self) -> list[MapChange]:
        """By the trains first, which is the more telling."""
        return [c for by in ("trains", "stated") for c in self.changes if c.outranked_by == by]

    @property
    def headline(self) -> str:
        return (
            f"The map {self.name} matches {self.stations_matched:,} of "
            f"{counted(self.stations, 'station')} and {self.sections_matched:,} of "
            f"{counted(self.sections, 'section')}."
        )

    def notes(self) -> Iterator[str]:
        """The sum of it, to be kept with the timetable."""
        yield self.headline
        changed = Counter(each.what for each in self.changes if each.after != each.before)
        yield f"The map changes {_tally(changed)}." if changed else "The map changes no figure."
        if beaten := [each for each in self.changes if each.outranked_by == "trains"]:
            cases = (f"{c.place}, {c.what} {c.on_map}: {c.why}" for c in beaten[:_MOST_NAMED])
            tally = _tally(Counter(each.what for each in beaten))
            yield f"Published trains outrank the map on {tally}. {'; '.join(cases)}."
        if stated := Counter(each.what for each in self.changes if each.outranked_by == "stated"):
            yield (
                f"What is stated stays, though the map differs on {_tally(stated)}. "
                "To take the map's, set “The map replaces” to “Stated figures too”."
            )
        if lost := [miss for miss in self.misses if miss.kind == "section"]:
            cases = (f"{miss.place}: {miss.why}" for miss in lost[:_MOST_NAMED])
            yield f"Not on the map: {counted(len(lost), 'section')}. {'; '.join(cases)}."
        yield from self.remarks


def _tally(counts: Counter[Topic]) -> str:
    return ", ".join(
        f"{topic} ({counted(counts[topic], noun)})"
        for noun, topics in (("section", SECTION_FIELDS), ("station", STATION_FIELDS))
        for topic in topics
        if counts[topic]
    )


def section_text(section: Section, topic: Topic) -> str:
    """A section's figure on one topic, as the report words it."""
    match topic:
        case "length":
            return f"{section.length_km:.3f} km"
        case "speed":
            profile = LineProfile.of(section)
            speeds = [kmh for _, kmh in (*profile.limits, *profile.limits_back)]
            return " to ".join(f"{kmh:g}" for kmh in sorted({min(speeds), max(speeds)})) + " km/h"
        case "line tracks":
            return str(section.tracks)
        case "signals":
            counts = len(section.signals_km), len(section.signals_back_km)
            return f"{counts[0]} forward, {counts[1]} back" if any(counts) else "none"
        case "headway":
            return f"{section.headway_s} s"
        case _:
            return f"{section.crossing_s} s"


def station_text(station: Station, topic: Topic, names: dict[str, str]) -> str:
    """A station's figure on one topic, as the report words it. `names` are by station id."""
    match topic:
        case "station tracks":
            return str(station.tracks)
        case "loop length":
            return "any" if station.loop_length_m is None else f"{station.loop_length_m:.0f} m"
        case "crossover":
            return {None: "not known", True: "yes", False: "no"}[station.crossover]
        case _:
            pairs = sorted(
                " / ".join(sorted(names.get(s, s) for s in p)) for p in station.same_side
            )
            return "dead end" if station.dead_end else some_of(pairs) or "none"
