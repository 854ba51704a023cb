"""How a GTFS feed refers to a timetable's stations and trains, kept for its trip updates.

The keys are not validated: those of a train or station that has since gone match nothing.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FeedStation:
    """The stops that make up one station."""

    station: str
    stop_ids: tuple[str, ...]  # its platforms, where they have other ids than its own


@dataclass(frozen=True, kw_only=True)
class FeedTrips:
    """The trips of one route that list the same stops."""

    route_id: str
    direction_id: str = ""
    stations: tuple[str, ...]
    stop_sequences: tuple[int, ...]  # one for each of the stations
    trains: tuple[tuple[str, str], ...]  # trip_id and train id


@dataclass(frozen=True, kw_only=True)
class FeedKeys:
    """What it takes to match a feed's trip updates to the timetable."""

    time_zone: str | None = None  # such as Europe/Vilnius
    stations: tuple[FeedStation, ...] = ()
    trips: tuple[FeedTrips, ...] = ()
