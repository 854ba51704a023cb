"""What the timetable must remember of its feed for trip updates to find their trains."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.gtfs.days import DatedTrip
from trainpath.engine.formats.gtfs.schedules import TripWay
from trainpath.engine.formats.gtfs.stations import FeedStop
from trainpath.engine.formats.inference import RawStation
from trainpath.engine.model.feed_keys import FeedStation, FeedTrips


def station_keys(
    stations: Mapping[tuple[str, str], RawStation], stops: Mapping[str, FeedStop]
) -> tuple[FeedStation, ...]:
    """Record each station's stop ids, also of unused platforms, to which a train may be moved."""
    platforms = grouped((s.parent, s.id) for s in stops.values() if s.parent and s.platform)
    ids: dict[str, set[str]] = defaultdict(set)
    for (stop_id, _), station in stations.items():
        ids[station.id].update((stop_id, *platforms[stops[stop_id].parent]))
    return tuple(
        FeedStation(station=station, stop_ids=tuple(sorted(found - {station})))
        for station, found in ids.items()
        if found != {station}
    )


def trip_keys(
    workings: Iterable[DatedTrip], read_as: Mapping[str, DatedTrip]
) -> tuple[FeedTrips, ...]:
    """Record which train each trip was read as, with its stop sequences."""
    groups: dict[tuple[str, str, TripWay], list[tuple[str, str]]] = defaultdict(list)
    for working in workings:
        trip = working.trip
        kind = trip.route.id, trip.direction, working.course.way
        groups[kind].append((trip.id, read_as[working.id].id))
    return tuple(
        FeedTrips(
            route_id=route_id,
            direction_id=direction_id,
            stations=way.stations,
            stop_sequences=tuple(visit.sequence for visit in way.visits),
            trains=tuple(trains),
        )
        for (route_id, direction_id, way), trains in groups.items()
    )
