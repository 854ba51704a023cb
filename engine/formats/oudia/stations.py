"""The network behind the one list of stations, in which a junction comes once for each branch."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from trainpath.engine.formats import limits
from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawSection, RawStation
from trainpath.engine.formats.options import MOST_STATION_TRACKS
from trainpath.engine.formats.oudia.blocks import OudiaBlock
from trainpath.engine.formats.oudia.cells import OTHER_ROUTE, PASS, STOP
from trainpath.engine.model import Corridor

DIRECTIONS = ("Kudari", "Nobori")  # down the list, and up
_BRANCH, _LOOP = "BrunchCoreEkiIndex", "LoopOriginEkiIndex"
_DEFAULT_TRACKS = 2


class OudiaNetwork:
    def __init__(self, rosen: OudiaBlock, *, blank_is_other_route: bool) -> None:
        self._entries = rosen.blocks("Eki")
        limits.require_at_most(len(self._entries), limits.STATIONS, "stations")
        self.names = _names(self._entries)
        self._tracks: dict[str, int] = {}
        for name, entry in zip(self.names, self._entries, strict=True):
            count = sum(len(group.blocks("EkiTrack2")) for group in entry.blocks("EkiTrack2Cont"))
            self._tracks[name] = min(MOST_STATION_TRACKS, max(count, self._tracks.get(name, 0)))
        # A new station has two tracks, so a file with nothing else says nothing about them.
        self.has_tracks = not set(self._tracks.values()) <= {0, _DEFAULT_TRACKS}
        self._steps = set(self._steps_run(rosen, blank_is_other_route))
        self._branches = list(self._find_branches())

    def towards(self, direction: str) -> list[str]:
        return self.names if direction == DIRECTIONS[0] else self.names[::-1]

    def stations(self) -> tuple[RawStation, ...]:
        return tuple(
            RawStation(
                id=name,
                name=name,
                tracks=count if self.has_tracks and count not in (0, _DEFAULT_TRACKS) else None,
                least_tracks=max(1, count) if self.has_tracks else 1,
            )
            for name, count in self._tracks.items()
        )

    def sections(self) -> tuple[RawSection, ...]:
        pairs = [pair for branch in self._branches for pair in pairwise(branch)]
        pairs += [(self.names[one], self.names[other]) for one, other in sorted(self._steps)]
        distinct = {frozenset(pair): pair for pair in reversed(pairs) if pair[0] != pair[1]}
        return tuple(RawSection(start=a, end=b) for a, b in reversed(distinct.values()))

    def lines(self, name: str) -> tuple[Corridor, ...]:
        """Each branch with the trunk that it leaves or joins. A single one has the file's name."""
        branches = [branch for branch in self._branches if len(branch) > 1]
        holders = grouped((s, branch) for branch in branches for s in dict.fromkeys(branch))
        ways = []
        for branch in branches:
            first, last = branch[0], branch[-1]
            before = (b[: b.index(first)] for b in holders[first] if b[0] != first)
            after = (b[b.index(last) + 1 :] for b in holders[last] if b[-1] != last)
            way = [*next(before, []), *branch, *next(after, [])]
            ways.append(tuple(way if len(set(way)) == len(way) else dict.fromkeys(branch)))
        ways = list(dict.fromkeys(ways))
        return tuple(Corridor(name=name if len(ways) == 1 else "", stations=way) for way in ways)

    def _steps_run(
        self, rosen: OudiaBlock, blank_is_other_route: bool
    ) -> Iterator[tuple[int, int]]:
        """Entries between which a train of any diagram runs directly."""
        last = len(self.names) - 1
        for direction in DIRECTIONS:
            trains = (train for dia in rosen.blocks("Dia") for train in trains_of(dia, direction))
            for codes in set(map(_codes, trains)):
                served = [k for k, code in enumerate(codes[: last + 1]) if code in (STOP, PASS)]
                for one, other in pairwise(served):
                    gap = codes[one + 1 : other]
                    if not gap or blank_is_other_route or OTHER_ROUTE in gap:
                        down = direction == DIRECTIONS[0]
                        yield (one, other) if down else (last - other, last - one)

    def _find_branches(self) -> Iterator[list[str]]:
        branch: list[str] = []
        seen: set[str] = set()
        for position, name in enumerate(self.names):
            joined = (position - 1, position) in self._steps
            if branch and not joined and self._breaks_before(position, name in seen):
                yield branch
                branch = []
            branch.append(name)
            seen.add(name)
        yield branch

    def _breaks_before(self, position: int, is_repeat: bool) -> bool:
        """For neighbours in the list between which no train runs."""
        before, entry = self._entries[position - 1 : position + 1]
        joins = before.index(_BRANCH, len(self.names), "station")
        if before.text("Kyoukaisen") == "1" or (joins is not None and joins >= position):
            return True
        return is_repeat and entry.index(_LOOP, len(self.names), "station") is None


def trains_of(diagram: OudiaBlock, direction: str) -> list[OudiaBlock]:
    """A diagram's trains of one direction."""
    return [train for group in diagram.blocks(direction) for train in group.blocks("Ressya")]


def _codes(train: OudiaBlock) -> tuple[str, ...]:
    return tuple(cell.lstrip()[:1] for cell in train.values.get("EkiJikoku", "").split(","))


def _names(entries: Sequence[OudiaBlock]) -> list[str]:
    """An entry that is linked to another is that station, whatever it is called."""
    names = [entry.text("Ekimei") or f"Station {k}" for k, entry in enumerate(entries, 1)]
    for key in (_LOOP, _BRANCH):
        for position, entry in enumerate(entries):
            if (core := entry.index(key, len(entries), "station")) is not None:
                names[position] = names[core]
    return names
