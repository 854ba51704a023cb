"""Maintenance windows as closures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.qetrc.diagram import WINDOW_KINDS, Railway, Window
from trainpath.engine.formats.qetrc.railways import Railways
from trainpath.engine.model import DAY_S, Restriction, Timetable
from trainpath.engine.model.names import counted
from trainpath.engine.rules import inherit_conflicts


def choose_windows(
    railways: Sequence[Railway], options: ReadOptions, notes: list[str]
) -> list[Window]:
    """Ask which kinds of window close the line: unless chosen, those for maintenance."""
    windows = [w for r in railways for w in r.windows if (w.until_s - w.from_s) % DAY_S]
    present = {window.kind for window in windows}
    if not present:
        return []
    values = {kind: label for kind, label in WINDOW_KINDS.items() if kind in present}
    # Construction takes its windows only on the days that it needs them.
    kinds = options.choose_many("windows", "Windows to close", values, ["maintenance"])
    for kind in (kind for kind in values if kind not in kinds):
        count = counted(sum(window.kind == kind for window in windows), f"{kind} window")
        notes.append(f"Left out {count}: the choice 'windows' reads them.")
    return [window for window in windows if window.kind in kinds]


def closures(
    windows: Iterable[Window], railways: Railways
) -> tuple[tuple[Restriction, ...], list[Restriction]]:
    """Turn windows into closures: of a whole section, and of the way from `start` to `end`."""
    directed = dict.fromkeys(c for window in windows for c in _on_sections(window, railways))
    whole, one_way = [], []
    for closure in directed:
        if replace(closure, start=closure.end, end=closure.start) not in directed:
            one_way.append(closure)
        elif closure.start < closure.end:
            whole.append(closure)
    return tuple(whole), one_way


def _on_sections(window: Window, railways: Railways) -> Iterator[Restriction]:
    starts, ends = railways.stations_named(window.start), railways.stations_named(window.end)
    way = railways.way(starts[0], ends[0]) if starts and ends and starts != ends else None
    from_s = window.from_s % DAY_S
    until_s = from_s + (window.until_s - window.from_s) % DAY_S
    reason = f"{window.kind.capitalize()} window"
    for start, end in pairwise((starts[0], *way.between, ends[0]) if way else ()):
        if start != end:
            yield Restriction(start=start, end=end, from_s=from_s, until_s=until_s, reason=reason)


def with_one_way_closures(timetable: Timetable, stated: Sequence[Restriction]) -> Timetable:
    """Close the tracks of one direction, which are known only once the network is inferred."""
    if not stated:
        return timetable
    closed = []
    for closure in stated:
        section = timetable.network.section(closure.start, closure.end)
        tracks = (None,) if section.tracks == 1 else section.tracks_from(closure.start)
        closed += [replace(closure, start=section.start, end=section.end, track=t) for t in tracks]
    known = len(timetable.inherited)
    timetable = replace(timetable, restrictions=(*timetable.restrictions, *dict.fromkeys(closed)))
    timetable = inherit_conflicts(timetable)
    note = f"Read {counted(len(stated), 'closure')} of one direction of a section."
    if breaches := len(timetable.inherited) - known:
        note += f" Inherited {counted(breaches, 'conflict')} with them."
    return replace(timetable, notes=(*timetable.notes, note))
