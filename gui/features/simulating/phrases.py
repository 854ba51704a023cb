"""Phrases that the pages of many days share."""

from trainpath.engine.simulation import Robustness
from trainpath.gui.jobs.conditions import ManyDayConditions
from trainpath.gui.wording import counted


def percent(share: float, error: float = 0.0) -> str:
    return f"{100 * share:.1f}{f' ± {100 * error:.1f}' if error else ''} %"


def days_run(found: Robustness, asked: ManyDayConditions) -> str:
    text = f"on {counted(found.runs, 'day')} of seed {asked.seed}."
    if found.runs > 1:
        text += " Intervals are for 95 %."
    return text if found.runs == asked.runs else f"{text} Stopped before all {asked.runs:,}."
