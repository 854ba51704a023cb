"""2,000 random actions in the window: no error, nothing left running, and memory that levels off.

Usage: endurance.py [SEED [ACTIONS]]. The actions are seeded, but they do not wait for the workers,
so no two runs are quite alike. The first four fifths are in one window, so that a leak in it or in
its workers would add up. In the rest, the window is closed during a search at every 40th action.
The exit status is 1 after any error or leak.
"""

import gc
import sys
import tempfile
import threading
from pathlib import Path

import psutil
from cases import ROOT, table

sys.path.append(str(ROOT / "tests/gui"))

from monkey import Monkey
from PySide6.QtCore import QSettings

from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings


def measure(monkey, actions):
    own = psutil.Process()
    for number in range(1, actions + 1):
        if number > 0.8 * actions and number % 40 == 0:
            monkey.close_during_a_search()
        else:
            monkey.act()
        if number % (actions // 10) == 0:
            monkey.rest()
            gc.collect()
            workers = own.children(recursive=True)
            yield [
                f"{number:,}",
                f"{own.memory_info().rss / 1e6:.0f}",
                f"{sum(worker.memory_info().rss for worker in workers) / 1e6:.0f}",
                len(workers),
                own.num_threads() + sum(worker.num_threads() for worker in workers),
            ]


def main(seed=1, actions=2000):
    application(needs_screen=False)
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/window.ini", QSettings.Format.IniFormat)
        with Monkey(seed, Settings(store), Path(folder)).at_work() as monkey:
            header = ["Actions", "Window, MB", "Workers, MB", "Workers", "Threads"]
            table(header, measure(monkey, actions))
    left = psutil.Process().children(recursive=True), threading.enumerate()[1:]
    print(dict(monkey.done), *monkey.faults, sep="\n")
    print(f"Errors: {len(monkey.faults)}. Processes left: {len(left[0])}. Threads: {len(left[1])}.")
    return int(any((monkey.faults, *left)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
