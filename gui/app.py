"""Opening the window. Importing this does not load Qt."""

import datetime
import signal
import sys
import traceback
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING

from trainpath.engine.model import InputError
from trainpath.gui.jobs.tasks import Source
from trainpath.gui.screen import application

if TYPE_CHECKING:
    from trainpath.gui.settings import Settings
    from trainpath.gui.window import MainWindow


def run(
    source: str,
    *,
    date: datetime.date | None = None,
    headway_s: int | None = None,
    line_tracks: int | None = None,
) -> int:
    """Show the window until it is closed.

    Raises InputError if there is no screen, or if the source cannot be read.
    """
    app = application(needs_screen=True)
    failures: list[str] = []

    def failed(text: str) -> None:
        failures.append(text)
        app.exit(2)

    window = open_window(Source(source, date, headway_s, line_tracks), failed=failed)

    def show_error(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        if isinstance(error, InputError):
            window.errors.tell(str(error))
        else:
            traceback.print_exception(error)
            window.errors.tell(f"Something went wrong inside trainpath: {error!r}")

    hook, sys.excepthook = sys.excepthook, show_error
    # Qt's loop would hold Python's own handler of Ctrl+C back until the next event.
    interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        status = app.exec()
    finally:
        window.pool.close()
        sys.excepthook = hook
        signal.signal(signal.SIGINT, interrupt)
    if failures:
        window.hide()
        raise InputError(failures[0])
    return status


def open_window(
    source: Source,
    settings: "Settings | None" = None,
    failed: Callable[[str], None] | None = None,
) -> "MainWindow":
    """A window on the screen, with the source being read in the background."""
    from PySide6.QtCore import QTimer

    from trainpath.gui.jobs.pool import Pool

    pool = Pool()
    # The worker starts while the window's own libraries load.
    pool.files.start()
    from trainpath.gui.settings import Settings
    from trainpath.gui.window import MainWindow

    window = MainWindow(settings or Settings(), pool)
    window.show()
    window.files.open(source, failed)
    window.files.list_samples()
    # Opening gets a head start on the warming up.
    QTimer.singleShot(1000, window, pool.search.start)
    return window
