"""Which trains the list shows."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.names import fold
from trainpath.engine.rules.index import days_touching
from trainpath.gui.diagram.traces import FROM_STATION, TO_STATION, TRAIN, Traces
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.wording import folded

Trouble = Literal["", "late", "conflict", "inherited"]


@dataclass(frozen=True, kw_only=True)
class Sieve:
    text: str = ""
    category: str | None = None
    # Along the corridor on show: 1 or -1 for one direction, 0 for either. None: anywhere.
    way: int | None = None
    station: str | None = None
    hours_s: tuple[int, int] | None = None  # at the station, if there is one
    trouble: Trouble = ""

    def sift(self, traces: Traces, ledger: Ledger) -> list[Train]:
        timetable = traces.timetable
        trains = [train for train in timetable.trains if train.day == 0]
        if self.category is not None:
            trains = [train for train in trains if train.category == self.category]
        if self.way is not None:
            trains = _among(trains, _running(traces, self.way))
        if self.station is not None:
            trains = [train for train in trains if self.station in train.route]
        for word in fold(self.text).split():
            ends = {s.id for s in timetable.network.stations if word in folded(s.name)}
            trains = [
                train
                for train in trains
                if word in folded(train.name)
                or word in folded(train.category)
                or train.calls[0].station in ends
                or train.calls[-1].station in ends
            ]
        if self.hours_s is not None:
            trains = [train for train in trains if self._within(timetable, train, self.hours_s)]
        if self.trouble == "late":
            return [train for train in trains if latest_min(train)]
        if self.trouble:
            chosen = ledger.new if self.trouble == "conflict" else ledger.where(ledger.is_inherited)
            return _among(trains, chosen.trains_among(train.id for train in trains))
        return trains

    def time_s(self, train: Train) -> int:
        """When it first leaves the station, or else its origin."""
        return train.calls[train.route.index(self.station) if self.station else 0].departure_s

    def _within(self, timetable: Timetable, train: Train, hours_s: tuple[int, int]) -> bool:
        spans_s = [(train.departure_s, train.arrival_s)]
        if self.station is not None:
            spans_s = [
                (c.arrival_s, c.departure_s) for c in train.calls if c.station == self.station
            ]
        return any(days_touching(timetable.daily, span_s, hours_s) for span_s in spans_s)


def latest_min(train: Train) -> int:
    """A train's greatest delay, to the nearest minute."""
    late_s = (
        max(call.arrival_s - call.due_arrival_s, call.departure_s - call.due_departure_s, 0)
        for call in train.calls
        if call.planned_arrival_s is not None or call.planned_departure_s is not None
    )
    return (max(late_s, default=0) + 30) // 60


def _among(trains: list[Train], ids: Collection[str]) -> list[Train]:
    return [train for train in trains if train.id in ids]


def _running(traces: Traces, way: int) -> set[str]:
    steps = traces.pieces[:, TO_STATION] - traces.pieces[:, FROM_STATION]
    numbers = np.unique(traces.pieces[steps == way if way else steps != 0, TRAIN])
    return {traces.trains[k].id for k in numbers.tolist()}
