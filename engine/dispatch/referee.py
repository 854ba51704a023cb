"""Turning changed trains into a response, and saying which of two responses is better."""

from functools import cached_property

from trainpath.engine.cost import price_change
from trainpath.engine.cost.criteria import score
from trainpath.engine.cost.pricing import broken_connections
from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.scene import DispatchScene
from trainpath.engine.dispatch.spacing import spaced
from trainpath.engine.model import Train
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Options


class Referee:
    def __init__(self, scene: DispatchScene, criterion: str, options: Options) -> None:
        self._scene, self.criterion, self._options = scene, criterion, options
        self._base = scene.timetable

    @cached_property
    def disturbed(self) -> set[str]:
        """The trains that something has happened to, or that have an order."""
        return self._scene.struck | {order.train for order in self._scene.orders}

    @cached_property
    def untouchable(self) -> set[str]:
        named = {self._base.train(train_id).id for train_id in self._options.untouchable}
        if not self._options.allow_yield:
            named |= self._base.train_by_id.keys() - self.disturbed
        return named | {train.id for train in self._base.trains if train.untouchable}

    def response(self, trains: tuple[Train, ...], method: str) -> Response:
        """Priced, without the gain or the instructions."""
        after = self._base.with_trains(trains)
        cost = price_change(self._base, after)
        return Response(
            status="feasible" if trains else "optimal",
            base=self._base,
            trains=tuple(sorted(trains, key=lambda train: train.id not in self.disturbed)),
            cost=cost,
            method=method,
            criterion=self.criterion,
            scores=score(self._base, after, cost, self._scene.alone),
            broken=broken_connections(self._base, after),
        )

    def rank(self, response: Response) -> tuple[float, ...]:
        """Lower is better. The penalty on an untouchable train comes before any criterion."""
        affected = response.cost.affected if response.cost else ()
        touched_s = sum(t.longest_delay_s for t in affected if t.train in self.untouchable)
        scores = response.scores
        changes = sum(1 + sum(c.track is not None for c in t.calls) for t in response.trains)
        return touched_s, round(scores.by(self.criterion), 6), round(scores.cost, 6), changes

    def tidied(self, response: Response) -> Response:
        """Without any change of a train that could as well run as the timetable has it."""
        scene, found = self._scene, response
        needed = self.disturbed | {wait.other for wait in scene.ordered_waits}
        # The checker only counts tracks, so it cannot say whether a change of track is needed.
        retimed = {train.train for train in response.cost.affected} if response.cost else set()
        for train in reversed(response.trains):
            scene.tick()
            if train.id in needed or train.id not in retimed or scene.has_moved(train.id):
                continue
            others = tuple(other for other in response.trains if other is not train)
            before = self._base.with_trains(response.trains)
            if added_conflicts(before, self._base.with_trains(others)) or scene.faults(others):
                continue
            without = self.response(others, response.method)
            response = min(without, response, key=self.rank)
        if response is found or (trains := spaced(scene, response.trains, ())) is None:
            return found
        return self.response(trains, response.method)
