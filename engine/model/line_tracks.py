"""One line track over several sections, whose numbers for it differ as they point either way."""

from collections.abc import Sequence
from itertools import pairwise

from trainpath.engine.model.network import Network, Section


def track_in(
    network: Network, first: Sequence[str], track: int, later: Sequence[str]
) -> int | None:
    """The number in a later section of a route of the track that the first one calls `track`.

    Each section is given by its ends in running order. Where the count of tracks is the same, this
    is what `Network.onward_track` comes to; elsewhere it is the track of the same direction and
    rank. A single line has only one, for which None stands unless it was asked for as 1.
    """
    section = network.section(*later)
    if section.tracks == 1:
        return 1 if track == 1 else None
    # Counted as if every section pointed along the route, odd tracks run that way.
    return _as_entered(section, later[0], _as_entered(network.section(*first), first[0], track))


def tracks_along(network: Network, route: Sequence[str], track: int) -> list[int | None]:
    """The number that one physical track has in each section of a route."""
    return [track_in(network, route[:2], track, ends) for ends in pairwise(route)]


def heading_for(network: Network, route: Sequence[str], track: int) -> str | None:
    """The end of the route to which that track's trains run; None if it is used both ways."""
    ends = set()
    for (here, there), number in zip(
        pairwise(route), tracks_along(network, route, track), strict=True
    ):
        section = network.section(here, there)
        forward, back = number in section.tracks_from(here), number in section.tracks_from(there)
        if forward != back:
            ends.add(route[-1] if forward else route[0])
    return ends.pop() if len(ends) == 1 else None


def _as_entered(section: Section, station: str, track: int) -> int:
    """The same track by the count from the section's other end, if that is where `station` is."""
    both_ways = track == section.tracks and track % 2
    if station == section.start or both_ways or not 0 < track <= section.tracks:
        return track
    return track + 1 if track % 2 else track - 1
