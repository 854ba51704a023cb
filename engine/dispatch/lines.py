"""The tracks between stations as the core's resources, and the ways to run one of them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.dispatch.core.problem import HoldGap, HoldSpacing
from trainpath.engine.dispatch.crossovers import Crossovers
from trainpath.engine.dispatch.queues import depth
from trainpath.engine.dispatch.runs import FreeRun
from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.model.operations import Hold
from trainpath.engine.rules.headway import TrainKind, headway_table_s, varies
from trainpath.engine.rules.occupation import Occupation
from trainpath.engine.rules.works import LineWorks, Work


class LineResources:
    """A hold's kind is the train's direction and whatever its headways depend on."""

    def __init__(self, timetable: Timetable) -> None:
        self._occupation = Occupation(timetable)
        self._sections: dict[str, Section] = {}
        self._holds: dict[str, dict[tuple[str, TrainKind | None], tuple[Hold, TrainKind]]] = {}

    def hold(self, train: Train, k: int, track: int) -> Hold:
        section, kind = self._occupation.section(train, k), self._occupation.kind(train, k)
        name = line_name(section, track)
        self._sections[name], known = section, self._holds.setdefault(name, {})
        key = train.route[k], kind if varies(section) else None
        if key not in known:
            known[key] = Hold(name, kind=len(known)), kind
        return known[key][0]

    def spacings(self) -> dict[str, HoldSpacing]:
        found = {}
        for name, known in self._holds.items():
            section = self._sections[name]
            gaps = [[HoldGap(section.crossing_s)] * len(known) for _ in known]
            ways: dict[str, dict[int, TrainKind]] = defaultdict(dict)
            for (entered_at, _), (hold, kind) in known.items():
                ways[entered_at][hold.kind] = kind
            for way in ways.values():
                kinds = list(way.values())
                for leader, row_s in zip(way, headway_table_s(section, kinds, kinds), strict=True):
                    for follower, gap_s in zip(way, row_s.tolist(), strict=True):
                        gaps[leader][follower] = HoldGap(gap_s, follows=True)
            most = depth(section, [list(way.values()) for way in ways.values()])
            found[name] = HoldSpacing(gaps, most)
        return found


def line_name(section: Section, track: int) -> str:
    """The name of one track of a section as a resource."""
    return f"{section.start}\0line\0{section.end}\0{track}"


class SectionWay(NamedTuple):
    """One way to run a section: a track, and a time in which it allows that pace."""

    track: int
    least_s: int  # without starting and stopping
    earliest_s: int | None = None
    latest_s: int | None = None
    ends_by_s: int | None = None


def passages(
    works: LineWorks, crossovers: Crossovers, run: FreeRun, k: int, from_s: int, until_s: int
) -> Iterator[SectionWay]:
    """The ways in which a train can run a section, on its own track first.

    The other direction's is open only past a closure, between the crossovers on either side.
    """
    section, own, least_s = run.sections[k], run.line_tracks[k], run.least_s[k]
    usual = dict.fromkeys((own, *section.tracks_from(run.train.route[k])))
    for track in usual:
        yield from _on_track(list(works.on(section, track, from_s, until_s)), track, least_s)
    if not works or len(usual) == section.tracks:
        return
    stretch = crossovers.stretch(run, k)
    longest_s = sum(
        max(run.times_s[2 * n + 2] - run.times_s[2 * n + 1], run.least_s[n])
        + run.legs[n].additions_s(True, True)
        + run.dwells_s[n] * (n > stretch.start)
        for n in stretch
    )
    around_s = longest_s * (len(stretch) > 1)
    closures = {
        (work.from_s, work.until_s): None
        for n in stretch
        for work in works.on(
            run.sections[n], run.line_tracks[n], from_s - around_s, until_s + around_s
        )
        if work.least_s is None
    }
    for track in range(1, section.tracks + 1) if closures else ():
        ways = _on_track(list(works.on(section, track, from_s, until_s)), track, least_s)
        for way in ways if track not in usual else ():
            if k > stretch.start:
                yield way
                continue
            for begins_s, ends_s in closures:
                opens_s, shuts_s = begins_s - longest_s, ends_s - 1
                earliest_s = opens_s if way.earliest_s is None else max(opens_s, way.earliest_s)
                latest_s = shuts_s if way.latest_s is None else min(shuts_s, way.latest_s)
                if earliest_s <= latest_s:
                    yield way._replace(earliest_s=earliest_s, latest_s=latest_s)


def _on_track(works: list[Work], track: int, least_s: int) -> Iterator[SectionWay]:
    if not works:
        yield SectionWay(track, least_s)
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
                    yield SectionWay(track, pace_s, opens_s, latest_s, from_s)
                opens_s = until_s if opens_s is None else max(opens_s, until_s)
            yield SectionWay(track, pace_s, opens_s, latest_s)
