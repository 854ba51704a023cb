"""The whole document."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from trainpath.engine.model.constraints import InheritedConflict, Link, Restriction
from trainpath.engine.model.criteria import Criteria
from trainpath.engine.model.defaults import default_categories, default_stock
from trainpath.engine.model.disturbances import Delay, Order, SlowTrain
from trainpath.engine.model.errors import InputError
from trainpath.engine.model.feed_keys import FeedKeys
from trainpath.engine.model.freight import WaitingTrain
from trainpath.engine.model.network import Corridor, Network
from trainpath.engine.model.passengers import Journeys, TransferFlow, Walk
from trainpath.engine.model.request import Request
from trainpath.engine.model.stock import Category, Prices, RollingStock
from trainpath.engine.model.train import Train


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """Trains on a network. Without a `date`, every train and restriction repeats daily."""

    name: str = ""
    notes: tuple[str, ...] = ()  # where it comes from, and what an import inferred or left out
    date: datetime.date | None = None
    # With a date: the span for which all trains are known. No search goes outside it.
    known_s: tuple[int, int] | None = None
    prices: Prices = field(default_factory=Prices)
    criteria: Criteria = field(default_factory=Criteria)
    stock: tuple[RollingStock, ...] = field(default_factory=default_stock)
    categories: tuple[Category, ...] = field(default_factory=default_categories)
    network: Network = field(default_factory=Network)
    corridors: tuple[Corridor, ...] = ()
    trains: tuple[Train, ...] = field(default=(), repr=False)
    restrictions: tuple[Restriction, ...] = ()
    links: tuple[Link, ...] = ()
    requests: tuple[Request, ...] = ()
    inherited: tuple[InheritedConflict, ...] = ()
    delays: tuple[Delay, ...] = ()
    slow_trains: tuple[SlowTrain, ...] = ()
    orders: tuple[Order, ...] = ()  # the dispatcher's own try, until a response is applied
    now_s: int | None = None  # no response changes what lies before it
    unscheduled_stops_s: tuple[float, ...] = field(default=(), repr=False)  # as recorded
    waiting: tuple[WaitingTrain, ...] = ()
    walks: tuple[Walk, ...] = field(default=(), repr=False)
    journeys: tuple[Journeys, ...] = field(default=(), repr=False)
    transfer_flows: tuple[TransferFlow, ...] = ()  # each replaces what the journeys give there
    feed: FeedKeys | None = field(default=None, repr=False)  # if it was read from GTFS

    @property
    def daily(self) -> bool:
        """Whether it repeats every day, rather than being for one date."""
        return self.date is None

    @cached_property
    def train_by_id(self) -> dict[str, Train]:
        """The trains, to look up by id."""
        return {train.id: train for train in self.trains}

    @cached_property
    def category_by_id(self) -> dict[str, Category]:
        """The categories, to look up by id."""
        return {category.id: category for category in self.categories}

    @cached_property
    def stock_by_id(self) -> dict[str, RollingStock]:
        """The rolling stock, to look up by id."""
        return {stock.id: stock for stock in self.stock}

    def train(self, train_id: str) -> Train:
        """The train with this id, or else `InputError`."""
        try:
            return self.train_by_id[train_id]
        except KeyError:
            raise InputError(f"There is no train with the id '{train_id}'.") from None

    def category_of(self, train: Train) -> Category:
        """The kind of service that a train belongs to."""
        return self.category_by_id[train.category]

    def stock_of(self, train: Train) -> RollingStock:
        """The train's stock, with its own mass, length and top speed filled in."""
        stock_id = train.stock or self.category_by_id[train.category].stock
        stock = self.stock_by_id.get(stock_id) or _brought(train) or self.stock_by_id[stock_id]
        if train.mass_t is None and train.length_m is None and train.top_speed_kmh is None:
            return stock
        return _adapted(stock, train.mass_t, train.length_m, train.top_speed_kmh)

    def with_trains(self, trains: Iterable[Train]) -> "Timetable":
        """A copy in which these trains replace those of the same id, or are added.

        Stock that came with a train's request becomes the timetable's.
        """
        merged, stock = dict(self.train_by_id), self.stock
        for train in trains:
            merged[train.id] = train
            if train.request and (own := _brought(train)):
                stock += (own,) * all(known.id != own.id for known in stock)
                merged[train.id] = replace(train, request=replace(train.request, stock=own.id))
        return replace(self, trains=tuple(merged.values()), stock=stock)


def _brought(train: Train) -> RollingStock | None:
    stock = train.request and train.request.stock
    return stock if isinstance(stock, RollingStock) else None


@lru_cache(maxsize=1024)
def _adapted(
    stock: RollingStock, mass_t: float | None, length_m: float | None, top_speed_kmh: float | None
) -> RollingStock:
    return replace(
        stock,
        mass_t=stock.mass_t if mass_t is None else mass_t,
        length_m=stock.length_m if length_m is None else length_m,
        top_speed_kmh=stock.top_speed_kmh if top_speed_kmh is None else top_speed_kmh,
        # The locomotive stays the same, so a heavier train starts more slowly.
        rated_mass_t=stock.rated_mass_t or stock.mass_t,
        rated_kmh=stock.rated_kmh or stock.top_speed_kmh,
    )
