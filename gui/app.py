"""Opening the window. Importing this does not load Qt."""

import datetime
import signal
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from trainpath.engine.model import InputError
from trainpath.engine.solving.memory import collector_paused
from trainpath.gui.jobs.collector import freeze_libraries
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application

if TYPE_CHECKING:
    from trainpath.gui.jobs.pool import Pool
    from trainpath.gui.shell.settings import Settings
    from trainpath.gui.shell.window import MainWindow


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
    failures: list[str] = []

    def failed(text: str) -> None:
        failures.append(text)
        app.exit(2)

    wanted = Source(source, date, headway_s, line_tracks, dict(choices or {}))
    window = open_window(wanted, failed=failed)
    # Only now: the shell's libraries are to load while the worker starts.
    from trainpath.gui.shell.faults import faults_shown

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


@collector_paused()  # loading the libraries would set off several full collections
def open_window(
    source: Source,
    settings: "Settings | None" = None,
    failed: Callable[[str], None] | None = None,
) -> "MainWindow":
    """Put a window on the screen, with the source being read in the background."""
    from PySide6.QtCore import QTimer

    from trainpath.gui.jobs.pool import Pool

    pool = Pool()
    # The worker starts while the window's own libraries load.
    pool.files.start()
    from trainpath.gui.features.files.feature import Files
    from trainpath.gui.shell.settings import Settings

    window = make_window(settings or Settings(), pool)
    window.show()
    files = window.feature(Files)
    files.recovery.offer(otherwise=lambda: files.opener.open(source, failed))
    files.opener.list_samples()
    # Opening gets a head start on the warming up.
    QTimer.singleShot(1000, window, pool.search.start)
    return window


def make_window(settings: "Settings", pool: "Pool") -> "MainWindow":
    """The shell with every feature plugged in, not yet shown."""
    from trainpath.gui.features.capacity.feature import Capacity
    from trainpath.gui.features.comparing.feature import Comparing
    from trainpath.gui.features.dispatching.feature import Dispatching
    from trainpath.gui.features.driving.feature import Driving
    from trainpath.gui.features.editing.feature import Editing
    from trainpath.gui.features.editing.tables.feature import TablesFeature
    from trainpath.gui.features.files.feature import Files
    from trainpath.gui.features.files.maps.feature import Maps
    from trainpath.gui.features.finding.feature import Finding
    from trainpath.gui.features.flow.feature import FreightFlow
    from trainpath.gui.features.paper.feature import Paper
    from trainpath.gui.features.planning.feature import Planning
    from trainpath.gui.features.simulating.feature import Simulating
    from trainpath.gui.features.stability.feature import AdviceStability
    from trainpath.gui.features.tracks.feature import Tracks
    from trainpath.gui.features.training.feature import Training
    from trainpath.gui.features.transfers.feature import Transfers
    from trainpath.gui.shell.window import MainWindow

    freeze_libraries()
    jobs = Files, Planning, Dispatching
    desk = Finding, Editing, TablesFeature, Maps, Tracks, Driving
    studies = Capacity, Comparing, FreightFlow, Transfers, Simulating, AdviceStability
    return MainWindow(settings, pool, (*jobs, *desk, *studies, Paper, Training))
