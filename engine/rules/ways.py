"""The rules on where a train can go at all: crossovers, reversals and closed lines."""

from collections.abc import Iterator

from trainpath.engine.model import Network, Train, format_duration
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.conflict import Conflict
from trainpath.engine.rules.runs import conflict_alone
from trainpath.engine.rules.scope import Scope


def way_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the trains that use a closed line, or change track or reverse where they cannot."""
    timetable, network = scope.timetable, scope.timetable.network
    stations, sections_at = network.station_by_id, network.sections_at
    for train in scope.trains:
        route = train.route
        for k, (before, here, after) in enumerate(
            zip((None, *route), route, route[1:], strict=False)
        ):
            if train.category in sections_at[here][after].closed_to:
                text = f"runs on a line that is closed to {train.category} trains"
                yield conflict_alone(timetable, "closed-line", train, k, 1, text)
            if before is None:
                continue
            station, call = stations[here], train.calls[k]
            if station.crossover is False and changes_track(network, train, k):
                text = "changes track where there is no crossover"
                yield conflict_alone(timetable, "crossover", train, k, 1, text)
            if station.reverses(before, after):
                short_s = (station.reversal_s or 0) - (call.departure_s - call.arrival_s)
                if not call.stands:
                    text = "has to reverse, and does not stop"
                    yield conflict_alone(timetable, "reversal", train, k, max(1, short_s), text)
                elif short_s > 0:
                    text = f"stops {format_duration(short_s)} too briefly to reverse"
                    yield conflict_alone(timetable, "reversal", train, k, short_s, text)


def changes_track(network: Network, train: Train, k: int) -> bool:
    """Whether it leaves a station on another line track than it came on.

    Not at a junction, nor where the number of tracks changes: those have points in any case.
    """
    came, call = train.calls[k - 1 : k + 1]
    before, here, after = train.route[k - 1 : k + 2]
    if len(network.sections_at[here]) > 2:
        return False
    track = track_of(network.section(before, here), came)
    onward = network.onward_track(before, here, after, track)
    return onward not in (None, track_of(network.section(here, after), call))
