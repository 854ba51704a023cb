"""Station tracks: enough for the trains that are there together, and believable for the place."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from trainpath.engine.formats.inference.plan import LinesAt
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.turnrounds import pair_up
from trainpath.engine.formats.inference.visits import (
    USUAL_REOCCUPATION_S,
    StationVisit,
    main_tracks,
    needed_tracks,
)
from trainpath.engine.formats.options import MOST_STATION_TRACKS

# A train that ends its run is taken to wait in the station for a departure this soon after.
_TURNROUND_S = range(300, 2700)
_MOST_FOR_TURNROUNDS = 12


class StationSize(NamedTuple):
    tracks: int
    reoccupation_s: int


def size_station(
    station: RawStation, visits: Sequence[StationVisit], lines: LinesAt, *, daily: bool, halt: bool
) -> StationSize:
    """Infer a station's tracks and gap. At a `halt`, stops look like those without points."""
    if station.tracks is None:
        least = max(needed_tracks(visits, lines), station.least_tracks)
        tracks = min(MOST_STATION_TRACKS, max(least, _believable(visits, lines, daily, halt)))
        return StationSize(tracks, USUAL_REOCCUPATION_S)
    gaps_s = (USUAL_REOCCUPATION_S, 20, 10, 5, 1)
    fitting_s = (s for s in gaps_s if needed_tracks(visits, lines, s) <= station.tracks)
    return StationSize(station.tracks, next(fitting_s, USUAL_REOCCUPATION_S))


def _believable(visits: Sequence[StationVisit], lines: LinesAt, daily: bool, halt: bool) -> int:
    """Main tracks; one more at a junction or where trains turn; room for those that lay over."""
    main = main_tracks(lines)
    ends = [visit for visit in visits if not visit.before or not visit.after]
    turning = min(_MOST_FOR_TURNROUNDS, _laying_over(ends))
    if len(lines) == 1:
        return max(2, main, turning)
    # About two a day: daily visits are laid out on three days, and dated ones span nearly two.
    two_a_day = 6 if daily else 4
    # A few trains may turn at the platform of a halt, if no other comes meanwhile.
    if halt and two_a_day <= len(ends) < 3 * two_a_day:
        turns_trains = len(ends) - 2 * sum(map(_turns_at_once, pairwise(visits))) >= two_a_day
    else:
        turns_trains = len(ends) >= two_a_day
    return main + max(1, turning - 1) if len(lines) > 2 or turns_trains else main


def _turns_at_once(visits: tuple[StationVisit, StationVisit]) -> bool:
    came, goes = visits
    soon = goes.departure_s - came.arrival_s < _TURNROUND_S.stop
    return soon and not came.after and not goes.before


def _laying_over(ends: Sequence[StationVisit]) -> int:
    """The most trains waiting at once, whichever of them forms which."""
    arrivals_s = [visit.arrival_s for visit in ends if not visit.after]
    departures_s = sorted(visit.departure_s for visit in ends if visit.after)
    changes = []
    for came, went in pair_up(arrivals_s, departures_s, _TURNROUND_S):
        changes += [(arrivals_s[came], 1), (departures_s[went], -1)]
    return max(accumulate(change for _, change in sorted(changes)), default=0)
