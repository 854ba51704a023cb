"""How long the train list takes to follow a filter or a sort, with 10,000 trains.

Run: .venv/bin/python benchmarks/window_finding.py

The times are those of the window's own thread. No screen is needed.
"""

import tempfile
import time
from dataclasses import replace

from PySide6.QtCore import QSettings, Qt

from trainpath.engine import load
from trainpath.gui.app import make_window
from trainpath.gui.features.finding.feature import Finding
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.window import MainWindow

TRAINS = 10_000


def measure(window: MainWindow) -> None:
    sample = load("sample:mixed")
    copies = (
        replace(sample.trains[k % len(sample.trains)], id=str(k), name=f"T{k}")
        for k in range(TRAINS)
    )
    window.document.open(replace(sample, trains=tuple(copies), links=()))
    window.state.scene()
    dock = window.feature(Finding).dock

    def pick(choice, index):
        choice.setCurrentIndex(index)
        choice.activated.emit(index)

    steps = {
        "open": dock.open,
        "search": lambda: dock.content.search.setText("t12"),
        "direction": lambda: pick(dock.content.way, 2),
        "station": lambda: dock.content.station.setText("Pellam"),
        "time": lambda: dock.content.hours.setText("07:00-09:00"),
        "late": lambda: pick(dock.content.trouble, 1),
        "sort by name": lambda: dock.content.table.sortByColumn(0, Qt.SortOrder.AscendingOrder),
        "select": lambda: window.state.select("9000"),
    }
    print("| step | ms |\n|---|---|")
    for name, step in steps.items():
        began = time.thread_time()
        step()
        dock.content.table.viewport().grab()
        print(f"| {name} | {1000 * (time.thread_time() - began):.0f} |")
        dock.content.clear_button.click()


def main() -> None:
    application(needs_screen=False)
    pool = Pool()
    # The copies all conflict with each other, and checking them is not what is measured.
    pool.close()
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        window = make_window(settings, pool)
        window.show()
        measure(window)


if __name__ == "__main__":
    main()
