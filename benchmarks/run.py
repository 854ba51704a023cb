"""Run all benchmarks, or those named, one after another, and print their tables."""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
NAMES = (
    "running",
    "exact_speed",
    "settling",
    "release",
    "optimality",
    "cost_against_time",
    "responses",
    "response_optimality",
    "displib",
    "imports",
    "maps",
    "likeness",
    "simulator",
    "driven",
    "calm_days",
    "blocking",
    "stability",
    "capacity",
    "flow",
    "sync",
    "tables",
    "paper",
    "window_frames",
    "window_stall",
    "window_start",
    "window_dispatch",
    "window_edit",
    "window_finding",
    "window_simulation",
    "endurance",
)

if __name__ == "__main__":
    wanted = sys.argv[1:] or NAMES
    if unknown := set(wanted) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    failed = False
    for name in wanted:
        print(f"## {name}\n", flush=True)
        failed |= subprocess.call([sys.executable, FOLDER / f"{name}.py"]) != 0
    sys.exit(failed)
