"""How a train differs from its counterpart, in words."""

from collections import defaultdict
from collections.abc import Iterator

from trainpath.engine.analysis.scenarios.carrying import CarriedTrains, figures
from trainpath.engine.model import Network, Train, format_duration
from trainpath.engine.model.names import first_few, fold

MOST_NAMED = 3


def changes(other: CarriedTrains, own: Train, new: Train) -> tuple[str, int]:
    """Say how a train differs, if at all, and at which call it first does."""
    old, network = other.trains[own.id], other.network
    shared = _shared_calls(old, new)
    parts: list[str] = []
    was_ends = tuple(map(other.ids.get, (own.route[0], own.route[-1])))
    if was_ends != (new.route[0], new.route[-1]):
        was = ends_text(other.timetable.network, own)
        parts.append(f"runs {ends_text(network, new)} instead of {was}")
    elif old.route != new.route:
        parts.append("takes another route")
    moves = list(_moves(old, new, shared))
    parts += _timing(network, new, moves)
    inner = [(old.calls[i], new.calls[k]) for i, k in shared if 0 < k < len(new.calls) - 1]
    lost = [c.station for c in own.calls[1:-1] if c.stop and c.station not in other.ids]
    gained = [b.station for a, b in inner if b.stop and not a.stop]
    dropped = _names(network, [b.station for a, b in inner if a.stop and not b.stop])
    waits = [b.station for a, b in inner if b.stands and not (a.stands or b.stop)]
    both = [(old.calls[i], new.calls[k]) for i, k in shared]
    tracks = [b.station for a, b in both if (a.track, a.line_track) != (b.track, b.line_track)]
    for text, names in (
        ("also stops at", _names(network, gained)),
        ("no longer stops at", dropped + _names(other.timetable.network, lost)),
        ("waits at", _names(network, waits)),
        ("another track at", _names(network, tracks) if other.has_tracks else []),
    ):
        if names:
            parts.append(f"{text} {first_few(names, MOST_NAMED)}")
    if fold(old.category) != fold(new.category):
        parts.append(f"{new.category} instead of {old.category}")
    if other.has_figures and figures(old) != figures(new):
        parts.append("other stock or train figures")
    if fold(old.name) != fold(new.name):
        parts.append(f"was called {old.name}")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:], next((k for k, _, by_s in moves if by_s), 0)


def _shared_calls(old: Train, new: Train) -> list[tuple[int, int]]:
    """The positions, in both runs, of the same visit to the same station."""
    visits: dict[str, list[int]] = defaultdict(list)
    for position, station in enumerate(old.route):
        visits[station].append(position)
    return [(visits[here].pop(0), k) for k, here in enumerate(new.route) if visits[here]]


def _moves(old: Train, new: Train, shared: list[tuple[int, int]]) -> Iterator[tuple[int, str, int]]:
    """Each arrival and departure that both have, with its call and how much later it now is."""
    for i, k in shared:
        was, now = old.calls[i], new.calls[k]
        # A guessed passing time differs from one import to the next.
        if (was.estimated or now.estimated) and not (was.stands or now.stands):
            continue
        if i and k:
            yield k, "arrives", now.arrival_s - was.arrival_s
        if i < len(old.calls) - 1 and k < len(new.calls) - 1:
            yield k, "leaves", now.departure_s - was.departure_s


def _timing(network: Network, new: Train, moves: list[tuple[int, str, int]]) -> list[str]:
    shifts_s = {by_s for _, _, by_s in moves}
    if shifts_s <= {0}:
        return []
    if len(shifts_s) == 1:
        return [f"{_later(*shifts_s)} throughout"]
    outer = [moves[0], moves[-1]]
    largest = max(moves, key=lambda move: abs(move[2]))
    if all(abs(largest[2]) > abs(move[2]) for move in outer):
        outer.insert(1, largest)
    return [
        f"{verb}{' at' * (verb == 'arrives')} {network.place_name(new.route[k])} {_later(by_s)}"
        for k, verb, by_s in outer
        if by_s
    ]


def _later(by_s: int) -> str:
    return f"{format_duration(abs(by_s))} {'later' if by_s > 0 else 'earlier'}"


def ends_text(network: Network, train: Train) -> str:
    """A run by its origin and destination, as "A – B"."""
    return network.place_name(train.route[0], train.route[-1])


def _names(network: Network, stations: list[str]) -> list[str]:
    return [network.place_name(station) for station in stations]
