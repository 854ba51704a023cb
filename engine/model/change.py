"""A change of timetable: the one form of an edit, a proposal and a step to undo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from trainpath.engine.model.conforming import conform
from trainpath.engine.model.constraints import Link
from trainpath.engine.model.references import References
from trainpath.engine.model.timetable import Timetable
from trainpath.engine.model.train import Train
from trainpath.engine.model.validation import validate_links

_PARTS = tuple(part.name for part in fields(Timetable) if part.name != "trains")


class _Rest(NamedTuple):
    parts: Mapping[str, Any]  # the fields that are replaced, by name
    order: tuple[str, ...]  # of all the trains


@dataclass(frozen=True, kw_only=True)
class Change:
    """Trains to add, retime, cut short or remove, and links to make or drop.

    A train is retimed, cut short or diverted by giving its new run under the same id. Whatever
    refers to its calls by position moves with them, or goes if it has lost its meaning.
    """

    trains: tuple[Train, ...] = ()
    removed: tuple[str, ...] = ()  # ids
    unlinked: tuple[Link, ...] = ()  # as they were
    linked: tuple[Link, ...] = ()  # by the positions in the new runs
    # By train id, the new position of each call that stays. Without it, the routes are matched.
    kept: Mapping[str, Mapping[int, int]] = field(default_factory=dict, hash=False)
    # Only `change_between` knows the outcome in full, and then nothing is left to work out.
    _rest: _Rest | None = field(default=None, repr=False, hash=False)

    def __post_init__(self) -> None:
        conform(self)

    def apply(self, timetable: Timetable) -> Timetable:
        """The timetable with this change made. What it leaves alone stays the very same object."""
        if self._rest is not None:
            known = timetable.train_by_id | {train.id: train for train in self.trains}
            trains = tuple(known[train_id] for train_id in self._rest.order)
            return replace(timetable, trains=trains, **self._rest.parts)
        after = timetable.with_trains(self.trains) if self.trains else timetable
        if gone := {timetable.train(train_id).id for train_id in self.removed}:
            after = replace(after, trains=tuple(t for t in after.trains if t.id not in gone))
        if dropped := set(self.unlinked):
            after = replace(after, links=tuple(k for k in after.links if k not in dropped))
        changed = (*gone, *(train.id for train in self.trains))
        after = References(timetable, after, changed, self.kept).followed()
        validate_links(after, self.linked)
        return replace(after, links=after.links + self.linked) if self.linked else after


def change_between(before: Timetable, after: Timetable) -> Change:
    """The change that turns one timetable into the other, network and prices included.

    Things are compared by identity, since an edit keeps the objects that it does not change.
    """
    old, new = before.train_by_id, after.train_by_id
    parts = {
        name: now for name in _PARTS if (now := getattr(after, name)) is not getattr(before, name)
    }
    return Change(
        trains=tuple(train for train in after.trains if old.get(train.id) is not train),
        removed=tuple(train_id for train_id in old if train_id not in new),
        _rest=_Rest(parts, tuple(new)),
    )


def replaced_parts(change: Change) -> Mapping[str, Any]:
    """The fields of a timetable, its trains aside, in which `change_between` found a difference."""
    return change._rest.parts if change._rest else {}


def trains_concerned(before: Timetable, change: Change) -> list[str]:
    """The ids of the trains whose run, links, marks or inherited conflicts a change alters."""

    def differing(name: str) -> Sequence[Any]:
        if (new := replaced_parts(change).get(name)) is None:
            return ()
        old = getattr(before, name)
        same = set(map(id, old)) & set(map(id, new))
        return [record for record in (*old, *new) if id(record) not in same]

    ids = [*(train.id for train in change.trains), *change.removed]
    ids += (mark.train for mark in (*differing("delays"), *differing("slow_trains")))
    for link in (*change.unlinked, *change.linked, *differing("links")):
        ids += link.from_train, link.to_train
    ids += (train for known in differing("inherited") for train, _ in known.calls)
    return list(dict.fromkeys(ids))
