"""Links, restrictions and corridors, placed by the trains and stations that people name."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.model import (
    DAY_S,
    Change,
    Corridor,
    InputError,
    Link,
    Network,
    Restriction,
    Timetable,
)
from trainpath.engine.model.line_tracks import tracks_along
from trainpath.engine.model.routes import find_route


def placed_link(timetable: Timetable, link: Link, station: str | None = None) -> Link:
    """The link with its calls and its day found, at that station or wherever its trains meet.

    Of several meetings it takes the shortest wait. In a daily timetable a train that has already
    left is tomorrow's.
    """
    feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
    turns = link.kind == "turnround"
    if feeder is onward and not (turns and timetable.daily):
        raise InputError(f"A {link.kind} needs two different trains, not {feeder.name} twice.")
    last = len(feeder.calls) - 1
    meetings = [
        (onward.calls[j].due_departure_s - feeder.calls[i].due_arrival_s, i, j)
        for i in ((last,) if turns else range(1, last + 1))
        for j in range(1 if turns else len(onward.calls) - 1)
        if feeder.route[i] == onward.route[j] and station in (None, feeder.route[i])
        if turns or ((i == last or feeder.calls[i].stop) and (j == 0 or onward.calls[j].stop))
    ]
    if not meetings:
        raise InputError(_why_not(timetable, link, station))
    if timetable.daily:
        wait_s, arrives, leaves = min(meetings, key=lambda meeting: meeting[0] % DAY_S)
        return replace(link, from_call=arrives, to_call=leaves, days_later=-(wait_s // DAY_S))
    _, arrives, leaves = min(meetings, key=lambda meeting: (meeting[0] < 0, abs(meeting[0])))
    return replace(link, from_call=arrives, to_call=leaves, days_later=0)


def _why_not(timetable: Timetable, link: Link, station: str | None) -> str:
    feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
    name = timetable.network.place_name
    if link.kind == "turnround":
        return (
            f"{feeder.name} ends at {name(feeder.route[-1])} and {onward.name} starts at "
            f"{name(onward.route[0])}, so the stock cannot turn round"
            f"{f' at {name(station)}' if station else ''}."
        )
    where = f"at {name(station)}" if station else "anywhere"
    return f"Passengers cannot get off {feeder.name} and on to {onward.name} {where}."


def add_link(timetable: Timetable, link: Link, station: str | None = None) -> Timetable:
    """Add a turnround or connection at a station, or wherever its trains meet."""
    link = placed_link(timetable, link, station)
    if _ends(link) in (_ends(known) for known in timetable.links if not known.guessed):
        names = timetable.train(link.from_train).name, timetable.train(link.to_train).name
        raise InputError(f"There is already a {link.kind} from {names[0]} to {names[1]} there.")
    return with_links(timetable, [link])


def with_links(timetable: Timetable, links: Sequence[Link]) -> Timetable:
    """Add links. A turnround takes the place of any guess about the same stock."""
    return replace(timetable, links=(*without_guesses(timetable.links, links), *links))


def without_guesses(links: Sequence[Link], stated: Sequence[Link]) -> tuple[Link, ...]:
    """The links, less the guessed turnrounds that these stated ones contradict or repeat."""
    turns = [link for link in stated if link.kind == "turnround" and not link.guessed]
    arriving, leaving = {link.from_train for link in turns}, {link.to_train for link in turns}
    return tuple(
        link
        for link in links
        if not (link.guessed and (link.from_train in arriving or link.to_train in leaving))
    )


def change_turnround(timetable: Timetable, link: Link, *, stabled: bool) -> Timetable:
    """State whether a turnround's stock is stabled, so that it is no longer a guess."""
    _require_link(timetable, link)
    new = replace(link, stabled=stabled, guessed=False)
    return replace(
        timetable, links=tuple(new if each == link else each for each in timetable.links)
    )


def remove_link(timetable: Timetable, link: Link) -> Timetable:
    """Drop a turnround or connection."""
    _require_link(timetable, link)
    return Change(unlinked=(link,)).apply(timetable)


def _require_link(timetable: Timetable, link: Link) -> None:
    if link not in timetable.links:
        raise InputError(f"That {link.kind} is no longer in the timetable.")


def _ends(link: Link) -> tuple[str, str, int, str, int]:
    return link.kind, link.from_train, link.from_call, link.to_train, link.to_call


def checked_restriction(timetable: Timetable, restriction: Restriction) -> Restriction:
    """The restriction, provided that its section has the track that it names."""
    ends = restriction.start, restriction.end
    tracks = timetable.network.section(*ends).tracks
    if restriction.track is not None and not 1 <= restriction.track <= tracks:
        place = timetable.network.place_name(*ends)
        raise InputError(f"{place} has no track {restriction.track}: it has {tracks}.")
    return restriction


def add_restriction(timetable: Timetable, restriction: Restriction) -> Timetable:
    """Close or slow each section on the quickest way between two stations.

    Its track is counted as in the first section, and is the same physical one throughout.
    """
    route = _route(timetable, (restriction.start, restriction.end))
    tracks: Sequence[int | None] = [None] * (len(route) - 1)
    if restriction.track is not None:
        if all(timetable.network.section(*ends).tracks == 1 for ends in pairwise(route)):
            checked_restriction(timetable, replace(restriction, end=route[1]))
        tracks = tracks_along(timetable.network, route, restriction.track)
    parts = (
        replace(restriction, start=one, end=other, track=track)
        for (one, other), track in zip(pairwise(route), tracks, strict=True)
    )
    added = (checked_restriction(timetable, part) for part in parts)
    return replace(timetable, restrictions=(*timetable.restrictions, *added))


def corridor_through(timetable: Timetable, name: str, waypoints: Sequence[str]) -> Corridor:
    """The quickest way through the stations. Without a name it is called after its ends."""
    network, route = timetable.network, _route(timetable, waypoints)
    seen: set[frozenset[str]] = set()
    for ends in pairwise(route):
        if frozenset(ends) in seen:
            raise InputError(f"The corridor would run over {network.place_name(*ends)} twice.")
        seen.add(frozenset(ends))
    return Corridor(name=name.strip() or network.place_name(route[0], route[-1]), stations=route)


def rerouted(
    corridor: Corridor, stations: Sequence[str], before: Network, after: Network
) -> Corridor:
    """The corridor over other stations. One that is called after its ends stays so."""
    name = corridor.name
    if stations and name == before.place_name(corridor.stations[0], corridor.stations[-1]):
        name = after.place_name(stations[0], stations[-1])
    return Corridor(name=name, stations=tuple(stations))


def _route(timetable: Timetable, waypoints: Sequence[str]) -> tuple[str, ...]:
    if len({timetable.network.station(station).id for station in waypoints}) < 2:
        raise InputError("Name two different stations.")
    return find_route(timetable.network, waypoints)
