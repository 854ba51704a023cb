"""Keeping the garbage collector's pauses short, though the window holds millions of records.

A full collection walks every object that it tracks. A timetable's records are immutable and form
no cycles, so they are taken off its list, and reference counting alone frees them. Everything else
stays collectable.
"""

import ctypes
import gc
from collections.abc import Iterable
from functools import cache
from typing import Any

_untrack = ctypes.PYFUNCTYPE(None, ctypes.py_object)(("PyObject_GC_UnTrack", ctypes.pythonapi))


def untrack(records: Iterable[object]) -> None:
    """Hide tuples and the engine's frozen records from the collector, with those that they hold."""
    level: list[Any] = list(records)
    while level := [each for each in level if gc.is_tracked(each) and _is_record(each.__class__)]:
        for each in level:
            _untrack(each)
        level = gc.get_referents(*level)


@cache
def _is_record(kind: Any) -> bool:
    """A dictionary that is reached is a record's own, of its fields or of its look-ups."""
    frozen = getattr(getattr(kind, "__dataclass_params__", None), "frozen", False)
    ours = kind.__module__.startswith("trainpath.engine.")
    return issubclass(kind, tuple | dict) or (frozen and ours)


@cache
def freeze_libraries() -> None:
    """Once, before there is a window: the modules that are loaded stay for good in any case."""
    gc.freeze()
