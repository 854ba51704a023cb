"""The one definition of a legal timetable. It shares no code with the searches' kernels."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from trainpath.engine.model import InheritedConflict, Timetable
from trainpath.engine.rules.conflict import Conflict
from trainpath.engine.rules.runs import (
    dwell_conflicts,
    link_conflicts,
    restriction_conflicts,
    running_conflicts,
)
from trainpath.engine.rules.scope import Scope
from trainpath.engine.rules.sections import section_conflicts
from trainpath.engine.rules.stations import station_conflicts

_RULES = (
    section_conflicts,
    station_conflicts,
    running_conflicts,
    dwell_conflicts,
    restriction_conflicts,
    link_conflicts,
)


def check(timetable: Timetable, *, trains: Collection[str] | None = None) -> list[Conflict]:
    """All conflicts in order of time, or only those that involve the given train ids."""
    scope = Scope(timetable, trains)
    inherited = _Known(timetable.inherited)
    conflicts = [
        replace(conflict, inherited=True) if inherited.includes(conflict) else conflict
        for rule in _RULES
        for conflict in rule(scope)
    ]
    return sorted(conflicts, key=lambda c: (c.time_s, c.place, c.kind, c.parties))


def added_conflicts(before: Timetable, after: Timetable) -> list[Conflict]:
    """The conflicts that a change of trains brings in or makes worse."""
    changed = [t.id for t in after.trains if before.train_by_id.get(t.id) is not t]
    conflicts = check(after, trains=changed)
    if not conflicts:
        return []
    known = _Known(map(_record, check(before, trains=changed)))
    return [conflict for conflict in conflicts if not known.includes(conflict)]


def inherit_conflicts(timetable: Timetable) -> Timetable:
    """A copy in which all present conflicts count as inherited."""
    return replace(timetable, inherited=tuple(map(_record, check(timetable))))


def _record(conflict: Conflict) -> InheritedConflict:
    calls = tuple((party.train, party.call) for party in conflict.parties)
    return InheritedConflict(kind=conflict.kind, calls=calls, shortfall_s=conflict.shortfall_s)


class _Known:
    """Earlier conflicts. One with fewer trains or a smaller shortfall is still the same one."""

    def __init__(self, records: Iterable[InheritedConflict]) -> None:
        self._by_call: dict[tuple[str, int], list[InheritedConflict]] = defaultdict(list)
        # Most conflicts come back unchanged, and a train may have thousands to search through.
        self._unchanged = set(records)
        for record in self._unchanged:
            for call in record.calls:
                self._by_call[call].append(record)

    def includes(self, conflict: Conflict) -> bool:
        now = _record(conflict)
        return now in self._unchanged or any(
            _family(then.kind) == _family(now.kind)
            and set(now.calls) <= set(then.calls)
            and now.shortfall_s <= then.shortfall_s
            for then in self._by_call.get(now.calls[0], ())
        )


def _family(kind: str) -> str:
    # An overfull station that loses a train may be left with only the overhang to blame.
    return "station" if kind == "loop-length" else kind
