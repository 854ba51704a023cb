"""Turnrounds and connections between the unrolled trains."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from trainpath.engine.formats.inference import RawLink
from trainpath.engine.formats.netzgrafik.graphic import End, Graphic, seconds
from trainpath.engine.formats.netzgrafik.patterns import PeriodicRun
from trainpath.engine.model import DAY_S

_Visit = tuple[PeriodicRun, int]  # with the position of a call


def turnrounds(out: PeriodicRun, back: PeriodicRun) -> Iterator[RawLink]:
    """Link the two directions of a trainrun at both its ends."""
    least_s = seconds(out.category, "minimalTurnaroundTime", 0)
    for arriving, leaving in ((out, back), (back, out)):
        yield from _links("turnround", (arriving, len(arriving.calls) - 1), (leaving, 0), least_s)


def connections(graphic: Graphic, patterns: Iterable[PeriodicRun]) -> Iterator[RawLink]:
    """Link the trains of each two sections that a node connects, in both directions."""
    departures: dict[End, _Visit] = {}
    arrivals: dict[End, _Visit] = {}
    for pattern in patterns:
        for position, end in enumerate(pattern.departures):
            if pattern.calls[position].stop:
                departures[end] = pattern, position
            if pattern.calls[position + 1].stop:
                arrivals[end.far] = pattern, position + 1
    for node in graphic.nodes.values():
        for _, one, other in graphic.port_pairs(node, "connections"):
            least_s = seconds(node.record, "connectionTime", 0)
            for arrival, departure in ((one, other), (other, one)):
                if arrival in arrivals and departure in departures:
                    yield from _links(
                        "connection", arrivals[arrival], departures[departure], least_s
                    )


def _links(
    kind: Literal["turnround", "connection"], arrival: _Visit, departure: _Visit, least_s: int
) -> Iterator[RawLink]:
    """Each arrival with the first departure that it can make, if that is not a period away."""
    (feeder, from_call), (onward, to_call) = arrival, departure
    station = feeder.calls[from_call].station
    arrives_s, leaves_s = feeder.calls[from_call].arrival_s, onward.calls[to_call].departure_s
    leaving: Sequence[tuple[int, str]] = sorted(
        ((start_s + (leaves_s or 0)) % DAY_S, run) for start_s, run in onward.runs.items()
    )
    for start_s, run in feeder.runs.items() if leaving else ():
        ready_s = (start_s + (arrives_s or 0) + least_s) % DAY_S
        time_s, following = leaving[bisect_left(leaving, (ready_s, "")) % len(leaving)]
        if (time_s - ready_s) % DAY_S < min(feeder.period_s, onward.period_s):
            yield RawLink(
                kind=kind,
                from_run=run,
                to_run=following,
                from_station=None if kind == "turnround" else station,
                to_station=None if kind == "turnround" else station,
                min_s=least_s,
            )
