"""The timetables before and after a proposal, ready to be asked who is where."""

from collections.abc import Iterator

from trainpath.engine.model import DAY_S, Change, Timetable, Train
from trainpath.engine.rules.index import Use, Uses
from trainpath.engine.rules.occupation import Occupation

# An answer runs close to a gap if it has no more than this to spare.
CLOSE_S = 60


class OccupiedDay:
    """One timetable, with who holds what in it."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.occupation = timetable, Occupation(timetable)
        self.uses = Uses(timetable)
        # Wide enough for every train of the service day, and for those that they meet.
        self.span_s = (-DAY_S // 4, DAY_S + DAY_S // 4) if timetable.daily else (-DAY_S, 4 * DAY_S)

    def counts(self, use: Use) -> bool:
        """Whether it is the one of a published train's runs that stands for a day."""
        own = 0 <= use.from_s < DAY_S if self.timetable.daily else use.train.day == 0
        return own and is_published(use.train)


class BeforeAndAfter:
    """A change's two days. What a published train did in both is no risk that the change adds."""

    def __init__(self, base: Timetable, change: Change) -> None:
        self.network, self.trains = base.network, change.trains
        self.before, self.after = OccupiedDay(base), OccupiedDay(change.apply(base))

    def published(self, train: Train) -> Train | None:
        """The train as it was, if it is a published one on the same route."""
        old = self.before.timetable.train_by_id.get(train.id)
        return old if old and is_published(old) and old.route == train.route else None

    def calls(self) -> Iterator[tuple[Train, int]]:
        """Each call that has changed, or that lies next to one."""
        for train in self.trains:
            old = self.published(train)
            for k in range(len(train.calls)):
                near = slice(max(0, k - 1), k + 2)
                if old is None or old.calls[near] != train.calls[near]:
                    yield train, k


def is_published(train: Train) -> bool:
    """Whether a train came with the timetable, rather than being inserted on request."""
    return train.request is None
