"""Trains that are worked by one set of stock, as a single train of the core.

The stock holds its platform from one run to the next. As one train it can be taken out of a plan
and fitted in again as a whole.
"""

from collections.abc import Iterator, Mapping, Sequence

from trainpath.engine.dispatch.itinerary import Itinerary
from trainpath.engine.dispatch.scene import DispatchScene, Mover, is_under_way
from trainpath.engine.model import Train
from trainpath.engine.model.operations import Event, Operation


def with_feeders(scene: DispatchScene, movers: Mapping[str, Mover]) -> dict[str, Mover]:
    """The movers, and every train that is still on its way to form one of them."""
    found, waiting = dict(movers), list(movers.values())
    for mover in waiting:
        turn = scene.turnrounds.before(mover.run.train.id)
        if turn is not None and mover.first <= 1 and turn.feeder.id not in found:
            feeder = scene.mover(turn.feeder.id, mover.shift_s - turn.shift_s)
            if is_under_way(feeder):
                found[turn.feeder.id] = feeder
                waiting.append(feeder)
    return found


class StockWorking:
    """Its operations are each itinerary's in turn, without the end and the start between two."""

    def __init__(self, itineraries: Sequence[Itinerary]) -> None:
        self.itineraries = itineraries
        # For each operation, its itinerary's number and its place there.
        self.owners = [
            (n, place)
            for n, itinerary in enumerate(itineraries)
            for place in range(n > 0, len(itinerary.meanings) - (n + 1 < len(itineraries)))
        ]
        self.places = {owner: index for index, owner in enumerate(self.owners)}

    @property
    def operations(self) -> tuple[Operation, ...]:
        parts = [itinerary.operations for itinerary in self.itineraries]
        if len(parts) == 1:
            return parts[0]

        def onward(n: int, place: int) -> Iterator[int]:
            for successor in parts[n][place].successors:
                if (n, successor) in self.places:
                    yield self.places[n, successor]
                else:
                    yield from onward(n + 1, 0)

        return tuple(
            parts[n][place]._replace(successors=tuple(onward(n, place))) for n, place in self.owners
        )

    def read(self, events: Sequence[Event]) -> Iterator[Train]:
        """The trains that differ from the timetable."""
        paths: list[list[Event]] = [[] for _ in self.itineraries]
        for event in events:
            n, place = self.owners[event.operation]
            paths[n].append(event._replace(operation=place))
        for itinerary, path in zip(self.itineraries, paths, strict=True):
            if (train := itinerary.read(path)) is not itinerary.mover.run.train:
                yield train

    def starts_s(self, changed: Mapping[str, Train]) -> list[int | None]:
        """When each operation starts in a response with these trains; None for those not taken."""
        parts = [
            itinerary.starts_s(changed.get(train.id, train))
            for itinerary in self.itineraries
            for train in [itinerary.mover.run.train]
        ]
        return [parts[n][place] for n, place in self.owners]
