"""Stations, the sections between them, and corridors through that graph."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from trainpath.engine.model.conforming import conform
from trainpath.engine.model.curves import Curve, require_curve, value_at
from trainpath.engine.model.errors import InputError, require_range

LONGEST_HEADWAY_S = 3600

# A stretch of line along which nothing changes: its length in m, limit in km/h and gradient in ‰.
Piece = tuple[float, float, float]
_SHORTEST_M = 0.5  # so that two stations at one km still have a way between them


@dataclass(frozen=True, kw_only=True)
class Station:
    """A timing point. `tracks` counts main tracks and loops together.

    So a halt has 1 on single track and 2 on double track, and each further track is a loop.
    A train that comes and goes on the same side reverses. At a dead end all lines are on one side.
    """

    id: str
    name: str
    tracks: int = 2
    loop_length_m: float | None = None  # None: every train fits
    reoccupation_s: int = 30
    km: float | None = None  # a label only: distances come from the sections
    latitude: float | None = None
    longitude: float | None = None
    inferred: tuple[str, ...] = ()  # names of the fields that an import had to guess
    # Whether trains can change their line track here. None: not known; see `Network.is_plain_halt`.
    crossover: bool | None = None
    dead_end: bool = False
    same_side: tuple[tuple[str, str], ...] = ()  # pairs of neighbours, by id
    reversal_s: int | None = None  # the least stop to reverse; None: as is usual for the stock

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Station {self.name}"
        require_range(owner, "the number of tracks", self.tracks, 1, 500)
        require_range(owner, "the loop length in m", self.loop_length_m, 1, 100_000)
        require_range(owner, "the re-occupation gap in s", self.reoccupation_s, 1, 3600)
        require_range(owner, "the km", self.km, -100_000, 100_000)
        require_range(owner, "the time to reverse in s", self.reversal_s, 0, 86_400)
        if any(len(pair) != 2 for pair in self.same_side):
            raise InputError(f"{owner}: lines on the same side are given in pairs.")

    def reverses(self, before: str, after: str) -> bool:
        """Whether a train from one neighbour to another has to change direction here."""
        return (
            before == after
            or self.dead_end
            or (before, after) in self.same_side
            or (after, before) in self.same_side
        )


@dataclass(frozen=True, kw_only=True)
class PairHeadway:
    """The headway for one category of train behind another."""

    leader: str
    follower: str
    headway_s: int

    def __post_init__(self) -> None:
        conform(self)
        owner = f"{self.follower} behind {self.leader}"
        require_range(owner, "the headway in s", self.headway_s, 1, LONGEST_HEADWAY_S)


@dataclass(frozen=True, kw_only=True)
class Section:
    """The line between two neighbouring stations. Forward is from `start` to `end`.

    Tracks are numbered from 1. Odd ones run forward and even ones backward, except that the last
    of an odd number, such as the only one of a single line, is used both ways.

    The profile lists changes, each at a km from `start` and holding up to the next. Before the
    first, `speed_kmh` and `gradient_permille` hold; and no limit raises `speed_kmh`.
    """

    start: str
    end: str
    length_km: float
    tracks: int = 2
    speed_kmh: float = 160.0
    gradient_permille: float = 0.0  # positive climbs forward
    headway_s: int = 180
    pair_headways: tuple[PairHeadway, ...] = ()
    block_length_m: float | None = None  # if set, headways are derived; 0 is moving block
    crossing_s: int = 60
    inferred: tuple[str, ...] = ()
    speed_limits: Curve = ()  # km and km/h
    speed_limits_back: Curve | None = None  # for backward trains, also by km from `start`
    gradients: Curve = ()  # km and ‰
    # Block signals, each by km from `start`. For their direction they replace `block_length_m`.
    signals_km: tuple[float, ...] = ()
    signals_back_km: tuple[float, ...] = ()
    closed_to: tuple[str, ...] = ()  # the ids of categories

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Section {self.start} – {self.end}"
        require_range(owner, "the length in km", self.length_km, 0, 10_000)
        require_range(owner, "the number of tracks", self.tracks, 1, 16)
        require_range(owner, "the speed in km/h", self.speed_kmh, 1, 1000)
        require_range(owner, "the gradient in ‰", self.gradient_permille, -150, 150)
        require_range(owner, "the headway in s", self.headway_s, 1, LONGEST_HEADWAY_S)
        require_range(owner, "the block length in m", self.block_length_m, 0, 100_000)
        require_range(owner, "the crossing interval in s", self.crossing_s, 0, LONGEST_HEADWAY_S)
        along = "km", 0, self.length_km
        for limits in self.speed_limits, self.speed_limits_back or ():
            require_curve(f"{owner}, speed limits", limits, along, ("the km/h", 1, 1000))
        require_curve(f"{owner}, gradients", self.gradients, along, ("the ‰", -150, 150))
        for km in (*self.signals_km, *self.signals_back_km):
            require_range(owner, "the km of a signal", km, 0, self.length_km)

    def __hash__(self) -> int:
        # A section is a key to its blocking times, and hashing its profiles is slow.
        return hash((self.start, self.end, self.length_km))

    @cached_property
    def is_signalled(self) -> bool:
        """Whether its blocks are known, in either direction."""
        return self.block_length_m is not None or bool(self.signals_km or self.signals_back_km)

    def tracks_from(self, station: str) -> tuple[int, ...]:
        """The tracks open to a train that enters at `station`, its usual one first."""
        if station == self.start:
            return tuple(range(1, self.tracks + 1, 2))
        both_ways = (self.tracks,) if self.tracks % 2 else ()
        return (*range(2, self.tracks + 1, 2), *both_ways)

    def usual_track(self, station: str) -> int:
        """The track that a train which enters at `station` takes unless told otherwise."""
        return 1 if station == self.start or self.tracks == 1 else 2

    def gradient_from(self, station: str) -> float:
        """The mean gradient in ‰ for a train that enters at `station`."""
        if not self.gradients:
            return self.gradient_permille if station == self.start else -self.gradient_permille
        pieces = self.pieces_from(station)
        return sum(m * permille for m, _, permille in pieces) / sum(m for m, _, _ in pieces)

    def pieces_from(self, station: str) -> tuple[Piece, ...]:
        """Length in m, limit in km/h and gradient in ‰, as met by a train that enters there."""
        return self._pieces[station != self.start]

    @cached_property
    def _pieces(self) -> tuple[tuple[Piece, ...], tuple[Piece, ...]]:
        back = self.speed_limits if self.speed_limits_back is None else self.speed_limits_back
        return self._cut(self.speed_limits), tuple(
            (length_m, kmh, 0.0 - permille) for length_m, kmh, permille in self._cut(back)[::-1]
        )

    def _cut(self, limits: Curve) -> tuple[Piece, ...]:
        inside = {km for km, _ in (*limits, *self.gradients) if 0 < km < self.length_km}
        return tuple(
            (
                max(1000 * (to_km - km), 0 if inside else _SHORTEST_M),
                min(self.speed_kmh, value_at(limits, km, self.speed_kmh)),
                value_at(self.gradients, km, self.gradient_permille),
            )
            for km, to_km in pairwise((0.0, *sorted(inside), self.length_km))
        )


@dataclass(frozen=True, kw_only=True)
class Corridor:
    """A path through the network, as a diagram shows it."""

    name: str
    stations: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Network:
    """The stations, and at most one section between any two of them."""

    stations: tuple[Station, ...] = ()
    sections: tuple[Section, ...] = ()

    @cached_property
    def station_by_id(self) -> dict[str, Station]:
        """The stations, to look up by id."""
        return {station.id: station for station in self.stations}

    @cached_property
    def sections_at(self) -> dict[str, dict[str, Section]]:
        """For each station, the section to each of its neighbours."""
        around: dict[str, dict[str, Section]] = {station.id: {} for station in self.stations}
        for section in self.sections:
            around.setdefault(section.start, {})[section.end] = section
            around.setdefault(section.end, {})[section.start] = section
        return around

    @cached_property
    def signalled_stations(self) -> frozenset[str]:
        """The ids of those at either end of a section whose blocks are known."""
        return frozenset(end for s in self.sections if s.is_signalled for end in (s.start, s.end))

    def station(self, station_id: str) -> Station:
        """The station with this id, or else `InputError`."""
        try:
            return self.station_by_id[station_id]
        except KeyError:
            raise InputError(f"There is no station with the id '{station_id}'.") from None

    def section(self, one: str, other: str) -> Section:
        """The section between two neighbours, named in either order."""
        try:
            return self.sections_at[one][other]
        except KeyError:
            names = f"{self.station(one).name} and {self.station(other).name}"
            raise InputError(f"There is no section between {names}.") from None

    def is_plain_halt(self, station_id: str) -> bool:
        """Whether it is just a place on a double line, with no loop and no known crossover.

        If that is not known either way, single-line working may still begin or end there.
        """
        station, sections = self.station(station_id), self.sections_at[station_id].values()
        plain = len(sections) == 2 and all(s.tracks == 2 >= station.tracks for s in sections)
        return plain and not station.crossover

    def onward_track(self, before: str, station: str, after: str, track: int) -> int | None:
        """The line track that continues the one a train has come on; None if their counts differ.

        Sections may point either way, so the same track need not have the same number.
        """
        came, goes = self.section(before, station), self.section(station, after)
        if came.tracks != goes.tracks:
            return None
        alike = before == after or (came.start == before) == (goes.start == station)
        if alike or (track == came.tracks and track % 2):
            return track
        return track + 1 if track % 2 else track - 1

    def place_name(self, *station_ids: str) -> str:
        """The name of a station, or of the line between several, as "A – B"."""
        return " – ".join(self.station(station).name for station in station_ids)

    def distances_km(self, stations: tuple[str, ...]) -> list[float]:
        """The distance of each station of a route from its first."""
        lengths = (self.section(*pair).length_km for pair in pairwise(stations))
        return list(accumulate(lengths, initial=0.0))
