"""Speed changes and gradient changes, followed along the tracks from station to station."""

import math
from collections.abc import Callable, Iterable, Sequence

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.railml.ways import DOWN, UP, TrackPiece, TrackPlan, TrackWay
from trainpath.engine.model.curves import Curve, value_at
from trainpath.engine.model.line_profile import NO_LIMIT, LineProfile, part_of

# A track's tables are by rising km of its `pos` whichever way a train runs, and begin with this.
_BEGIN_KM = -math.inf
_UNSTATED = NO_LIMIT
_NOTHING: Curve = ((_BEGIN_KM, _UNSTATED),)
_DIRECTIONS = {"up": UP, "down": DOWN}
_CONDITIONS = "operatingPeriodRef", "maxAxleLoad", "maxMeterLoad", "verbalConstraint"


class Profiles:
    """The limits and gradients of all tracks."""

    def __init__(self, root: Element, plan: TrackPlan) -> None:
        listed = root.all("infrastructure", "speedProfiles", "speedProfile")
        speed_profiles = {each.get("id"): each for each in listed}
        self._limits = _Carried(plan, lambda track, way: _limits(track, way, speed_profiles))
        self._slopes = _Carried(plan, _slopes)
        self._whole: dict[Element, tuple[Curve, Curve, Curve]] = {}

    def of_section(self, start: str, ways: Sequence[TrackWay]) -> LineProfile:
        """From `start`. Of tracks side by side, each direction takes its own, else the quickest."""
        along = [(way, self._along(way, start, ways[0].length_m / 1000)) for way in ways]

        def limits(forward: bool) -> Curve:
            options = [
                (against_main(way, (way.start == start) == forward), table)
                for way, profile in along
                for table in [profile.limits if forward else profile.limits_back]
            ]
            stated = [each for each in options if each[1] != ((0.0, _UNSTATED),)] or options
            return min(stated, key=lambda each: (each[0], -min(kmh for _, kmh in each[1])))[1]

        slopes = (profile.gradients for _, profile in along)
        level = ((0.0, 0.0),)
        gradients = next((table for table in slopes if table != level), level)
        return LineProfile(along[0][1].length_km, limits(True), limits(False), gradients)

    def _along(self, way: TrackWay, start: str, length_km: float) -> LineProfile:
        profile = LineProfile.joined(map(self._stretch, way.stretches)).stretched(length_km)
        return profile if way.start == start else profile.turned()

    def _stretch(self, stretch: TrackPiece) -> LineProfile:
        track, (low_km, high_km) = stretch.track, sorted(at_m / 1000 for at_m in stretch[1:])
        if track not in self._whole:
            up, down = (self._limits.table(track, way) for way in (UP, DOWN))
            slopes = self._slopes.table(track, UP)
            self._whole[track] = (
                _merged((up, down), _first_stated),
                _merged((down, up), _first_stated),
                tuple((km, 0.0 if permille == _UNSTATED else permille) for km, permille in slopes),
            )
        tables = (part_of(table, low_km, high_km) for table in self._whole[track])
        upwards = LineProfile(round(high_km - low_km, 6), *tables)
        return upwards if stretch.from_m <= stretch.to_m else upwards.turned()


def against_main(way: TrackWay, along: bool) -> int:
    """Whether a train runs against its track's main direction: 1; -1 with it; 0 if it has none."""
    track, from_m, to_m = way.stretches[0]
    main = _DIRECTIONS.get(track.get("mainDir"), 0)
    return -main if (to_m >= from_m) == along else main


class _Carried:
    """A figure that holds until it is changed, even from one track to the next."""

    def __init__(self, plan: TrackPlan, read: Callable[[Element, int], Curve]) -> None:
        self._plan, self._read = plan, read
        self._tables: dict[tuple[Element, int], Curve] = {}

    def table(self, track: Element, way: int) -> Curve:
        """As a train meets it that runs that way."""
        waiting, here = [], (track, way)
        while here not in self._tables:
            own = self._tables[here] = self._read(*here)
            feeder = self._plan.feeder(*here)
            if feeder is None or own[0 if here[1] == UP else -1][1] != _UNSTATED:
                break
            waiting.append((here, feeder))
            here = feeder[:2]
        for key, (before, before_way, at_m) in reversed(waiting):
            just_before_km = at_m / 1000 - before_way * 1e-7
            value = value_at(self._tables[before, before_way], just_before_km, _UNSTATED)
            rows = list(self._tables[key])
            entry = 0 if key[1] == UP else -1
            rows[entry] = rows[entry][0], value
            self._tables[key] = tuple(rows)
        return self._tables[track, way]


