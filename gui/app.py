"""Opening the window. Importing this does not load Qt."""

import datetime
import signal
from collections.abc import Callable, Mapping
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
    choices: Mapping[str, str] | None = None,
) -> int:
    """Show the window until it is closed.

    A file to import opens in the import dialog, unless `date` or `choices` says how to read it.
    Raises InputError if there is no screen, or if the source cannot be read.
    """
    app = application(needs_screen=True)
    from trainpath.gui.faults import faults_shown

    failures: list[str] = []

    def failed(text: str) -> None:
        failures.append(text)
        app.exit(2)

    wanted = Source(source, date, headway_s, line_tracks, dict(choices or {}))
    window = open_window(wanted, failed=failed)
    # Qt's loop would hold Python's own handler of Ctrl+C back until the next event.
    interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with faults_shown(window):
            status = app.exec()
    finally:
        window.pool.close()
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
    window.recovery.offer(otherwise=lambda: window.files.open(source, failed))
    window.files.list_samples()
    # Opening gets a head start on the warming up.
    QTimer.singleShot(1000, window, pool.search.start)
    return window
