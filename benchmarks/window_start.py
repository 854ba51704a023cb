"""How soon the window is up with a sample, and how much memory all its processes take.

Run: .venv/bin/python benchmarks/window_start.py

`trainpath` is started once to fill the caches, and then five more times, with throw-away settings.
The time runs from starting Python until sample:mixed has been painted. Memory is read once the
workers are warm and have done a search, its alternatives and the cost strip. The limit is held
against the sum of resident sizes, which counts a shared library once for each process; the
proportional size counts it once. Memory is measured on Linux only. Without a screen, Qt's offscreen
platform is used. The exit status is 1 if a limit is missed.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LIMIT_S, LIMIT_MB = 2.5, 500
STARTS = 5


def memory_mb(process_ids: set[int], kind: str) -> float:
    rollups = (Path(f"/proc/{process_id}/smaps_rollup").read_text() for process_id in process_ids)
    lines = (line.split() for rollup in rollups for line in rollup.splitlines())
    return sum(int(words[1]) for words in lines if words[0] == f"{kind}:") * 1024 / 1e6


def start(folder: str) -> None:
    """The command itself, with a watcher on its window."""
    from trainpath.cli.main import main
    from trainpath.gui import app

    open_window, figures = app.open_window, {}

    def watched(source, **options):
        from PySide6.QtCore import QSettings, QTimer

        from trainpath.gui.features.planning.feature import Planning

        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = open_window(source, **options)

        def look() -> None:
            if "up_at" not in figures:
                if window.state.corridor is not None:
                    window.repaint()
                    figures["up_at"] = time.time()
                    window.use_tool("path")
                    window.feature(Planning).form.submit()
            elif window.state.strip and all(lane.idle for lane in window.pool.lanes):
                figures["path_at"] = time.time()
                processes = {os.getpid(), *(lane.process_id for lane in window.pool.lanes)}
                figures["processes"] = len(processes)
                for kind in ("Rss", "Pss") if sys.platform == "linux" else ():
                    figures[kind] = memory_mb(processes, kind)
                print(json.dumps(figures))
                timer.stop()
                window.close()

        timer = QTimer(window, interval=5)
        timer.timeout.connect(look)
        timer.start()
        return window

    app.open_window, sys.argv = watched, ["trainpath", "sample:mixed"]
    main()


def main() -> int:
    if sys.argv[1:2] == ["--start"]:
        start(sys.argv[2])
        return 0
    environment, runs = dict(os.environ), []
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(environment):
        environment["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(1 + STARTS):
            began_at, command = time.time(), [sys.executable, __file__, "--start", folder]
            run = json.loads(subprocess.check_output(command, env=environment))
            runs.append(run | {key: run[f"{key}_at"] - began_at for key in ("up", "path")})
    met, processes = True, runs[-1]["processes"]
    print(f"| second and later starts | median of {STARTS} | worst | limit |\n|---|---|---|---|")
    for key, text, digits, limit in (
        ("up", "window up with the sample, s", 2, LIMIT_S),
        ("path", "a path, its alternatives and the strip shown, s", 2, None),
        ("Rss", f"resident memory of all {processes} processes, MB", 0, LIMIT_MB),
        ("Pss", "the same with shared pages counted once, MB", 0, None),
    ):
        if values := [run[key] for run in runs[1:] if key in run]:
            figures = f"{statistics.median(values):.{digits}f} | {max(values):.{digits}f}"
            print(f"| {text} | {figures} | {limit or ''} |")
            met &= limit is None or max(values) <= limit
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
