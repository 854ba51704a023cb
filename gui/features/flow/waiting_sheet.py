"""The table of freight trains that wait for a path."""

from dataclasses import replace

from trainpath.engine.model import Timetable, WaitingTrain
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import number
from trainpath.gui.widgets.tables.sheet import (
    Form,
    SheetSpec,
    appending,
    numbered,
    swapped,
    without,
)
from trainpath.gui.wording import clock


def _form(timetable: Timetable, current: WaitingTrain | None) -> Form:
    money, deadline = timetable.prices.currency, clock(current.deadline_s) if current else ""
    asked = WAITING.headed("Income", "Deadline", "Penalty a min", "Type")
    return Form(
        "The deadline is for its arrival. Each minute after it costs the penalty.",
        (columns.words("Name", "name"), *asked),
        appending("waiting", WaitingTrain),
        {"Deadline": deadline, "Type": (current or WaitingTrain).category},
        {"Income": money, "Deadline": "such as 18:30", "Penalty a min": money},
    )


WAITING = SheetSpec(
    title="Waiting trains",
    noun="waiting train",
    about="First come is by the time that they are ready, then by this order.",
    columns=(
        columns.words("Name", "name", needed=True),
        number("Income", "income"),
        columns.time("Deadline", "deadline_s", tip="For its arrival."),
        number("Penalty a min", "penalty_per_min"),
        columns.time("Ready", "ready_s", blank="at once"),
        columns.category("Type", "category"),
        number("Mass, t", "mass_t", blank="the type's"),
        number("Length, m", "length_m", blank="the type's"),
    ),
    rows=lambda t: numbered(t.waiting),
    name=lambda _, train: train.name,
    put=lambda t, rows: replace(t, waiting=swapped(t.waiting, rows)),
    add=_form,
    remove=lambda t, rows: replace(t, waiting=without(t.waiting, rows)),
)
