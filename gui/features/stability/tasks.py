"""What the workers do for the stability panel."""

from pathlib import Path

from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.simulation.stability import Stability, StabilitySettings, stability
from trainpath.engine.simulation.stability.export import to_csv
from trainpath.gui.jobs.context import Context


def study(context: Context, settings: StabilitySettings) -> Stability:
    """Run the stability study, reporting how many runs are done."""
    return stability(context.timetable, settings, progress=context.report, stop=context.stopped)


def export(context: Context, path: Path, result: Stability) -> None:
    """Save a study's figures as a CSV table."""
    write_atomically(path, to_csv(result))
