import os
import sys
import threading
from pathlib import Path

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# For the tests' shared code, which worker processes import too.
sys.path.insert(0, str(Path(__file__).parent))

from desk import Desk, alive
from PySide6.QtCore import QProcess, QSettings
from PySide6.QtWidgets import QFileDialog

from trainpath.gui.app import make_window
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.shell.settings import Settings


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.fixture
def settings(tmp_path):
    return Settings(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))


@pytest.fixture
def choose(monkeypatch):
    """Answers the system's file dialogs, and keeps the filters that they were given."""

    def choose(path):
        def answer(_parent, _title, _start, filters):
            choose.filters = filters.split(";;")
            return str(path), ""

        for dialog in "getOpenFileName", "getSaveFileName":
            monkeypatch.setattr(QFileDialog, dialog, answer)

    return choose


def close(pool):
    started = [process.processId() for process in pool.findChildren(QProcess)]
    pool.close()
    assert not [process_id for process_id in started if alive(process_id)]


@pytest.fixture
def pool(qapp):
    """Workers of the test's own."""
    pool = Pool()
    yield pool
    close(pool)


@pytest.fixture(scope="session")
def shared_pool(qapp):
    """Starting workers takes a second or two, so most windows borrow these."""
    qapp.setStyle("Fusion")
    pool = Pool()
    yield pool
    close(pool)


@pytest.fixture
def desk(qtbot, shared_pool, settings):
    desk = Desk(qtbot, make_window(settings, shared_pool))
    yield desk
    desk.clear()
