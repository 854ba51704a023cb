"""Which train parts make one train, each counted once, and on which days it runs."""

import datetime
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.railml.calendar import OPERATING_DAYS, OperatingDays, PeriodCalendar
from trainpath.engine.formats.railml.dialect import ids_of, is_ours
from trainpath.engine.formats.railml.fields import in_sequence
from trainpath.engine.formats.wording import remark

PARTS_OF_A_TRAIN = 1000


class TrainPart(NamedTuple):
    element: Element
    period: OperatingDays
    category: str  # the XML id


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A train of the file."""

    id: str
    name: str
    legs: tuple[tuple[TrainPart, ...], ...]  # one after the other; the parts of one leg are coupled

    @property
    def periods(self) -> frozenset[OperatingDays]:
        return frozenset(part.period for leg in self.legs for part in leg)


class Trains:
    def __init__(self, root: Element) -> None:
        self.calendar = PeriodCalendar(root)
        parts = root.all("timetable", "trainParts", "trainPart")
        trains = root.all("timetable", "trains", "train")
        limits.require_at_most(max(len(parts), len(trains)), limits.TRAINS, "trains")
        self.parts = dict(zip(ids_of(parts, ours=False), parts, strict=True))
        self.parts_of_train = {
            train.get("id"): [
                ref.get("ref") for ref in train.all("trainPartSequence", "trainPartRef")
            ]
            for train in trains
        }
        self._unclaimed = dict(self.parts)
        self._cancelled: list[str] = []
        self._incomplete: list[str] = []
        ids = ids_of(trains, is_ours(root))
        # A commercial train is how passengers see parts that operational trains already carry.
        trains.sort(key=lambda train: train.get("type") == "commercial")
        listings = [self._listing(train, ids[train.get("id")]) for train in trains]
        taken = set(ids.values())
        for key, part in list(self._unclaimed.items()):
            legs = (tuple(self._claim([key], "")),)
            while key in taken:
                key += "'"
            taken.add(key)
            listings.append(Listing(id=key, name=_name(part), legs=legs))
        self.listings = [listing for listing in listings if any(listing.legs)]

    def notes(self) -> Iterator[str]:
        yield from remark("Left out {}: {}.", "cancelled train part", self._cancelled)
        yield from remark("The file lacks parts of {}: {}.", "train", self._incomplete)

    def by_date(self) -> dict[datetime.date, int]:
        """Empty if no train has dates."""
        counts = Counter(listing.periods for listing in self.listings)
        days = sum(len(period.mask) for periods in counts for period in periods)
        limits.require_at_most(days, OPERATING_DAYS, "days in its operating periods")
        trains: Counter[int] = Counter()
        weekly: Counter[OperatingDays] = Counter()
        for periods, count in counts.items():
            for day in {day for period in periods for day in period.dates()}:
                trains[day] += count
            if all(period.first is None for period in periods):
                weekly[OperatingDays(mask=week_of_all(periods))] += count
        return {
            datetime.date.fromordinal(day): trains[day]
            + sum(count for period, count in weekly.items() if period.includes(day))
            for day in sorted(trains)
        }

    def _listing(self, train: Element, train_id: str) -> Listing:
        keys = self.parts_of_train[train.get("id")]
        limits.require_at_most(len(keys), PARTS_OF_A_TRAIN, "parts in one train")
        known = [self.parts[key] for key in keys if key in self.parts]
        name = train.get("trainNumber", "name") or _name(known[0] if known else train)
        if len(known) < len(keys) or not keys:
            self._incomplete.append(name)
        legs = []
        for leg in in_sequence(train.all("trainPartSequence")):
            keys = [reference.get("ref") for reference in leg.all("trainPartRef")]
            parts = tuple(self._claim(keys, leg.get("categoryRef")))
            if train.flag("cancellation") or leg.get("pathStatus") == "cancelled":
                self._cancelled += [name] * len(parts)
            elif parts:
                legs.append(parts)
        return Listing(id=train_id, name=name, legs=tuple(legs))

    def _claim(self, keys: list[str], category: str) -> Iterator[TrainPart]:
        for key in keys:
            if (part := self._unclaimed.pop(key, None)) is None:
                continue
            if part.flag("cancellation"):
                self._cancelled.append(_name(part))
            else:
                yield TrainPart(
                    part, self.calendar.of_part(part), category or part.get("categoryRef")
                )


def week_of_all(periods: frozenset[OperatingDays]) -> str:
    """The weekdays on which any of these periods without dates has service."""
    return "".join("01"[any(p.includes(day) for p in periods)] for day in range(1, 8))


def _name(element: Element) -> str:
    return element.get("trainNumber", "name", "code", "id")