def _limits(track: Element, way: int, speed_profiles: dict[str, Element]) -> Curve:
    """For an ordinary train. A track that has limits for one direction only has them for both."""
    changes = track.all("trackElements", "speedChanges", "speedChange")
    own = [change for change in changes if _DIRECTIONS.get(change.get("dir"), way) == way]
    if not own:
        return _limits(track, -way, speed_profiles) if changes else _NOTHING
    keys = ((c.get("profileRef"), c.get("etcsTrainCategory", "trainCategory")) for c in own)
    groups = grouped(zip(keys, own, strict=True))
    general, special, lowering = list[Curve](), list[Curve](), list[Curve]()
    for (reference, category), group in groups.items():
        profile = speed_profiles.get(reference) or Element("speedProfile", {}, 0)
        for_some = category or profile.get(*_CONDITIONS) or profile.all("tilting")
        if profile.get("influence") != "decreasing":
            (special if for_some else general).append(_speed_table(group, way, resumes=True))
        elif not for_some and not profile.all("braking"):
            lowering.append(_speed_table(group, way, resumes=False))
    if not general and not special:
        return _merged(lowering or [_NOTHING], min)
    return _merged([_merged(general or special, _highest_stated), *lowering], min)


def _speed_table(changes: list[Element], way: int, resumes: bool) -> Curve:
    """The end of a restriction `resumes` the higher limit before it, or else leaves none."""
    met: list[tuple[float, float]] = []
    higher: list[float] = []
    for change in sorted(changes, key=lambda change: way * (change.number("pos") or 0.0)):
        kmh = 999.0 if change.get("vMax") == "end" else change.number("vMax")
        if kmh is None or kmh < 1:
            continue
        if kmh >= 999:  # as versions before 2.3 write "end"
            higher = higher[:-1] if resumes else []
        else:
            higher = [*(each for each in higher if each > kmh), kmh]
        met.append(((change.number("pos") or 0.0) / 1000, higher[-1] if higher else _UNSTATED))
    return _by_position(met, way)


def _slopes(track: Element, way: int) -> Curve:
    """A slope climbs with `pos`. Those given for downward trains count if there are no others."""
    changes = track.all("trackElements", "gradientChanges", "gradientChange")
    upwards = [change for change in changes if change.get("dir") != "down"]
    given, met = UP if upwards else DOWN, []
    for change in upwards or changes:
        if (permille := change.number("slope")) is not None:
            if abs(permille) > 150:
                raise change.not_a("slope", "a gradient from -150 to 150 ‰")
            met.append(((change.number("pos") or 0.0) / 1000, given * way * permille + 0.0))
    return _by_position(sorted(met, key=lambda change: given * change[0]), given)


def _by_position(met: list[tuple[float, float]], way: int) -> Curve:
    """From changes in the order in which a train meets them."""
    changes = list(dict(met).items())
    if way == UP:
        return (*_NOTHING, *changes)
    places_km = [_BEGIN_KM, *(km for km, _ in changes[::-1])]
    return tuple(zip(places_km, [*(value for _, value in changes[::-1]), _UNSTATED], strict=True))


def _merged(tables: Sequence[Curve], choose: Callable[[Iterable[float]], float]) -> Curve:
    places_km = sorted({km for table in tables for km, _ in table})
    return tuple((km, choose(value_at(t, km, _UNSTATED) for t in tables)) for km in places_km)


def _first_stated(values: Iterable[float]) -> float:
    return next((value for value in values if value != _UNSTATED), _UNSTATED)


def _highest_stated(values: Iterable[float]) -> float:
    return max((value for value in values if value != _UNSTATED), default=_UNSTATED)
