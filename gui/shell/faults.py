"""Showing an unexpected exception, instead of leaving it in a terminal that nobody sees."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from trainpath.engine.model import InputError

if TYPE_CHECKING:
    from trainpath.gui.shell.window import MainWindow


@contextmanager
def faults_shown(window: "MainWindow") -> Iterator[None]:
    """Show each uncaught exception in the window's banner, for as long as this lasts."""
    last = ""

    def show(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        nonlocal last
        text = str(error)
        if not isinstance(error, InputError):
            text = (
                f"Something went wrong inside trainpath: {type(error).__name__}: {error}\n"
                "The timetable is still open, and can be saved."
            )
        # A fault in painting would otherwise be set off again by its own message.
        if text == last and window.errors.isVisible():
            return
        last = text
        if not isinstance(error, InputError):
            traceback.print_exception(error)
        QTimer.singleShot(0, window, lambda: window.errors.tell(text))

    hook, sys.excepthook = sys.excepthook, show
    try:
        yield
    finally:
        sys.excepthook = hook
