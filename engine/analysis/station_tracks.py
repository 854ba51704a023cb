"""Who stands on which track of a station.

The checker binds only named tracks and counts the other trains. So here a train without a named
track never shares one: any overlap on a track is one that the checker reports.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from trainpath.engine.editing.runs import with_call
from trainpath.engine.model import DAY_S, Call, InputError, Timetable, Train
from trainpath.engine.rules.berths import StationTracks
from trainpath.engine.rules.index import calls_by_station, days_touching
from trainpath.engine.rules.occupation import Occupation
from trainpath.engine.rules.turnrounds import Turn


@dataclass(frozen=True)
class TrackStay:
    """A call, or with `turn` the stock's whole time from one run's end to the next one's start."""

    train: Train
    position: int
    track: int  # past the station's last, for a train that no one track is free for
    free_s: int  # when the re-occupation gap ends
    too_long: bool  # it stands, and does not fit the loop
    turn: Turn | None = None

    @property
    def call(self) -> Call:
        return self.train.calls[self.position]

    @property
    def key(self) -> tuple[str, int]:
        return self.train.id, self.position

    @property
    def keys(self) -> tuple[tuple[str, int], ...]:
        """Its own call, and that of the train that its stock leaves as."""
        return (self.key, (self.turn.onward.id, 0)) if self.turn else (self.key,)

    @property
    def leaves_s(self) -> int:
        return self.turn.leaves_s if self.turn else self.call.departure_s

    @property
    def named(self) -> bool:
        return self.call.track is not None


def station_stays(timetable: Timetable, station: str) -> list[TrackStay]:
    """Say which track each train has at a station, in order of arrival.

    Each train's usual track is found as if none were named, so naming one displaces only the
    trains that are in its way.
    """
    here = timetable.network.station(station)
    calls = calls_by_station(t for t in timetable.trains if station in t.route)[station]
    unnamed = [(_on_track(train, k, None), k) for train, k in calls]
    berths = StationTracks(timetable, station, unnamed)
    occupation = Occupation(timetable)
    stays = [
        TrackStay(
            train,
            k,
            train.calls[k].track or berths.planned[train.id, k].track,
            use.until_s + occupation.reoccupation_s(train, k),
            use.until_s > use.from_s and berths.fouls(train),
            occupation.turn(train, k),
        )
        for train, k in calls
        if (use := occupation.stay(train, k))
    ]
    stays.sort(key=lambda s: s.call.arrival_s % DAY_S if timetable.daily else s.call.arrival_s)
    usual = [[b.track for b in berths.choices(s.train, s.position, waits=False)] for s in stays]
    tracks = _TrackPlan(stays, usual, here.tracks, timetable.daily).tracks
    return [s if s.track == tracks[k] else replace(s, track=tracks[k]) for k, s in enumerate(stays)]


def name_track(timetable: Timetable, train_id: str, position: int, track: int | None) -> Timetable:
    """A copy in which a call uses that track, or with None any that is free.

    Stock that turns round there leaves from the track on which it came in.
    """
    train = timetable.train(train_id)
    station = timetable.network.station(train.route[position])
    if track is not None and not 1 <= track <= station.tracks:
        raise InputError(f"{station.name} has no track {track}; its last is {station.tracks}.")
    calls = [(train, position)]
    if turn := Occupation(timetable).turn(train, position):
        calls = [(turn.feeder, turn.link.from_call), (turn.onward, 0)]
    return timetable.with_trains(_on_track(run, k, track) for run, k in calls)


def _on_track(train: Train, position: int, track: int | None) -> Train:
    same = train.calls[position].track == track
    return train if same else with_call(train, position, track=track)


class _TrackPlan:
    """A track for each stay, by its place in the list."""

    def __init__(
        self, stays: Sequence[TrackStay], usual: Sequence[list[int]], last_track: int, daily: bool
    ) -> None:
        self._stays, self._usual, self._last_track, self._daily = stays, usual, last_track, daily
        self._longest_s = max((stay.free_s - stay.call.arrival_s for stay in stays), default=0)
        self._taken: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self.tracks: dict[int, int] = {}
        for k in sorted(range(len(stays)), key=lambda k: not stays[k].named):
            if stays[k].named or not self._in_the_way(k, stays[k].track):
                self._put(k, stays[k].track)
        for k in range(len(stays)):
            if k not in self.tracks:
                self._put(k, self._free_track(k) or self._cleared_track(k) or self._spare_row(k))

    def _choices(self, k: int) -> list[int]:
        return list(dict.fromkeys([*self._usual[k], *range(1, self._last_track + 1)]))

    def _free_track(self, k: int) -> int | None:
        others = (track for track in self._choices(k) if track != self.tracks.get(k))
        return next((track for track in others if not self._in_the_way(k, track)), None)

    def _cleared_track(self, k: int) -> int | None:
        """One whose trains can each step aside to another."""
        for track in self._choices(k):
            aside = {
                other: free
                for other in self._in_the_way(k, track)
                if not self._stays[other].named and (free := self._free_track(other))
            }
            if aside.keys() == self._in_the_way(k, track):
                self._taken[track] = [span for span in self._taken[track] if span[2] not in aside]
                for other, free in aside.items():
                    self._put(other, free)
                return track
        return None

    def _spare_row(self, k: int) -> int:
        return next(row for row in count(self._last_track + 1) if not self._in_the_way(k, row))

    def _put(self, k: int, track: int) -> None:
        self.tracks[k] = track
        for from_s, until_s in self._spans_s(k):
            insort(self._taken[track], (from_s, until_s, k))

    def _in_the_way(self, k: int, track: int) -> set[int]:
        taken, found = self._taken[track], set()
        for from_s, until_s in self._spans_s(k):
            first = bisect_left(taken, (from_s - self._longest_s,))
            near = taken[first : bisect_left(taken, (until_s,))]
            found |= {other for _, free_s, other in near if free_s > from_s}
        return found

    def _spans_s(self, k: int) -> list[tuple[int, int]]:
        """In a daily timetable, each of its repeats that touches one day."""
        from_s, until_s = self._stays[k].call.arrival_s, self._stays[k].free_s
        shifts_s = days_touching(True, (from_s, until_s), (0, DAY_S - 1)) if self._daily else [0]
        return [(from_s + shift_s, until_s + shift_s) for shift_s in shifts_s]
