"""Which track of a station each train uses, where the timetable does not say.

The checker only counts trains in pools. A berth is a track and one place in each pool that the
train belongs to, so trains that never share a place at once cannot overfill a pool.
"""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Margin, Occupation
from trainpath.engine.rules.pools import claims, overhangs

# Stock turns on a track that has been free this long if it can, so that delays do not pass on.
_RESTED_S = 900


class Berth(NamedTuple):
    track: int
    places: tuple[str, ...]  # names that are unique in the network


class _Movement(NamedTuple):
    before: str | None
    after: str | None
    fouls: bool


class _Stay(NamedTuple):
    from_s: int  # in a daily timetable, a time of day
    until_s: int
    train: Train
    call: int
    movement: _Movement
    margin: Margin
    onward: str | None  # the train that its stock leaves as


class StationTracks:
    """One station. Tracks 1 and 2 are the main tracks of the two directions; loops follow."""

    def __init__(
        self,
        timetable: Timetable,
        station: str,
        calls: Iterable[tuple[Train, int]],
        waiting: Collection[tuple[str, int]] = (),
    ) -> None:
        """`waiting` has the calls, by train id and position, that are yet to be made to wait."""
        self._timetable, self._station = timetable, timetable.network.station(station)
        self._occupation = Occupation(timetable)
        uses = (self._occupation.stay(train, k) for train, k in calls)
        stays = sorted(
            (self._stay(use, waiting) for use in uses if use),
            key=lambda stay: (stay.from_s, stay.until_s),
        )
        self._sides = self._find_sides(stays)
        self._berths: dict[_Movement, list[Berth]] = {}
        self._usual: dict[_Movement, int] = {}
        # From when and until when; and the same with its margins.
        self._taken: dict[str, list[tuple[int, ...]]] = defaultdict(list)
        planned = self._assign(stays, named_first=True) or self._assign(stays, named_first=False)
        for stay in stays:
            self._all_berths(self._movement(stay.train, stay.call, waits=True))
            self._all_berths(stay.movement._replace(fouls=False))
        self._needless = self._find_needless(planned.values())
        short = {berth: self._short(berth) for berth in set(planned.values())}
        self.planned = {key: short[berth] for key, berth in planned.items()}
        self._choices: dict[_Movement, list[Berth]] = {}

    def choices(
        self, train: Train, call: int, *, waits: bool, wrong_line: bool | None = None
    ) -> list[Berth]:
        """The berths open to a train, its main track first. By default it is on its own line."""
        movement = self._movement(train, call, waits)
        if wrong_line not in (None, self._occupation.is_on_wrong_line(train, call)):
            movement = movement._replace(before=movement.after, after=movement.before)
        if movement not in self._choices:
            berths = self._all_berths(movement)[: self._usual[movement]]
            self._choices[movement] = list(map(self._short, berths))
        return self._choices[movement]

    def on_track(self, train: Train, call: int, track: int, *, waits: bool) -> Berth:
        berths = self._all_berths(self._movement(train, call, waits))
        return self._short(next(berth for berth in berths if berth.track == track))

    def fouls(self, train: Train) -> bool:
        """Whether it blocks other tracks too if it waits here."""
        length_m = self._timetable.stock_of(train).length_m
        return overhangs(self._timetable.network, self._station.id, length_m)

    def _movement(self, train: Train, k: int, waits: bool) -> _Movement:
        return _Movement(*self._occupation.sides(train, k), waits and self.fouls(train))

    def _stay(self, use: Use, waiting: Collection[tuple[str, int]]) -> _Stay:
        train, k, dwell_s = use.train, use.position, use.until_s - use.from_s
        from_s = use.from_s % DAY_S if self._timetable.daily else use.from_s
        waits, turn = (train.id, k) in waiting or dwell_s > 0, self._occupation.turn(train, k)
        gap_s = self._occupation.reoccupation_s(train, k)
        before_s, after_s = self._occupation.margin(train, k, stands=waits or train.calls[k].stop)
        return _Stay(
            *(from_s, from_s + dwell_s + gap_s, train, k, self._movement(train, k, waits)),
            *(Margin(before_s, after_s - gap_s), turn and turn.onward.id),
        )

    def _find_sides(self, stays: list[_Stay]) -> dict[str, bool]:
        """Whether a train from each neighbour is on track 1. Through runs join the two sides."""
        sections = self._timetable.network.sections_at[self._station.id]
        named = Counter(
            (stay.movement.before, track == 1)
            for stay in stays
            if stay.movement.before and (track := stay.train.calls[stay.call].track) in (1, 2)
        )
        # Where the file names the main tracks, the other trains follow it.
        sides = dict(side for side, _ in named.most_common(1)) if self._station.tracks == 2 else {}
        runs = Counter((stay.movement.before, stay.movement.after) for stay in stays)
        for (before, after), _ in runs.most_common():
            if before is not None and after is not None and before != after:
                own = not sides[after] if after in sides else sections[before].start == before
                sides.setdefault(after, not sides.setdefault(before, own))
        return {name: section.start == name for name, section in sections.items()} | sides

    def _pools(self, movement: _Movement) -> list[tuple[list[str], bool]]:
        """The places of each pool, and whether the train takes all of them."""
        network, here = self._timetable.network, self._station.id
        return [
            (
                [f"{here}\0{pool.side}\0{pool.neighbour}\0{n}" for n in range(pool.tracks)],
                fouled and movement.fouls,
            )
            for pool, fouled in claims(network, movement.before, here, movement.after)
        ]

    def _all_berths(self, movement: _Movement) -> list[Berth]:
        """One for each track: its own main tracks, the loops, then the other direction's."""
        if movement not in self._berths:
            before, after, _ = movement
            first = self._sides[before] if before is not None else not self._sides[after or ""]
            (tracks, all_fouled), *one_way = self._pools(movement)
            usual = self._usual[movement] = min(len(p) for p, _ in [(tracks, False), *one_way])
            mains = 2 * max(1, len(tracks) - usual)
            # A train of a single branch keeps off the main tracks of a double line.
            lines = self._timetable.network.sections_at[self._station.id].values()
            loop = -1 if not one_way and len(lines) > 2 and any(s.tracks > 1 for s in lines) else 1
            order = sorted(
                range(len(tracks)), key=lambda n: loop if n >= mains else 2 * (n % 2 == first)
            )
            self._berths[movement] = [
                Berth(
                    n + 1,
                    (
                        *(tracks if all_fouled else [tracks[n]]),
                        *(
                            place
                            for places, fouled in one_way
                            for place in (places if fouled else [places[rank % len(places)]])
                        ),
                    ),
                )
                for rank, n in enumerate(order)
            ]
        return self._berths[movement]

    def _assign(self, stays: list[_Stay], *, named_first: bool) -> dict[tuple[str, int], Berth]:
        """In order of arrival. Empty if the named tracks leave a train no room."""
        self._taken.clear()
        named = {k: t for k, s in enumerate(stays) if (t := s.train.calls[s.call].track)}
        if named_first and not named:
            return {}
        planned = {}
        for k in sorted(range(len(stays)), key=lambda k: named_first and k not in named):
            stay = stays[k]
            berths = self._all_berths(stay.movement)
            if k in named:
                berths = sorted(berths, key=lambda berth: berth.track != named[k])
            elif _is_overtaken(stays, k) and self._usual[stay.movement] > 1:
                berths = [berths[1], berths[0], *berths[2:]]
            if k not in named and self._usual[stay.movement] > 1:
                berths = self._roomiest_first(stay, berths)
            berth = self._free_berth(stay, berths[:1] if named_first and k in named else berths)
            if berth is None and named_first:
                return {}
            berth = berth or berths[0]
            wide_s = stay.from_s - stay.margin.before_s, stay.until_s + stay.margin.after_s
            span_s = stay.from_s, stay.until_s, *wide_s
            for place in berth.places:
                insort(self._taken[place], span_s)
                if self._timetable.daily and stay.until_s > DAY_S:
                    insort(self._taken[place], tuple(time_s - DAY_S for time_s in span_s))
            if k in named and not named_first:
                berth = Berth(named[k], (*berth.places, f"{self._station.id}\0named\0{named[k]}"))
            planned[stay.train.id, stay.call] = berth
            if stay.onward is not None:
                planned[stay.onward, 0] = berth
        return planned

    def _roomiest_first(self, stay: _Stay, berths: list[Berth]) -> list[Berth]:
        """Of its usual ones: any that is free with margins; for a turnround, the longest free."""
        usual, wanted_s = self._usual[stay.movement], stay.from_s - stay.margin.before_s

        def lacking_s(berth: Berth) -> int:
            return max(map(lacking_at_s, berth.places))

        def lacking_at_s(place: str) -> int:
            taken = self._taken[place]
            k = bisect_left(taken, (stay.until_s,))
            since_s = wanted_s - taken[k - 1][3] if k else DAY_S
            spare_s = taken[k][2] - stay.until_s - stay.margin.after_s if k < len(taken) else 0
            if spare_s < 0:
                return -min(spare_s, since_s)
            return -min(since_s, _RESTED_S * (stay.onward is not None))

        own = sorted(berths[:usual], key=lacking_s)
        # The rules only count tracks, so the one with room may be among the other direction's.
        roomy = [b for b in berths[usual:] if lacking_s(b) <= 0] if lacking_s(own[0]) > 0 else []
        return [*roomy, *own, *(berth for berth in berths[usual:] if berth not in roomy)]

    def _free_berth(self, stay: _Stay, berths: list[Berth]) -> Berth | None:
        for berth in berths:
            if all(self._is_free(place, stay) for place in berth.places):
                return berth
        # Rarely, the free places of its pools are not those that go with a free track.
        (tracks, all_fouled), *one_way = self._pools(stay.movement)
        for berth in berths:
            found = list(tracks) if all_fouled else [tracks[berth.track - 1]]
            for places, fouled in one_way:
                free = [place for place in places if self._is_free(place, stay)]
                found += places if fouled or not free else free[:1]
            if all(self._is_free(place, stay) for place in found):
                return Berth(berth.track, tuple(found))
        return None

    def _is_free(self, place: str, stay: _Stay) -> bool:
        taken = self._taken[place]
        k = bisect_left(taken, (stay.until_s,))
        if k and taken[k - 1][1] > stay.from_s:
            return False
        return not (taken and self._timetable.daily and taken[0][0] + DAY_S < stay.until_s)

    def _find_needless(self, planned: Iterable[Berth]) -> set[str]:
        """Places in a pool that only ever go with one track, which then stands for them."""
        usual = (berths[: self._usual[movement]] for movement, berths in self._berths.items())
        companions: dict[str, set[str]] = {}
        for berth in {*planned, *(berth for berths in usual for berth in berths)}:
            tracks = {place for place in berth.places if "\0all\0" in place}
            for place in set(berth.places) - tracks:
                companions[place] = companions.get(place, tracks) & tracks
        return {place for place, tracks in companions.items() if tracks}

    def _short(self, berth: Berth) -> Berth:
        return Berth(berth.track, tuple(p for p in berth.places if p not in self._needless))


def _is_overtaken(stays: list[_Stay], k: int) -> bool:
    own = stays[k]
    for n in range(k + 1, len(stays)):
        if stays[n].from_s >= own.until_s:
            break
        if stays[n].until_s < own.until_s and stays[n].movement.before == own.movement.before:
            return True
    return False
