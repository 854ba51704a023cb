"""The table of freight trains that wait for a path."""

from dataclasses import replace

from trainpath.engine.model import Timetable, WaitingTrain, find_category, parse_time
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import category_names, number, required_number
from trainpath.gui.widgets.tables.sheet import Form, Prompt, Sheet, numbered, swapped, without
from trainpath.gui.wording import clock


def _form(timetable: Timetable, current: WaitingTrain | None) -> Form:
    def answered(timetable: Timetable, *texts: str) -> Timetable:
        name, income, deadline, penalty, category = texts
        train = WaitingTrain(
            name=" ".join(name.split()),
            income=required_number(income, "Income"),
            deadline_s=parse_time(deadline),
            penalty_per_min=required_number(penalty, "Penalty a min"),
            category=find_category(timetable, category).id,
        )
        return replace(timetable, waiting=(*timetable.waiting, train))

    return Form(
        "The deadline is for its arrival. Each minute after it costs the penalty.",
        (
            Prompt("Name"),
            Prompt("Income", blank=timetable.prices.currency),
            Prompt("Deadline", clock(current.deadline_s) if current else "", "such as 18:30"),
            Prompt("Penalty a min", blank=timetable.prices.currency),
            Prompt("Type", (current or WaitingTrain).category, choices=category_names),
        ),
        answered,
    )


WAITING = Sheet(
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
