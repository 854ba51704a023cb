"""The one definition of a legal timetable. It shares no code with the searches' kernels."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from trainpath.engine.model import InheritedConflict, Timetable, change_between
from trainpath.engine.model.change import trains_concerned
from trainpath.engine.model.references import References
from trainpath.engine.rules.conflict import Conflict
from trainpath.engine.rules.index import Uses
from trainpath.engine.rules.runs import (
    disturbance_conflicts,
    dwell_conflicts,
    link_conflicts,
    marked_trains,
    restriction_conflicts,
    running_conflicts,
)
from trainpath.engine.rules.scope import Scope
from trainpath.engine.rules.sections import section_conflicts
from trainpath.engine.rules.stations import station_conflicts
from trainpath.engine.rules.ways import way_conflicts

_RULES = (
    section_conflicts,
    station_conflicts,
    running_conflicts,
    dwell_conflicts,
    restriction_conflicts,
    link_conflicts,
    disturbance_conflicts,
    way_conflicts,
)
_UNANSWERED = ("disturbance", "closure", "speed-restriction")


def check(timetable: Timetable, *, trains: Collection[str] | None = None) -> list[Conflict]:
    """Find a timetable's conflicts in order of time, or only those of the given train ids."""
    scope = Scope(timetable, trains)
    inherited = _KnownConflicts(timetable.inherited)
    conflicts = [
        replace(conflict, inherited=True) if inherited.includes(conflict) else conflict
        for rule in _RULES
        for conflict in rule(scope)
    ]
    return sorted(conflicts, key=lambda c: (c.time_s, c.place, c.kind, c.parties))


def added_conflicts(
    before: Timetable, after: Timetable, *, responding: bool = False
) -> list[Conflict]:
    """The conflicts that a change of trains brings in or makes worse.

    When `responding`, a disturbance or restriction that a changed train still breaks is one too.
    """
    changed = trains_concerned(before, change_between(before, after))
    conflicts = check(after, trains=changed)
    if not conflicts:
        return []
    earlier = check(before, trains=changed)
    records = tuple(_record(c) for c in earlier if not (responding and unanswered(c)))
    # A run that is cut short or diverted has the same calls at other positions.
    known = _KnownConflicts(References(before, after, changed, {}).conflicts(records))
    return [conflict for conflict in conflicts if not known.includes(conflict)]


def close_calls(timetable: Timetable, trains: Collection[str]) -> list[Conflict]:
    """Where these trains have less than the gaps that a search keeps. That may be legal."""
    scope = Scope(timetable, trains, kept=True)
    return [*section_conflicts(scope), *station_conflicts(scope)]


def unanswered(conflict: Conflict) -> bool:
    """Whether it only says that a train's times do not yet allow for a disturbance."""
    return conflict.kind in _UNANSWERED and not conflict.inherited


def unanswered_conflicts(timetable: Timetable) -> list[Conflict]:
    """The disturbances that trains' times do not yet allow for. Far quicker than a whole check."""
    marked = marked_trains(timetable)
    if timetable.restrictions:
        uses = Uses(timetable)
        for item in timetable.restrictions:
            inside = uses.between(item.start, item.end, item.from_s, item.until_s)
            marked += (use.train.id for use in inside)
    scope = Scope(timetable, marked)
    inherited = _KnownConflicts(known for known in timetable.inherited if known.kind in _UNANSWERED)
    conflicts = [*disturbance_conflicts(scope), *restriction_conflicts(scope)]
    return [conflict for conflict in conflicts if not inherited.includes(conflict)]


def inherit_conflicts(timetable: Timetable, trains: Collection[str] | None = None) -> Timetable:
    """A copy in which all present conflicts count as inherited, or those of some trains."""
    conflicts = (
        conflict for conflict in check(timetable, trains=trains) if conflict.kind != "disturbance"
    )
    return replace(timetable, inherited=tuple(map(_record, conflicts)))


def inheriting(timetable: Timetable, conflicts: list[Conflict]) -> Timetable:
    """A copy in which these conflicts are inherited too."""
    records = (*timetable.inherited, *map(_record, conflicts))
    return replace(timetable, inherited=records) if conflicts else timetable


def _record(conflict: Conflict) -> InheritedConflict:
    calls = tuple((party.train, party.call) for party in conflict.parties)
    return InheritedConflict(kind=conflict.kind, calls=calls, shortfall_s=conflict.shortfall_s)


class _KnownConflicts:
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
