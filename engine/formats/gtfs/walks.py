"""Walking times from transfers.txt."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product

from trainpath.engine.formats.gtfs.stations import Stop
from trainpath.engine.formats.gtfs.transfer_rules import Kind, Rule
from trainpath.engine.formats.inference import RawStation
from trainpath.engine.model import Network, Walk
from trainpath.engine.model.passengers import LONGEST_WALK_S

_BETWEEN_STATIONS_S = 180  # made up, for a change that the feed lists without a time


def read_walks(
    rules: Iterable[Rule],
    stops: Mapping[str, Stop],
    stations: Mapping[tuple[str, str], RawStation],
    network: Network,
) -> tuple[Walk, ...]:
    """Of several rules for the platforms of the same two stations, the slowest counts."""
    served: dict[str, set[str]] = defaultdict(set)
    for (stop, _), station in stations.items():
        if station.id in network.station_by_id:
            for place in filter(None, (stop, stops[stop].parent)):
                served[place].add(station.id)
    walks_s: dict[tuple[str, str], int] = {}
    for rule in rules:
        if rule.kind in (Kind.RECOMMENDED, Kind.TIMED, Kind.LEAST_TIME) and not rule.specificity[0]:
            for ends in product(served[rule.arriving.stop], served[rule.leaving.stop]):
                if rule.min_s is not None or ends[0] != ends[1]:
                    walk_s = _BETWEEN_STATIONS_S if rule.min_s is None else rule.min_s
                    walks_s[ends] = min(LONGEST_WALK_S, max(walk_s, walks_s.get(ends, 0)))
    return tuple(Walk(start=a, end=b, walk_s=walk_s) for (a, b), walk_s in sorted(walks_s.items()))
