"""The runs that a train's parts make on one day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from trainpath.engine.formats.inference import RawCall, RawCategory, RawRun
from trainpath.engine.formats.inference.categories import kind_named
from trainpath.engine.formats.inference.cleaning import after_midnight, past_midnight
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.railml.calls import CallReader
from trainpath.engine.formats.railml.dialect import is_ours
from trainpath.engine.formats.railml.stock import Fleet, Formation, coupled
from trainpath.engine.formats.railml.trains import Listing, TrainPart
from trainpath.engine.model import DAY_S

# Portions that reach a station further apart than this are not coupled.
_TOGETHER_S = 300

Calls = tuple[RawCall, ...]


@dataclass(frozen=True, kw_only=True)
class JoinedRun:
    raw: RawRun
    parts: tuple[Element, ...]
    detached: bool  # from the train's first run

    @property
    def span_s(self) -> tuple[int, int]:
        times_s = _times_s(self.raw.calls) or [0]
        return self.raw.offset_s + times_s[0], self.raw.offset_s + times_s[-1]


@dataclass(frozen=True)
class _Group:
    """Parts that run as one, with the calls that they make together."""

    parts: tuple[TrainPart, ...]
    calls: Calls
    formation: Formation


class RunMaker:
    def __init__(self, root: Element, reader: CallReader) -> None:
        self._reader, self._fleet = reader, Fleet(root)
        self.categories = {
            element.get("id"): _category(element, is_ours(root))
            for element in root.all("timetable", "categories", "category")
        }
        self._calls: dict[tuple[Element, int], Calls] = {}
        self._made: dict[tuple[tuple[TrainPart, ...], ...], list[JoinedRun]] = {}

    def calls_of(self, part: TrainPart) -> Calls:
        key = part.element, part.period.days_later
        if key not in self._calls:
            self._calls[key] = past_midnight(self._reader.calls_of(part.element), key[1] * DAY_S)
        return self._calls[key]

    def runs_of(self, listing: Listing, day: int | None) -> list[JoinedRun]:
        """One run as a rule, and more if the parts do not join up. No day takes every part."""
        legs = tuple(self._running(listing, day))
        if legs not in self._made:
            groups = self._joined(legs)
            self._made[legs] = [self._run(listing, group, k) for k, group in enumerate(groups)]
        return self._made[legs]

    def _running(self, listing: Listing, day: int | None) -> Iterator[tuple[TrainPart, ...]]:
        before: Sequence[TrainPart] = ()
        days_later = 0
        for leg in listing.legs:
            # A part after midnight may count its times, and so its days, from that midnight.
            if before and {p.period for p in before}.isdisjoint(p.period for p in leg):
                ended_s, begins_s = (_times_s(self.calls_of(p[0])) for p in (before, leg))
                if ended_s and begins_s:
                    days_later += (after_midnight(begins_s[0], ended_s[-1]) - begins_s[0]) // DAY_S
            before = leg
            if parts := [p for p in leg if day is None or p.period.includes(day + days_later)]:
                yield tuple(_later(part, days_later) if days_later else part for part in parts)

    def _joined(self, legs: Sequence[Sequence[TrainPart]]) -> list[_Group]:
        groups: list[_Group] = []
        ending: dict[str, int] = {}  # the groups of the leg before, by their last station
        for leg in legs:
            ended, ending = ending, {}
            for group in self._coupled(leg):
                place = ended.pop(group.calls[0].station, None) if group.calls else None
                if place is None:
                    place = len(groups)
                    groups.append(group)
                else:
                    groups[place] = _join(groups[place], group)
                if group.calls:
                    ending[group.calls[-1].station] = place
        return groups

    def _coupled(self, leg: Sequence[TrainPart]) -> Iterator[_Group]:
        """The longest part stands for all that keep with it."""
        by_start: dict[tuple[str, int], list[TrainPart]] = {}
        sets: list[list[TrainPart]] = []
        for part in sorted(leg, key=lambda part: -len(self.calls_of(part))):
            calls = self.calls_of(part)
            moments = list(_moments(calls))
            near = ((s, t + step) for s, t in moments[:1] for step in (0, -1, 1))
            together = next((by_start[key] for key in near if key in by_start), None)
            if together and {c.station for c in calls} <= {
                c.station for c in self.calls_of(together[0])
            }:
                together.append(part)
            else:
                sets.append([part])
                by_start.update(dict.fromkeys(moments if len(leg) > 1 else (), sets[-1]))
        for parts in sets:
            formation = coupled(self._fleet.of_part(part.element) for part in parts)
            yield _Group(tuple(parts), self.calls_of(parts[0]), formation)

    def _run(self, listing: Listing, group: _Group, number: int) -> JoinedRun:
        first = group.parts[0].element
        formation = first.first("formationTT").get("formationRef")
        stated = (self.categories[p.category] for p in group.parts if p.category in self.categories)
        category = next(stated, None)
        raw = RawRun(
            id=f"{listing.id} ({number + 1})" if number else listing.id,
            name=listing.name,
            calls=_with_km(group.calls),
            category=category.id if category else kind_named(self._fleet.names.get(formation, "")),
            service=first.get("line", "trainLine") or formation,
            mass_t=group.formation.mass_t,
            length_m=group.formation.length_m,
            top_speed_kmh=group.formation.top_speed_kmh,
        )
        return JoinedRun(
            raw=raw, parts=tuple(part.element for part in group.parts), detached=number > 0
        )


def on_day(run: JoinedRun, day: int, run_id: str) -> JoinedRun:
    """Move a run to a neighbouring day, under another id."""
    return replace(run, raw=replace(run.raw, id=run_id, day=day, offset_s=day * DAY_S))


def _later(part: TrainPart, days: int) -> TrainPart:
    return part._replace(period=replace(part.period, days_later=part.period.days_later + days))


def _category(element: Element, ours: bool) -> RawCategory:
    like = "freight" if element.get("trainUsage") == "goods" else None
    if element.flag("deadrun"):
        like = "light-engine"
    if ours and element.get("trainUsage") == "passenger":
        like = element.get("description")
    return RawCategory(
        id=element.get("code", "abbreviation", "name", "id"),
        like=like or kind_named(element.get("name"), element.get("description")),
    )


def _times_s(calls: Calls) -> list[int]:
    return [time_s for call in calls for time_s in call.times_s]


def _moments(calls: Calls) -> Iterator[tuple[str, int]]:
    for call in calls:
        if call.departure_s is not None:
            yield call.station, call.departure_s // _TOGETHER_S


def _join(first: _Group, second: _Group) -> _Group:
    """At the station that both list, the one gives the arrival and the other the departure."""
    end = first.calls[-1]
    ended_s = _times_s((end._replace(departure_s=None),)) or _times_s(first.calls)
    start, *onward = past_midnight(second.calls, 0, ended_s[-1] if ended_s else None)
    shared = start._replace(
        arrival_s=start.arrival_s if end.arrival_s is None else end.arrival_s,
        departure_s=end.departure_s if start.departure_s is None else start.departure_s,
        stop=end.stop or start.stop,
        track=start.track or end.track,
        min_dwell_s=end.min_dwell_s if start.min_dwell_s is None else start.min_dwell_s,
    )
    # One figure must serve the whole run: the largest, so that it fits its loops and its times.
    pairs = zip(first.formation, second.formation, strict=True)
    formation = Formation(*(max(filter(None, pair), default=None) for pair in pairs))
    return _Group(first.parts + second.parts, (*first.calls[:-1], shared, *onward), formation)


def _with_km(calls: Calls) -> Calls:
    """From the distance ahead of each call to a running total, broken where one is missing."""
    measured: list[RawCall] = []
    km: float | None = None
    for call in calls:
        if km is None and call.km is not None and (not measured or measured[-1].km is None):
            km = 0.0
        measured.append(call._replace(km=km))
        km = None if km is None or call.km is None else km + call.km
    return tuple(measured)
