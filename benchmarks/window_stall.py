"""The longest that the window's thread is kept from its events during a search on sample:mixed.

Run: .venv/bin/python benchmarks/window_stall.py

From the release of the mouse until the alternatives are listed.
A real window is opened twice: with an empty kernel cache, so that the first search waits for the
compiler, and with the cache that this leaves. Each time, paths are dragged with the mouse while a
1 ms timer notes the gaps between its ticks. Without a screen, Qt's offscreen platform is used.
The exit status is 1 if a stall is over the limit.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

LIMIT_MS = 50
SIZE_PX = 1600, 900
DEPARTURES_H = 10.25, 10.75, 11.25, 9.75, 10.5


def watch(first, finished) -> list[tuple[float, float]]:
    """Do something from within the event loop, and tick until some time after it is over."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    ticks, over_at = [], None

    def tick() -> None:
        nonlocal over_at
        ticks.append((time.perf_counter(), time.thread_time()))
        if len(ticks) == 1:
            first()
        elif over_at is None and finished():
            over_at = ticks[-1][0]
        elif over_at is not None and ticks[-1][0] > over_at + 0.3:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return ticks


def measure(folder: Path) -> list[dict[str, float]]:
    from PySide6.QtCore import QPoint, QSettings, Qt
    from PySide6.QtTest import QTest

    from trainpath.gui.app import open_window
    from trainpath.gui.features.planning.feature import Planning
    from trainpath.gui.jobs.source import Source
    from trainpath.gui.screen import application
    from trainpath.gui.shell.settings import Settings

    application(needs_screen=True)
    settings = Settings(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
    window = open_window(Source("sample:mixed"), settings)
    window.resize(*SIZE_PX)
    sheet, left = window.view.viewport(), Qt.MouseButton.LeftButton

    def search(hour: float) -> dict[str, float]:
        # Or the press might take hold of the last path.
        watch(window.feature(Planning).planner.discard, lambda: True)
        viewport = window.view.frame().viewport
        start, end = (QPoint(*map(round, viewport.to_px(hour * 3600, p))) for p in (0.0, 1.0))
        watch(lambda: QTest.mousePress(sheet, left, pos=start), lambda: True)
        watch(lambda: QTest.mouseMove(sheet, end), lambda: True)
        ticks = watch(
            lambda: QTest.mouseRelease(sheet, left, pos=end),
            lambda: (
                not window.feature(Planning).planner.searching
                and not window.feature(Planning).planner.comparing
            ),
        )
        if not window.feature(Planning).planner.can_apply:
            sys.exit(f"No path was found. {window.errors.message.text()}")
        return {
            "seconds": ticks[-1][0] - ticks[0][0] - 0.3,
            "stall_ms": 1000 * max(b[0] - a[0] for a, b in pairwise(ticks)),
            "work_ms": 1000 * max(b[1] - a[1] for a, b in pairwise(ticks)),
        }

    try:
        watch(lambda: None, lambda: window.state.corridor is not None)
        watch(lambda: window.use_tool("path"), lambda: True)
        window.view.show_hours((9 * 3600, 15 * 3600))
        return [search(hour) for hour in DEPARTURES_H]
    finally:
        window.close()


def main() -> int:
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(Path(sys.argv[2]))))
        return 0
    worst_ms = 0.0
    print("| kernel cache | search | until done, s | longest stall, ms | longest own work, ms |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"TRAINPATH_CACHE_DIR": str(Path(folder) / "kernels")}
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(environment):
            environment["QT_QPA_PLATFORM"] = "offscreen"
        for cache in "cold", "warm":
            command = [sys.executable, __file__, "--measure", folder]
            first, *rest = json.loads(subprocess.check_output(command, env=environment))
            later = {key: max(search[key] for search in rest) for key in first}
            for name, row in ("first", first), (f"worst of next {len(rest)}", later):
                figures = f"{row['seconds']:.1f} | {row['stall_ms']:.0f} | {row['work_ms']:.0f}"
                print(f"| {cache} | {name} | {figures} |", flush=True)
                worst_ms = max(worst_ms, row["stall_ms"])
    print(f"\nLongest stall: {worst_ms:.0f} ms; the limit is {LIMIT_MS} ms.")
    return int(worst_ms > LIMIT_MS)


if __name__ == "__main__":
    sys.exit(main())
