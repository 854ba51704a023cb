"""The physics beside published running times and energy, and how long East Saxony takes it.

Needs ../shared/running. Times are CPU times with empty caches, the median of seven.
"""

import statistics
import sys
import time
from dataclasses import replace
from pathlib import Path

from cases import table

from trainpath.engine import load_stock, run_train
from trainpath.engine.formats.running import load_running_path
from trainpath.engine.physics.driving import run_in_time
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches
from trainpath.engine.physics.traction import traction_of

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from published_runs import (  # noqa: E402
    LEAST_ENERGY_KWH,
    LEAST_ENERGY_S,
    PATHS,
    TRAINS,
    as_in_ms_eetc,
    published_time_s,
)

FILES = ROOT.parent / "shared/running"


def beside(found, published):
    return f"{published:.2f}", f"{found:.2f}", f"{100 * (found / published - 1):+.2f}"


def published():
    for train in TRAINS:
        for path in PATHS:
            run = run_train(
                FILES / f"trainruns/paths/{path}.yaml", FILES / f"trainruns/trains/{train}.yaml"
            )
            yield (
                f"{train}, {path}",
                *beside(run.running_time_s, published_time_s(FILES, train, path)),
            )
    stock = as_in_ms_eetc(load_stock(FILES / "ms-eetc/NL_Intercity_VIRM6.json"))
    run = run_train(FILES / "ttobench/00_var_speed_limit_100.json", stock, time_s=LEAST_ENERGY_S)
    yield "least energy, kWh", *beside(run.profile.energy_kwh, LEAST_ENERGY_KWH)


def cold_ms(step, section, *arguments):
    times_ms = []
    for _ in range(7):
        for name, module in list(sys.modules.items()):
            for value in vars(module).values() if ".engine.physics." in name else ():
                getattr(value, "cache_clear", lambda: None)()
        uncut = replace(section)
        began_s = time.process_time()
        step(uncut, *arguments)
        times_ms.append(1000 * (time.process_time() - began_s))
    return f"{statistics.median(times_ms):.1f}"


def stretch_of(section, stock):
    return stretches(traction_of(stock), (section.pieces_from(section.start),), (True, True))[0]


def least_time_s(section, stock):
    return sum(least_times_s(stretch_of(section, stock)))


def least_energy(section, stock, time_s):
    return run_in_time(stretch_of(section, stock), stock.slowest_kmh, (time_s,), ())


def east_saxony():
    section = load_running_path(FILES / "trainruns/paths/realworld.yaml").section("DG", "DN")
    stocks = [load_stock(FILES / f"trainruns/trains/{train}.yaml") for train in TRAINS]
    cases = [(section, stock, 1.07 * least_time_s(section, stock)) for stock in stocks]
    times = [cold_ms(least_time_s, section, stock) for stock in stocks]
    plain = [cold_ms(least_energy, *case) for case in cases]

    from trainpath.engine.solving.compiled import compile_physics

    compile_physics()
    least_energy(section, stocks[0], 2 * cases[0][2])
    return zip(TRAINS, times, plain, [cold_ms(least_energy, *case) for case in cases], strict=True)


if __name__ == "__main__":
    if not FILES.exists():
        print("It needs ../shared/running.")
        sys.exit()
    table(["run; least time in s", "published", "found", "%"], published())
    print("East Saxony, 101.8 km. The least energy is for 7 % more than the least time.\n")
    table(["train", "least time, ms", "least energy, ms", "compiled, ms"], east_saxony())
