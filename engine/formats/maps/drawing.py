"""The railway as a map draws it, whatever the file's format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from trainpath.engine.formats.maps.globe import Floats, Ints

Use = Literal["running", "crossover", "siding", "industrial", "yard"]


class Track(NamedTuple):
    """What holds along one drawn line. Forward is the way it is drawn."""

    kmh: float | None = None
    back_kmh: float | None = None
    use: Use = "running"
    kind: str = "rail"
    usual_way: int = 0  # 1 forward, -1 backward, 0 either
    tracks: int | None = None  # that it stands for, if the map says so

    @property
    def urban(self) -> bool:
        return self.kind not in ("rail", "narrow_gauge")


class Mark(NamedTuple):
    """Something at a node. A signal is a main one; `unknown signal` does not say what it is."""

    what: Literal["signal", "unknown signal", "buffer stop", "diamond", "platform"]
    facing: int = 0  # the trains that a signal is for: 1 forward, -1 backward, 0 both


@dataclass(frozen=True)
class Drawing:
    """The vertices of all lines, one line after the other. Lines meet where they share a node."""

    points: Floats
    nodes: Ints
    lines: Ints  # of each vertex, as an index into `tracks`
    tracks: list[Track]
    marks: Mapping[int, Mark] = field(default_factory=dict)  # by node
    every_track: bool = False  # each track is a line of its own; else one stands for a railway
    remarks: tuple[str, ...] = ()  # for the report, such as whom to credit
