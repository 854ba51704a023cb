"""The headways of every section and direction, as one table for the kernels."""

from functools import lru_cache
from itertools import product

import numpy as np

from trainpath.engine.model import Network, Section, Train
from trainpath.engine.rules.blocking import SectionRun, speed_step
from trainpath.engine.rules.headway import TrainKind, headway_table_s, varies
from trainpath.engine.rules.occupation import Occupation
from trainpath.engine.solving.records import Records

_Kinds = tuple[TrainKind, ...]


class Kinds:
    """Numbers for the kinds of train on each line whose headways differ. It only ever grows.

    A line is a section in one direction: twice its number, and one more if forward.
    """

    def __init__(self, network: Network) -> None:
        self.sections = network.sections
        self._lines: dict[tuple[str, ...], int] = {
            pair: 2 * k + forward
            for k, section in enumerate(network.sections)
            if varies(section)
            for ends in [(section.start, section.end)]
            for forward, pair in enumerate((ends[::-1], ends))
        }
        self.on: dict[int, dict[TrainKind, int]] = {line: {} for line in self._lines.values()}

    def numbers(self, occupation: Occupation, train: Train) -> list[int]:
        """For each call, that of the train's kind in the section ahead."""
        found = [0] * len(train.calls)
        for k in range(len(found) - 1) if self._lines else ():
            if (line := self._lines.get(train.route[k : k + 2])) is not None:
                known = self.on[line]
                found[k] = known.setdefault(occupation.kind(train, k), len(known))
        return found


class Headways:
    """Each line has a square by leader and follower, whose last kind is that of a new train."""

    def __init__(self, kinds: Kinds) -> None:
        self._sections = kinds.sections
        self._kinds = {line: tuple(known) for line, known in kinds.on.items()}
        self._sizes = np.ones(2 * len(self._sections), np.int32)
        for line, known in self._kinds.items():
            self._sizes[line] += len(known)
        self._firsts = np.cumsum(self._sizes**2) - self._sizes**2
        plain_s = np.repeat([section.headway_s for section in self._sections], 2)
        self.table = np.repeat(plain_s, self._sizes**2).astype(np.int32)
        for line, known in self._kinds.items():
            self._square(self.table, line)[:-1, :-1] = _among(self._sections[line // 2], known)

    def rows(self, legs: Records, lines: Records, *, new: bool) -> Records:
        """Where each leg's headways as a leader begin. A new train's get their kind too."""
        if new:
            legs["kind"] = self._sizes[lines] - 1
        return np.asarray(self._firsts[lines] + legs["kind"] * self._sizes[lines])

    def with_new(self, own: TrainKind, calls: Records, lines: Records) -> Records:
        """The table with the longest headways that a new train can have, however it runs."""
        varying = [(k, line) for k, line in enumerate(lines.tolist()) if line in self._kinds]
        table = self.table.copy() if varying else self.table
        for _, line in varying:
            self._square(table, line)[-1] = self._square(table, line)[:, -1] = 0
        for k, line in varying:
            section, call, booked = self._sections[line // 2], calls[k], calls["booked"][k : k + 2]
            times_s = tuple(int(call[name]) for name in ("least_s", "crawl_s", "start_s", "stop_s"))
            runs = possible_runs(
                section, bool(line % 2), (bool(booked[0]), bool(booked[1])), times_s
            )
            ahead_s, behind_s = _longest_s(section, own, runs, self._kinds[line])
            square = self._square(table, line)
            square[-1, :-1] = np.maximum(square[-1, :-1], ahead_s)
            square[:-1, -1] = np.maximum(square[:-1, -1], behind_s)
        return table

    def _square(self, table: Records, line: int) -> Records:
        first, size = self._firsts[line], self._sizes[line]
        return table[first : first + size**2].reshape(size, size)


@lru_cache(maxsize=4096)
def _among(section: Section, kinds: _Kinds) -> Records:
    return headway_table_s(section, kinds, kinds)


def possible_runs(
    section: Section, forward: bool, booked: tuple[bool, bool], times_s: tuple[int, ...]
) -> tuple[SectionRun | None, ...]:
    """Every way in which a search may have it run a section."""
    if not section.is_signalled:
        return (None,)
    least_s, crawl_s, start_s, stop_s = times_s
    return tuple(
        SectionRun(forward, starts, stops, step)
        for starts, stops in product({booked[0], True}, {booked[1], True})
        for added_s in [min(start_s, crawl_s) * starts + stop_s * stops]
        for step in range(
            speed_step(section, crawl_s + added_s) - 1, speed_step(section, least_s) + 2
        )
    )


@lru_cache(maxsize=4096)
def _longest_s(
    section: Section, own: TrainKind, runs: tuple[SectionRun | None, ...], others: _Kinds
) -> tuple[Records, Records]:
    """Ahead of each of the others, and behind each."""
    ways = [own._replace(run=run) for run in runs]
    return (
        headway_table_s(section, ways, others).max(axis=0),
        headway_table_s(section, others, ways).max(axis=1),
    )
