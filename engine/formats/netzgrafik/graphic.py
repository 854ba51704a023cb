"""The nodes, sections and trainruns of a file, with their references followed."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.records import Record
from trainpath.engine.formats.wording import told_apart

LONGEST_MIN = 43_200
_SIDES = ("source", "target")


def seconds(record: Record, key: str, default_min: float | None = None) -> int:
    """A field in minutes, which may have a fraction."""
    return round(60 * record.number(key, 0, LONGEST_MIN, default_min))


class Node(NamedTuple):
    id: str
    name: str
    record: Record


@dataclass(eq=False, kw_only=True)
class End:
    """One end of a trainrun's section."""

    section: Record
    side: str
    node: Node
    far: "End" = field(init=False, repr=False)
    onward: "End | None" = field(default=None, repr=False)  # the next section's, at this node
    non_stop: bool | None = None  # None: the file has no transition here


class Graphic:
    def __init__(self, body: Record) -> None:
        self.metadata = body.record("metadata")
        self.nodes = _nodes(body)
        self.trainruns = body.by_id("trainruns")
        self.ends: dict[str, list[End]] = defaultdict(list)  # by trainrun, each source first
        self._ports: dict[tuple[str, str], End] = {}
        for section in body.records("trainrunSections"):
            section.one_of("trainrunId", self.trainruns, "trainrun")
            source, target = (self._end(section, side) for side in _SIDES)
            source.far, target.far = target, source
            self.ends[section.text("trainrunId")] += (source, target)
        for node in self.nodes.values():
            for transition, one, other in self.port_pairs(node, "transitions"):
                same_run = one.section.text("trainrunId") == other.section.text("trainrunId")
                if same_run and one.onward is None and other.onward is None:
                    one.onward, other.onward = other, one
                    one.non_stop = other.non_stop = transition.flag("isNonStopTransit")
        for ends in self.ends.values():
            if not any(end.onward for end in ends):
                _join_in_order(ends)

    def _end(self, section: Record, side: str) -> End:
        node = section.one_of(f"{side}NodeId", self.nodes, "node")
        end = End(section=section, side=side, node=node)
        if section.has(f"{side}PortId"):
            self._ports[node.id, section.text(f"{side}PortId")] = end
        return end

    def port_pairs(self, node: Node, key: str) -> list[tuple[Record, End, End]]:
        """A node's transitions or connections, without those of sections that are gone."""
        pairs = []
        for record in node.record.records(key):
            one, other = (
                self._ports.get((node.id, record.text(p))) for p in ("port1Id", "port2Id")
            )
            if one is not None and other is not None and one is not other:
                pairs.append((record, one, other))
        return pairs

    def parts(self, trainrun_id: str) -> list[list[End]]:
        """Each unbroken stretch of a trainrun, as the ends from which it departs."""
        ends = self.ends.get(trainrun_id, [])
        # From a free source if there is one, as a one-way run goes. A ring has no free end.
        starts = sorted(ends, key=lambda end: (end.onward is not None, end.side != _SIDES[0]))
        parts, seen = [], set[End]()
        for start in starts:
            part = []
            end: End | None = start
            while end is not None and end not in seen:
                part.append(end)
                seen.update((end, end.far))
                end = end.far.onward
            if part:
                parts.append(part)
        return parts


def _nodes(body: Record) -> dict[str, Node]:
    """Named as the editor labels them. The full name is the id, so that either can be typed."""
    records = body.by_id("nodes")
    limits.require_at_most(len(records), limits.STATIONS, "stations")
    full_names = [node.text("fullName") for node in records.values()]
    sharing = Counter(full_names)
    names = told_apart(
        node.text("betriebspunktName") or node.text("fullName") or f"Node {key}"
        for key, node in records.items()
    )
    ids = told_apart(
        full if full and sharing[full] == 1 else name
        for full, name in zip(full_names, names, strict=True)
    )
    return {
        key: Node(id_, name, record)
        for (key, record), id_, name in zip(records.items(), ids, names, strict=True)
    }


def _join_in_order(ends: list[End]) -> None:
    """Other programs write no transitions, and list the sections in running order instead."""
    for arriving, leaving in zip(ends[1::2], ends[2::2], strict=False):
        if arriving.node is leaving.node:
            arriving.onward, leaving.onward = leaving, arriving
