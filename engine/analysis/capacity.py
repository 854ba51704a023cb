"""How much of each hour, and of the day, the trains take up on every stretch of line."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.analysis.compression import Compressor
from trainpath.engine.analysis.stretches import Stretch, Transit, find_traffic
from trainpath.engine.model import DAY_S, Network, Timetable
from trainpath.engine.model.errors import require_range
from trainpath.engine.rules.works import LineWorks

HOUR_S = 3600
LIMITS_NOTE = (
    "75 % in the peak and 60 % a day are usual figures for mixed traffic. "
    "We have not checked them against the UIC 406 leaflet."
)
OVERFULL_NOTE = "Above 100 %, that hour's trains could not run every hour."


@dataclass(frozen=True, kw_only=True)
class Limits:
    peak_percent: float = 75.0  # for any one hour
    day_percent: float = 60.0

    def __post_init__(self) -> None:
        require_range("Limits", "the peak hour's limit in %", self.peak_percent, 1, 100)
        require_range("Limits", "the day's limit in %", self.day_percent, 1, 100)


class Load(NamedTuple):
    """The trains that enter a stretch in a period."""

    from_s: int
    until_s: int
    trains: int
    occupied_s: int
    closed_s: int

    @property
    def open_s(self) -> int:
        return self.until_s - self.from_s - self.closed_s

    @property
    def percent(self) -> float:
        """Of the time for which the track is open; 0 if it never is."""
        return 100 * self.occupied_s / self.open_s if self.open_s else 0.0


@dataclass(frozen=True)
class Usage:
    """How much of a stretch's time its trains take up, by the hour and over the day."""

    stretch: Stretch
    hours: tuple[Load, ...]  # the same hours for every stretch
    day: Load

    @cached_property
    def peak(self) -> Load:
        return max(self.hours, key=lambda load: load.percent)

    def strain(self, limits: Limits) -> float:
        """The share of the nearer limit that is used; above 1 it is exceeded."""
        return max(self.peak.percent / limits.peak_percent, self.day.percent / limits.day_percent)


def measure_capacity(
    timetable: Timetable, progress: Callable[[str], None] = lambda _: None
) -> list[Usage]:
    """Measure how full every stretch of line is, in the order of the network's sections."""
    traffic, hours = find_traffic(timetable), _hours(timetable)
    compressor, works = Compressor(timetable.network, traffic.kinds), LineWorks(timetable)

    def load(stretch: Stretch, transits: Sequence[Transit], from_s: int, span_s: int) -> Load:
        until_s = from_s + span_s
        closed_s = _closed_s(works, timetable.network, stretch, (from_s, until_s)) if works else 0
        return Load(from_s, until_s, len(transits), compressor.cycle_s(transits), closed_s)

    usages = []
    for done, (stretch, transits) in enumerate(traffic.transits.items()):
        if done % 20 == 0:
            progress(f"Compressing: {100 * done // len(traffic.transits)} %")
        by_hour = defaultdict(list)
        for transit in transits:
            by_hour[transit.entry_s // HOUR_S].append(transit)
        hourly = tuple(load(stretch, by_hour[hour], hour * HOUR_S, HOUR_S) for hour in hours)
        of_day = [transit for transit in transits if 0 <= transit.entry_s < DAY_S]
        usages.append(Usage(stretch, hourly, load(stretch, of_day, 0, DAY_S)))
    return usages


def busiest_first(usages: Sequence[Usage], limits: Limits) -> list[Usage]:
    """Rank the stretches that trains use. The first is the bottleneck."""
    used = (usage for usage in usages if any(load.trains for load in usage.hours))
    return sorted(used, key=lambda usage: (-usage.strain(limits), -usage.day.percent))


def stretch_name(network: Network, stretch: Stretch) -> str:
    """Name a stretch for the user, such as "A – C, single track" or "B → A, track 2"."""
    first, last = stretch.stations[0], stretch.stations[-1]
    section = network.section(*stretch.stations[:2])
    if section.tracks == 1:
        return f"{network.place_name(first, last)}, single track"
    forward, back = (stretch.track in section.tracks_from(end) for end in (first, last))
    names = [network.station(end).name for end in ((first, last) if forward else (last, first))]
    return f"{(' – ' if forward and back else ' → ').join(names)}, track {stretch.track}"


def _hours(timetable: Timetable) -> range:
    """The day's, and with a date those outside it in which its own trains run."""
    own = [] if timetable.daily else [train for train in timetable.trains if train.day == 0]
    first = min([0, *(train.departure_s // HOUR_S for train in own)])
    return range(first, 1 + max([23, *(t.calls[-2].departure_s // HOUR_S for t in own)]))


def _closed_s(works: LineWorks, network: Network, stretch: Stretch, span_s: tuple[int, int]) -> int:
    """Time under several closures counts once."""
    spans_s = sorted(
        (work.from_s, min(work.until_s, span_s[1]))
        for pair in pairwise(stretch.stations)
        for work in works.on(network.section(*pair), stretch.track, *span_s)
        if work.speed_kmh is None
    )
    closed_s, reached_s = 0, span_s[0]
    for start_s, end_s in spans_s:
        closed_s += max(0, end_s - max(start_s, reached_s))
        reached_s = max(reached_s, end_s)
    return closed_s
