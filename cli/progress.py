"""Showing how long work is getting on, and letting Ctrl+C take its answer so far."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

COMPILING = "Getting ready; the first search compiles for a while"


@contextmanager
def status(text: str) -> Iterator[Callable[[str], None]]:
    """Show a line of progress on the terminal, which goes away again. Pipes get none."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    with console.status(Text(text)) as line:
        yield lambda stage: line.update(Text(stage))


@contextmanager
def watched(text: str) -> Iterator[tuple[Callable[[str], None], Callable[[], bool]]]:
    """Watch work that can end early: one function announces an answer, one says whether to stop.

    From the first answer on, Ctrl+C ends the work rather than the program.
    """
    pressed, previous = threading.Event(), signal.getsignal(signal.SIGINT)

    def announce(answer: str) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, lambda *_: pressed.set())
        show(answer)

    try:
        with status(text) as show:
            yield announce, pressed.is_set
    finally:
        if signal.getsignal(signal.SIGINT) is not previous:
            signal.signal(signal.SIGINT, previous)
