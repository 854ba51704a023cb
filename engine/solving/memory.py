"""Keeping the garbage collector out of work on large timetables."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new objects without cycles would set off ever longer, useless collections."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def set_aside() -> None:
    """Spare later collections a walk over all that is alive now, such as a file's many calls.

    Those objects are still freed when nothing refers to them, but no longer if they form a cycle.
    """
    gc.collect(1)
    gc.freeze()
