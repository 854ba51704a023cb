"""Trains and tracks for running calculations, from railtoolkit's and TTOBench's files."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from trainpath.engine.formats.running import railtoolkit_paths, railtoolkit_stock, ttobench
from trainpath.engine.formats.running.entries import Entry, read_entries
from trainpath.engine.formats.running.found import FoundStock, RunningPath
from trainpath.engine.formats.source import errors_under
from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import InputError, RollingStock

__all__ = [
    "FoundStock",
    "RunningPath",
    "find_stock",
    "load_running_path",
    "load_stock",
    "paths_in",
    "stock_in",
]

File = str | os.PathLike[str]
_Found = TypeVar("_Found", FoundStock, RunningPath)

_VERSIONS = "2022.05", "2024.07"


def load_stock(path: File) -> RollingStock:
    """Read a train from a railtoolkit or TTOBench file. Of several, `FILE#ID` names one."""
    return find_stock(path).stock


def find_stock(path: File) -> FoundStock:
    """Read a train as `load_stock` does, with what had to be assumed."""
    return _one(path, stock_in, "train")


def load_running_path(path: File) -> RunningPath:
    """Read a railtoolkit running path or a TTOBench track. Of several, `FILE#ID` names one."""
    return _one(path, paths_in, "path")


def stock_in(path: File) -> list[FoundStock]:
    """Every train of a file."""
    with errors_under(path):
        body = read_entries(Path(path))
        if body["vehicles"] or (body["schema"] and body["trains"]):
            _require_version(body)
            return railtoolkit_stock.read_trains(body)
        if body["mass"] or body["max traction force"]:
            return [ttobench.read_train(body, Path(path).stem)]
        if body["paths"] or body["stops"]:
            raise InputError("It holds a track, where a train is needed.")
        raise InputError(
            "It is neither railtoolkit rolling stock, which has 'vehicles', nor a TTOBench train, "
            "which has a 'mass'."
        )


def paths_in(path: File) -> list[RunningPath]:
    """Every running path of a file."""
    with errors_under(path):
        body = read_entries(Path(path))
        if body["paths"]:
            _require_version(body)
            found = railtoolkit_paths.read_paths(body)
        elif body["stops"] or body["speed limits"]:
            found = [ttobench.read_track(body, Path(path).stem)]
        elif body["vehicles"] or body["mass"]:
            raise InputError("It holds a train, where a track is needed.")
        else:
            raise InputError(
                "It is neither a railtoolkit running path, which has 'paths', nor a TTOBench "
                "track, which has 'stops'."
            )
        for each in found:
            each.section(each.id, "its end")  # refuses what no section could hold
        return found


def _require_version(body: Entry) -> None:
    version = body["schema_version"]
    if version and version.text() not in _VERSIONS:
        raise version.wanted(f"{' or '.join(_VERSIONS)}, the versions that can be read")


def _one(path: File, read: Callable[[File], list[_Found]], noun: str) -> _Found:
    file, wanted = os.fspath(path), None
    if "#" in file and not os.path.exists(file):  # noqa: PTH110 (it never raises)
        file, wanted = file.rsplit("#", 1)
    found = read(file)
    matches = [each for each in found if wanted in (None, each.id)]
    if len(matches) == 1:
        return matches[0]
    ids = some_of(each.id for each in found)
    if not matches:
        raise InputError(f"{file}: It has no {noun} {quoted(wanted or '')}, only {ids}.")
    if wanted is not None:
        raise InputError(f"{file}: {len(matches)} {noun}s have the id {quoted(wanted)}.")
    raise InputError(
        f"{file}: It holds {len(found)} {noun}s: {ids}. Name one, as in {file}#{found[0].id}."
    )
