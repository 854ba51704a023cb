"""Check an installed trainpath: its window opens, its icons are drawn, and its worker finds a path.

Run it with the Python of the installation. It prints one line, and exits with 1 on any failure.
"""

import sys
import tempfile
import time
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtGui import QIcon

from trainpath.gui.app import open_window
from trainpath.gui.features.planning.feature import Planning
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.window import MainWindow

# The first search on a machine waits for the compiler.
PATIENCE_S = 600
SIDE_PX = 32
BUTTONS = "open", "save", "undo", "redo", "select", "path", "dispatch", "fit", "conflicts"


def picture(name: str, icon: QIcon) -> bytes:
    image = icon.pixmap(SIDE_PX).toImage()
    places = ((x, y) for x in range(image.width()) for y in range(image.height()))
    opacities = bytes(image.pixelColor(x, y).alpha() for x, y in places)
    if sum(opacity > 64 for opacity in opacities) < SIDE_PX:
        sys.exit(f"The icon '{name}' is blank.")
    return opacities


def check(window: MainWindow, faults: list[str]) -> str:
    def wait(what: str, until: Callable[[], object]) -> None:
        loop, deadline = QEventLoop(), time.monotonic() + PATIENCE_S
        while not until() and not faults:
            if time.monotonic() > deadline:
                sys.exit(f"Gave up waiting for {what}.")
            QTimer.singleShot(20, loop.quit)
            loop.exec()
        if faults:
            sys.exit(faults[0])

    wait("the sample", lambda: window.state.corridor)
    picture("trainpath", window.windowIcon())
    # A missing icon font would draw the same empty frame for every icon.
    if len({picture(name, window.menus.actions[name].icon()) for name in BUTTONS}) < len(BUTTONS):
        sys.exit("Some of the tool bar's icons look the same.")
    window.use_tool("path")
    window.feature(Planning).form.submit()
    wait("the search", lambda: not window.feature(Planning).planner.searching)
    window.grab()
    if faults or not window.feature(Planning).planner.can_apply:
        sys.exit(f"The sample's request found no path. {' '.join(faults)}")
    cost = window.feature(Planning).page.figure.text()
    return f"The window opens, {len(BUTTONS) + 1} icons are drawn, and a path costs {cost}."


def main() -> None:
    application(needs_screen=True)
    faults: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = open_window(Source("sample:mixed"), Settings(store), faults.append)
        window.pool.failed.connect(faults.append)
        # Qt would print an error in a slot, and carry on.
        sys.excepthook = lambda _, error, __: faults.append(repr(error))
        try:
            print(check(window, faults))
        finally:
            sys.excepthook = sys.__excepthook__
            window.close()
            store.sync()


if __name__ == "__main__":
    main()
