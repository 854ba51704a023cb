"""What an offer for an inserted path states."""

from dataclasses import dataclass

from trainpath.engine.cost import Cost, price_change
from trainpath.engine.model import Change, Timetable, Train
from trainpath.engine.rules import Conflict, check
from trainpath.engine.solving.buffers import Buffer, buffers_of
from trainpath.gui.diagram.traces import as_planned


@dataclass(frozen=True)
class Offer:
    timetable: Timetable  # with the path in it
    train_id: str
    cost: Cost

    @property
    def train(self) -> Train:
        return self.timetable.train(self.train_id)

    @property
    def buffers(self) -> tuple[Buffer, ...]:
        return buffers_of(self.timetable, self.train)

    @property
    def conflicts(self) -> list[Conflict]:
        """A path can be laid by hand, or the timetable edited around it."""
        return [c for c in check(self.timetable, trains=[self.train_id]) if not c.inherited]


def offer_for(timetable: Timetable, train_id: str) -> Offer:
    """Work out the offer for a path that has been applied.

    A file does not say who waits for whom. So the trains affected are those off their planned
    times that could not go back to them for this train, or for one that it affects.
    """
    plans = {t.id: plan for t in timetable.trains if t.id != train_id and (plan := as_planned(t))}
    affected: list[Train] = []
    causes = {train_id}
    while causes and plans:
        conflicts = check(timetable.with_trains(plans.values()), trains=causes)
        causes = {t for c in conflicts if not c.inherited for t in c.trains if t in plans}
        affected += map(plans.pop, sorted(causes))
    before = Change(trains=tuple(affected), removed=(train_id,)).apply(timetable)
    return Offer(timetable, train_id, price_change(before, timetable))
