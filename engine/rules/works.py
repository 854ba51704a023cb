"""Closures and speed restrictions, as one train meets them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.model import Restriction, Section, Timetable
from trainpath.engine.physics.legs import time_at_speed_s
from trainpath.engine.rules.index import days_touching


class Work(NamedTuple):
    from_s: int
    until_s: int
    least_s: int | None  # to run the section, without starting and stopping; None: closed
    known_s: int | None
    speed_kmh: float | None
    ends: tuple[str, str]  # as the restriction names them

    def binds(self, entry_s: int, exit_s: int) -> bool:
        if self.known_s is not None and entry_s < self.known_s:
            return False
        return entry_s < self.until_s and exit_s > self.from_s


class LineWorks:
    def __init__(self, timetable: Timetable) -> None:
        self._daily = timetable.daily
        self._by_ends: dict[tuple[str, str], list[Restriction]] = defaultdict(list)
        for item in timetable.restrictions:
            section = timetable.network.section(item.start, item.end)
            self._by_ends[section.start, section.end].append(item)

    def __bool__(self) -> bool:
        return bool(self._by_ends)

    def on(self, section: Section, track: int | None, from_s: int, until_s: int) -> Iterator[Work]:
        """Those that touch a span of time, on one track or with None on any."""
        for item in self._by_ends.get((section.start, section.end), ()):
            if track and item.track not in (None, track):
                continue
            kmh, ends = item.speed_kmh, (item.start, item.end)
            least_s = None if kmh is None else time_at_speed_s(section.length_km, kmh)
            for day_s in days_touching(self._daily, (item.from_s, item.until_s), (from_s, until_s)):
                known_s = None if item.known_s is None else item.known_s + day_s
                yield Work(item.from_s + day_s, item.until_s + day_s, least_s, known_s, kmh, ends)

    def all_closed(self, section: Section, entry_s: int, exit_s: int) -> bool:
        return all(
            any(
                work.least_s is None and work.binds(entry_s, exit_s)
                for work in self.on(section, track, entry_s, exit_s)
            )
            for track in range(1, section.tracks + 1)
        )
