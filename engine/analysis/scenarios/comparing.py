"""The differences between two scenarios, and their price.

The other scenario's trains are carried over to the open one's stations, and both are priced with
the open one's line, stock and prices. So what two file formats keep or infer costs nothing.
"""

from dataclasses import dataclass, replace
from typing import Literal

from trainpath.engine.analysis.scenarios.carrying import CarriedTrains, figures
from trainpath.engine.analysis.scenarios.matching import match_trains
from trainpath.engine.analysis.scenarios.wording import MOST_NAMED, changes, ends_text
from trainpath.engine.cost import Cost, price_change, price_run
from trainpath.engine.model import Change, Network, Timetable, Train
from trainpath.engine.model.names import first_few, fold

_SETTINGS = (
    ("date", "the date"),
    ("network", "stations and sections"),
    ("restrictions", "closures and speed restrictions"),
    ("stock", "rolling stock"),
    ("categories", "categories"),
    ("prices", "prices"),
    ("links", "connections and turnrounds"),
    ("delays", "marked delays"),
)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A train that the open scenario has added, removed or changed."""

    kind: Literal["added", "removed", "changed"]
    train: str | None  # its id in the open scenario
    other_train: str | None  # and in the other
    name: str
    departure_s: int
    text: str
    call: int = 0  # the first of the open train's calls that differs
    cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What the open scenario has changed against another, and what that costs."""

    differences: tuple[Difference, ...]  # by departure
    alike: int
    cost: Cost | None  # of going from the other scenario to the open one
    unpriced: str  # without a cost, why
    settings: tuple[str, ...]  # what differs besides the trains


class Scenario:
    """A timetable to compare others with. `network` is theirs."""

    def __init__(self, timetable: Timetable, network: Network) -> None:
        self.timetable, self.network = timetable, network
        self._other = CarriedTrains(timetable, network)
        self.carried = self._other.trains
        self._told: dict[str, tuple[Train, str, int]] = {}

    def compare(self, current: Timetable) -> Comparison:
        pairs = match_trains(self.timetable.trains, current, self._other.ids, self.carried)
        found: list[Difference] = []
        for old, new in pairs.found:
            told = self._told.get(old.id)
            if told is None or told[0] is not new:
                told = self._told[old.id] = new, *changes(self._other, old, new)
            if told[1]:
                found.append(_difference("changed", new, old, told[1], told[2]))
        alike = sum(new.day == 0 for _, new in pairs.found) - sum(
            current.train(each.train or "").day == 0 for each in found
        )
        # The neighbouring days' trains are there or not by how a file was read.
        for new in (train for train in pairs.right if train.day == 0):
            found.append(_difference("added", new, None, ends_text(current.network, new)))
        for old in (train for train in pairs.left if train.day == 0):
            found.append(_difference("removed", None, old, ends_text(self.timetable.network, old)))
        found.sort(key=lambda difference: (difference.departure_s, difference.name))
        cost, unpriced = None, self._why_unpriced(current, found)
        if not unpriced:
            cost, found = self._price(current, found)
        return Comparison(
            differences=tuple(found),
            alike=alike,
            cost=cost,
            unpriced=unpriced,
            settings=tuple(
                text
                for name, text in _SETTINGS
                if getattr(self.timetable, name) != getattr(current, name)
            ),
        )

    def _why_unpriced(self, current: Timetable, found: list[Difference]) -> str:
        if len(self._other.ids) < 2 and self.timetable.trains and current.trains:
            return "the two networks have no line in common."
        categories = {fold(category.id) for category in current.categories}
        gone = [self.timetable.train(each.other_train) for each in found if each.other_train]
        if names := [train.name for train in gone if not self._other.fits(train)]:
            return f"the open network lacks part of the route of {first_few(names, MOST_NAMED)}."
        if lacking := sorted({t.category for t in gone if fold(t.category) not in categories}):
            return f"the open timetable has no category {first_few(lacking, MOST_NAMED)}."
        return ""

    def _price(self, current: Timetable, found: list[Difference]) -> tuple[Cost, list[Difference]]:
        categories = {fold(category.id): category.id for category in current.categories}
        ids = [each.train or f"{each.other_train} (removed)" for each in found]
        trains = {}
        for each, train_id in zip(found, ids, strict=True):
            if each.other_train is None:
                continue
            old = self.carried[each.other_train]
            if each.train and not self._other.has_figures:
                old = replace(old, **figures(current.train(each.train)))
            trains[train_id] = replace(
                old,
                id=train_id,
                category=categories[fold(old.category)],
                stock=old.stock if old.stock in current.stock_by_id else None,
            )

        added = tuple(train_id for train_id in ids if train_id not in trains)
        before = Change(trains=tuple(trains.values()), removed=added).apply(current)
        cost = price_change(before, current)
        shares = {train.train: train.cost for train in cost.affected}
        shares |= {train.train: train.cost - train.saved for train in cost.cancelled}

        def share(each: Difference, train_id: str) -> float:
            if each.kind == "added":
                return price_run(current, current.train(train_id)).total
            if each.kind == "removed" and train_id not in shares:
                return -price_run(before, trains[train_id]).total
            return shares.get(train_id, 0.0)

        return cost, [replace(d, cost=share(d, i)) for d, i in zip(found, ids, strict=True)]


def _difference(
    kind: Literal["added", "removed", "changed"],
    new: Train | None,
    old: Train | None,
    text: str,
    call: int = 0,
) -> Difference:
    train = new or old
    assert train is not None
    return Difference(
        kind=kind,
        train=new.id if new else None,
        other_train=old.id if old else None,
        name=train.name,
        departure_s=train.departure_s,
        text=text,
        call=call,
    )
