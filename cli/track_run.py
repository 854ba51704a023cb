"""`trainpath run`: one train alone on one track."""

from typing import Annotated

from trainpath.cli.answering import answer
from trainpath.cli.options import Json, option, switch
from trainpath.cli.profile_reports import advice_lines, profile_data
from trainpath.cli.progress import status
from trainpath.engine.analysis.running import TooQuickError, run_train
from trainpath.engine.model import format_duration
from trainpath.engine.physics.stalling import StallError

_PATH = "A railtoolkit running path or a TTOBench track. Of several, FILE#ID names one."
_STOCK = "A railtoolkit or TTOBench train. Of several, FILE#ID names one."


def run(
    path: Annotated[str, option("--path", "TRACK", _PATH)],
    stock: Annotated[str, option("--stock", "TRAIN", _STOCK)],
    time_s: Annotated[
        float | None, option("--time", "SECONDS", "Take this long, with the least energy.")
    ] = None,
    mass_t: Annotated[
        float | None, option("--mass", "T", "The whole train's, in place of the file's.")
    ] = None,
    advice: Annotated[
        bool, switch("--advice", "List where to power, hold, coast and brake.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Run a train over a track from rest to rest: in the least time, or with the least energy."""
    try:
        with status("Driving"):
            found = run_train(path, stock, time_s=time_s, mass_t=mass_t)
    except (StallError, TooQuickError) as no:
        least = {"least_time_s": round(no.least_time_s, 3)} if isinstance(no, TooQuickError) else {}
        answer(as_json, {"status": "none", "reason": str(no), **least}, [str(no)], yes=False)
        return
    profile, taken_s = found.profile, found.running_time_s
    length_km, top_kmh = profile.points[-1].km, max(point.speed_kmh for point in profile.points)
    goal = "the least time" if time_s is None else f"the least is {found.least_time_s:.1f} s"
    data = {
        "status": "optimal",
        "running_time_s": round(taken_s, 3),
        "least_time_s": round(found.least_time_s, 3),
        "length_km": round(length_km, 5),
        "notes": found.notes,
    }
    lines = [
        f"{length_km:.3f} km in {taken_s:.1f} s ({format_duration(round(taken_s))}); {goal}.",
        f"Speed: {3600 * length_km / taken_s:.1f} km/h on average, {top_kmh:.1f} at the most.",
        f"Energy: {profile.traction_kwh:,.1f} kWh at the wheel, "
        f"{profile.energy_kwh:,.1f} kWh from the supply.",
        *found.notes,
        *(advice_lines(profile) if advice else ()),
    ]
    answer(as_json, data | profile_data(profile), lines)
