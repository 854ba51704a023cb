"""An OpenStreetMap extract, read as a stream: first its railway ways, then only their nodes."""

from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
from osmium.osm import Node, Way

from trainpath.engine.formats.maps.drawing import Drawing, Mark, Track
from trainpath.engine.formats.maps.globe import Ints, points_of
from trainpath.engine.formats.maps.tags import RAILWAYS, mark_of, track_of
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import InputError

_CREDIT = "Map data © OpenStreetMap contributors, under the Open Database Licence."
# Osmium's set of ids takes 4 MB for each block of 2²⁵ that it touches. Even one city's nodes touch
# some 400, so the filter holds only the next few blocks of a sorted file.
_BLOCK_BITS, _BLOCKS_HELD = 25, 16
_SMALL_BYTES = 5_000_000
_TELL_EVERY = 5_000


def read_osm(path: Path, encoding: str, progress: Progress) -> Drawing:
    """Read an extract's tracks and signals. `encoding` is osmium's name for it, such as pbf."""
    # An absolute path, since osmium would fetch a name that looks like an address.
    file = osmium.io.File(path.absolute(), encoding)
    ids, lines, tracks, placed = _read_ways(file, progress)
    if not tracks:
        raise InputError("It holds no railway: no way is tagged railway=rail or the like.")
    wanted, nodes = np.unique(ids, return_inverse=True)
    found = _Nodes(wanted, progress)
    for vertex, latitude, longitude in np.frombuffer(placed).reshape(-1, 3):
        found.degrees[nodes[int(vertex)]] = latitude, longitude
    found.read(file, small=path.stat().st_size < _SMALL_BYTES)
    known = ~np.isnan(found.degrees[nodes, 0])
    if not (known[1:] & known[:-1] & (lines[1:] == lines[:-1])).any():
        raise InputError("It has railway ways but not their nodes. Export it with them.")
    # An extract may have cut a way, and its parts must not be joined across the gap.
    parts = np.cumsum(np.append(True, (lines[1:] != lines[:-1]) | ~known[:-1])) - 1
    owners = lines[np.flatnonzero(np.diff(parts, prepend=-1))]
    return Drawing(
        points=points_of(*found.degrees[nodes[known]].T),
        nodes=nodes[known],
        lines=parts[known],
        tracks=[tracks[line] for line in owners],
        marks=found.marks,
        every_track=True,
        remarks=(_CREDIT,),
    )


def _objects(processor: osmium.FileProcessor) -> Iterator[object]:
    try:
        yield from processor
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> InputError:
    return InputError(f"It is damaged, or was not downloaded to its end ({error}).")


def _tags(item: Node | Way) -> dict[str, str]:
    try:
        return dict(item.tags)
    except UnicodeDecodeError as error:
        raise _damaged(error) from None


def _read_ways(
    file: osmium.io.File, progress: Progress
) -> tuple[Ints, Ints, list[Track], "array[float]"]:
    """Each vertex's node id and line, each line's track, and the vertices that have a place."""
    ids, lines, placed = array("q"), array("q"), array("d")
    tracks: list[Track] = []
    shared: dict[Track, Track] = {}
    railways = osmium.filter.TagFilter(*(("railway", kind) for kind in RAILWAYS))
    progress("Reading the map's tracks")
    for way in _objects(osmium.FileProcessor(file, osmium.osm.WAY).with_filter(railways)):
        if not isinstance(way, Way) or way.deleted or len(way.nodes) < 2:
            continue
        # Overpass can write the coordinates into the ways.
        if way.nodes[0].location.valid() or way.nodes[-1].location.valid():
            for vertex, node in enumerate(way.nodes, len(ids)):
                if node.location.valid():
                    placed.extend((vertex, node.lat, node.lon))
        ids.extend([node.ref for node in way.nodes])
        lines.extend([len(tracks)] * len(way.nodes))
        track = track_of(_tags(way))
        tracks.append(shared.setdefault(track, track))
        if len(tracks) % _TELL_EVERY == 0:
            progress(f"Reading the map's tracks: {len(tracks):,}")
    return np.frombuffer(ids, np.int64), np.frombuffer(lines, np.int64), tracks, placed


class _Nodes:
    """The places and marks of the nodes with some ids, each by its rank among them."""

    def __init__(self, wanted: Ints, progress: Progress) -> None:
        self._wanted, self._progress, self._count = wanted, progress, 0
        self.degrees = np.full((len(wanted), 2), np.nan)
        self.marks: dict[int, Mark] = {}

    def read(self, file: osmium.io.File, *, small: bool) -> None:
        # An editor gives new nodes ids below zero, which the filter cannot hold.
        filtered = self._wanted[0] >= 0 and self._read_sorted(file)
        if not filtered or (small and np.isnan(self.degrees).any()):
            for node in _objects(osmium.FileProcessor(file, osmium.osm.NODE)):
                if isinstance(node, Node):
                    self._take(node)

    def _read_sorted(self, file: osmium.io.File) -> bool:
        """False if the file turns out not to be sorted by id."""
        wanted, tracker = self._wanted, osmium.IdTracker()
        blocks, starts = np.unique(wanted >> _BLOCK_BITS, return_index=True)
        bounds = [*starts.tolist(), len(wanted)]

        def hold(first: int) -> int:
            beyond, held = min(first + _BLOCKS_HELD, len(blocks)), tracker.node_ids()
            held.clear()
            for node_id in wanted[bounds[first] : bounds[beyond]]:
                held.set(node_id)
            return beyond

        beyond = 0
        # It takes a further pass only where the file lacks all nodes of many blocks in a row.
        while beyond < len(blocks):
            beyond, last = hold(beyond), -1
            nodes = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(tracker.id_filter())
            for node in _objects(nodes):
                if not isinstance(node, Node) or (rank := self._take(node)) < last:
                    return False
                last = rank
                if beyond < len(blocks) and rank >= bounds[beyond - _BLOCKS_HELD // 2]:
                    beyond = hold(int(blocks.searchsorted(wanted[rank] >> _BLOCK_BITS)))
        return True

    def _take(self, node: Node) -> int:
        rank, place = int(self._wanted.searchsorted(node.id)), node.location
        if rank < len(self._wanted) and self._wanted[rank] == node.id and place.valid():
            self.degrees[rank] = place.lat, place.lon
            if len(node.tags) and (mark := mark_of(_tags(node))):
                self.marks[rank] = mark
        if self._count % _TELL_EVERY == 0:
            self._progress(f"Reading the map's nodes: {self._count:,}")
        self._count += 1
        return rank
