"""The tracks between stations as the core's resources, and the ways to run one of them."""

from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.dispatch.core.problem import Gap, Spacing
from trainpath.engine.dispatch.queues import depth
from trainpath.engine.dispatch.runs import Run
from trainpath.engine.dispatch.works import Work, Works
from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.model.operations import Hold
from trainpath.engine.rules.headway import TrainKind, headway_s


class Lines:
    """A hold's kind is the train's direction and whatever its headways depend on."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._sections: dict[str, Section] = {}
        self._holds: dict[str, dict[tuple[str, TrainKind | None], tuple[Hold, TrainKind]]] = {}

    def hold(self, section: Section, track: int, train: Train, entered_at: str) -> Hold:
        name = line_name(section, track)
        self._sections[name], known = section, self._holds.setdefault(name, {})
        kind = TrainKind(train.category, self._timetable.stock_of(train))
        varies = section.block_length_m is not None or section.pair_headways
        key = entered_at, kind if varies else None
        if key not in known:
            known[key] = Hold(name, kind=len(known)), kind
        return known[key][0]

    def spacings(self) -> dict[str, Spacing]:
        found = {}
        for name, known in self._holds.items():
            section = self._sections[name]
            kinds = [(entered_at, kind) for (entered_at, _), (_, kind) in known.items()]
            gaps = [
                [
                    Gap(headway_s(section, leader, follower), follows=True)
                    if one == other
                    else Gap(section.crossing_s)
                    for other, follower in kinds
                ]
                for one, leader in kinds
            ]
            both_ways = len({entered_at for entered_at, _ in kinds}) > 1
            found[name] = Spacing(gaps, depth(section, (kind for _, kind in kinds), both_ways))
        return found


def line_name(section: Section, track: int) -> str:
    return f"{section.start}\0line\0{section.end}\0{track}"


class Passage(NamedTuple):
    """One way to run a section: a track, and a time in which it allows that pace."""

    track: int
    least_s: int  # without starting and stopping
    earliest_s: int | None = None
    latest_s: int | None = None
    ends_by_s: int | None = None


def passages(works: Works, run: Run, k: int, from_s: int, until_s: int) -> Iterator[Passage]:
    """On its own track first. The other direction's is open to it only past a closure."""
    section, own, least_s = run.sections[k], run.line_tracks[k], run.least_s[k]
    usual = dict.fromkeys((own, *section.tracks_from(run.train.route[k])))
    for track in usual:
        yield from _on_track(list(works.on(section, track, from_s, until_s)), track, least_s)
    closures = [work for work in works.on(section, own, from_s, until_s) if work.least_s is None]
    planned_s = run.times_s[2 * k + 2] - run.times_s[2 * k + 1]
    longest_s = max(planned_s, least_s) + run.legs[k].additions_s(True, True)
    for track in range(1, section.tracks + 1):
        for closure in closures if track not in usual else ():
            opens_s, shuts_s = closure.from_s - longest_s, closure.until_s - 1
            for way in _on_track(list(works.on(section, track, from_s, until_s)), track, least_s):
                earliest_s = opens_s if way.earliest_s is None else max(opens_s, way.earliest_s)
                latest_s = shuts_s if way.latest_s is None else min(shuts_s, way.latest_s)
                if earliest_s <= latest_s:
                    yield way._replace(earliest_s=earliest_s, latest_s=latest_s)


def _on_track(works: list[Work], track: int, least_s: int) -> Iterator[Passage]:
    if not works:
        yield Passage(track, least_s)
        return
    # A train that enters before a restriction is known is free of it.
    for known_s in (*sorted({work.known_s for work in works if work.known_s is not None}), None):
        binding = [w for w in works if known_s is None or w.known_s is None or w.known_s < known_s]
        latest_s = None if known_s is None else known_s - 1
        for pace_s in sorted({least_s, *(max(least_s, work.least_s or 0) for work in binding)}):
            barring = sorted(w[:2] for w in binding if w.least_s is None or w.least_s > pace_s)
            opens_s: int | None = None
            for from_s, until_s in barring:
                if opens_s is None or opens_s + pace_s <= from_s:
                    yield Passage(track, pace_s, opens_s, latest_s, from_s)
                opens_s = until_s if opens_s is None else max(opens_s, until_s)
            yield Passage(track, pace_s, opens_s, latest_s)
