"""A made-up junction, and a line whose sections point both ways.

A --10-- X --10-- B       X is a dead end. The way round by R is 10 km longer, which takes
 \\--15-- R --15--/        a train of 60 km/h 10 min. A unit reverses in 4 min, a freight in 15.
"""

from dataclasses import replace

from railway import line

from trainpath.engine import Category, Network, Request, Section, Station


def junction(*runs, closed=(), round_closed=(), **at_x):
    plain = line([2, 2], *runs)
    stations = [Station(id=name, name=name, tracks=4) for name in "ZABR"]
    network = Network(
        stations=(*stations, Station(id="X", name="X", tracks=4, **{"dead_end": True} | at_x)),
        sections=(
            Section(start="Z", end="A", length_km=10),
            Section(start="A", end="X", length_km=10, closed_to=closed),
            Section(start="B", end="X", length_km=10, closed_to=closed),
            Section(start="A", end="R", length_km=15, closed_to=round_closed),
            Section(start="R", end="B", length_km=15),
        ),
    )
    goods = Category(id="goods", stock="slow", passenger=False, lateness_per_min=1)
    return replace(plain, network=network, corridors=(), categories=(*plain.categories, goods))


def asked(category, **more):
    fields = {"origin": "A", "destination": "B", "earliest_s": 28800, "latest_s": 28800}
    return Request(**fields | more, category=category, supplement_percent=0)


def zigzag(*tracks):
    """A – B and C – D point forward, and C – B back."""
    plain = line([4, 4, 4, 4])
    ends = zip(("AB", "CB", "CD"), tracks, strict=True)
    sections = tuple(Section(start=a, end=b, length_km=10, tracks=n) for (a, b), n in ends)
    return replace(plain, network=replace(plain.network, sections=sections))
