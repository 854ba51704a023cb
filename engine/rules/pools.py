"""Which of a station's tracks a train competes for.

Any train may use any track, so it is enough to count. But at a through station the trains that
come from, or leave for, a double line must leave the other direction its main track.
"""

from typing import Literal, NamedTuple

from trainpath.engine.model import Network


class TrackPool(NamedTuple):
    """Tracks of one station: all of them, or those open to trains from or to one neighbour.

    A track that calls name is a pool of one, with its number in place of the neighbour.
    """

    station: str
    side: Literal["all", "from", "to", "track"]
    neighbour: str
    tracks: int


class Claim(NamedTuple):
    pool: TrackPool
    fouled: bool  # whether a standing train that is too long for the loop blocks the whole pool


_Known = dict[tuple[str | None, str, str | None], list[Claim]]
_latest: tuple[Network | None, _Known] = None, {}


def claims(network: Network, before: str | None, station: str, after: str | None) -> list[Claim]:
    """The pools in which a train needs a track, given the stations before and after this one."""
    # A network is too slow to hash, and a drag asks about the same one many times a second.
    global _latest
    latest, known = _latest
    if latest is not network:
        _, known = _latest = network, {}
    if (way := (before, station, after)) not in known:
        known[way] = _claims(network, *way)
    return known[way]


def _claims(network: Network, before: str | None, station: str, after: str | None) -> list[Claim]:
    tracks = network.station(station).tracks
    sections = network.sections_at[station]
    sides: list[tuple[Literal["from", "to"], str]] = []
    if before is not None:
        sides.append(("from", before))
    if after is not None:
        sides.append(("to", after))
    one_way = [
        TrackPool(station, side, neighbour, max(1, tracks - sections[neighbour].tracks // 2))
        for side, neighbour in sides
        if len(sections) > 1 and sections[neighbour].tracks > 1
    ]
    # An overhanging train fouls the points: for its own direction on a double line, else for all.
    everyone = Claim(TrackPool(station, "all", "", tracks), fouled=len(one_way) < len(sides))
    return [everyone, *(Claim(pool, fouled=True) for pool in one_way)]


def overhangs(network: Network, station: str, train_length_m: float) -> bool:
    """Whether a train is too long for a station's loops."""
    loop_length_m = network.station(station).loop_length_m
    return loop_length_m is not None and train_length_m > loop_length_m
