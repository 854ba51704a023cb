"""The tables of what paths and responses are judged by, and of the timetable's own name."""

from dataclasses import replace
from typing import Any, NamedTuple

from trainpath.engine.cost.passengers import timed_calls
from trainpath.engine.model import (
    DAY_S,
    InputError,
    Threshold,
    Timetable,
    Train,
    parse_window,
    validate,
)
from trainpath.engine.model.errors import require_range
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import (
    Changes,
    ColumnSpec,
    fixed,
    minutes,
    number,
    train_label,
)
from trainpath.gui.widgets.tables.sheet import (
    Form,
    Rows,
    SheetSpec,
    Spot,
    numbered,
    swapped,
    without,
)
from trainpath.gui.wording import clock


def _hours_s(text: str) -> tuple[int, int]:
    from_s, until_s = parse_window(text)
    if from_s == until_s:
        raise InputError(f"Write '{text.strip()}' as hours from and to, such as 07:00-09:00.")
    return from_s, until_s


def _hours_text(from_s: int, until_s: int) -> str:
    return f"{clock(from_s)}-{clock(until_s)}"


_PEAKS = ColumnSpec(
    "Peaks",
    lambda _, criteria: ", ".join(_hours_text(*peak_s) for peak_s in criteria.peaks_s),
    lambda _, text: {"peaks_s": tuple(_hours_s(part) for part in text.split(",") if part.strip())},
    blank="none",
)
# Each with the field of the timetable that holds it, if it is not the timetable's own.
_FIGURES = (
    ("", columns.words("Name of the timetable", "name")),
    ("prices", columns.words("Currency", "currency", needed=True)),
    ("prices", number("Price of a kWh", "energy_per_kwh")),
    ("prices", number("Penalty for moving a train at all", "per_train_moved")),
    ("prices", number("Penalty for a minute off the wanted time", "off_wanted_per_min")),
    ("prices", number("Penalty for a passenger's missed connection", "per_missed_connection")),
    ("prices", number("Penalty for an hour's wait after a cancellation", "per_passenger_hour")),
    ("prices", number("Buffer wanted for a new path, s", "buffer_s", whole=True)),
    ("prices", number("Penalty for a minute of buffer lacking", "per_thin_buffer_min")),
    ("prices", number("Temperature, °C", "temperature_c")),
    ("criteria", _PEAKS),
    ("criteria", minutes("A feeder is late from, min", "feeder_late_s")),
    ("criteria", minutes("Wait after a missed connection, min", "missed_wait_s")),
    ("criteria", number("Fare", "fare")),
    ("criteria", number("Share of a late passenger's fare lost", "elasticity")),
    ("criteria", number("Weight of income in the blend, 0–1", "income_weight")),
    ("criteria", number("A passenger train's extra stop, kWh", "passenger_stop_kwh")),
    ("criteria", number("A freight train's extra stop, kWh", "freight_stop_kwh")),
    ("criteria", number("A catch-up run, kWh", "catch_up_kwh")),
)


class _Figure(NamedTuple):
    part: str
    column: ColumnSpec
    changes: Changes


def _holder(timetable: Timetable, figure: _Figure) -> Any:
    return getattr(timetable, figure.part) if figure.part else timetable


def _figure_column(figure: _Figure, k: int) -> ColumnSpec:
    if k == 0:
        return _FIGURE_NAME
    return figure.column._replace(
        show=lambda t, _: figure.column.show(t, _holder(t, figure)), numeric=False
    )


def _built_figure(timetable: Timetable, figure: _Figure, changes: Changes) -> _Figure:
    holder = _holder(timetable, figure)
    return figure if replace(holder, **changes) == holder else figure._replace(changes=changes)


def _put_figures(timetable: Timetable, rows: Rows) -> Timetable:
    for figure in rows.values():
        holder = replace(_holder(timetable, figure), **figure.changes)
        timetable = replace(timetable, **{figure.part: holder}) if figure.part else holder
    return timetable


_FIGURE_NAME = ColumnSpec("Figure", lambda _, figure: figure.column.heading)

PRICES = SheetSpec(
    title="Name, prices and penalties",
    noun="figure",
    about="Prices serve every search. From “Peaks” on, figures judge responses to a disturbance.",
    columns=(_FIGURE_NAME, ColumnSpec("Value", lambda *_: "")),
    column_of=_figure_column,
    rows=lambda _: numbered([_Figure(part, column, {}) for part, column in _FIGURES]),
    name=lambda _, figure: figure.column.heading,
    put=_put_figures,
    build=_built_figure,
)


def _put_trains(timetable: Timetable, rows: Rows) -> Timetable:
    # Trains do not check themselves, and checking all would take long on a large network.
    bare = Timetable(
        network=timetable.network, stock=timetable.stock, categories=timetable.categories
    )
    validate(replace(bare, trains=tuple(rows.values())))
    return timetable.with_trains(rows.values())


LOADS = SheetSpec(
    title="Loads and priorities",
    noun="train",
    about="A priority of 2 makes a train's delay weigh double, and halves its thresholds.",
    columns=(
        ColumnSpec("Train", lambda _, train: train_label(train)),
        fixed(columns.category("Category", "category")),
        columns.words("Line", "line", tip="By which transfers are told apart."),
        number("Passengers", "passengers", whole=True, blank="as category"),
        number("Priority", "priority"),
        columns.flag("Untouchable", "untouchable", "No search may move it."),
    ),
    rows=lambda t: {train.id: train for train in sorted(t.trains, key=lambda x: abs(x.day))},
    name=lambda _, train: f"Train {train.name}",
    put=_put_trains,
    spot=lambda _, train: Spot(train.route[:1], (train.departure_s, train.departure_s)),
)


class _Stop(NamedTuple):
    train: Train
    call: int
    alighting: int | None

    @property
    def station(self) -> str:
        return self.train.calls[self.call].station

    @property
    def arrival_s(self) -> int:
        return self.train.calls[self.call].arrival_s


def _stops(timetable: Timetable) -> Rows:
    return {
        (train.id, k): _Stop(train, k, train.calls[k].alighting)
        for train in LOADS.rows(timetable).values()
        for k in timed_calls(train)
    }


def _built_stop(_: Timetable, stop: _Stop, changes: Changes) -> _Stop:
    require_range("Stop", "the passengers alighting", changes["alighting"], 0, 100_000)
    return stop._replace(**changes)


def _put_stops(timetable: Timetable, rows: Rows) -> Timetable:
    calls = {stop.train.id: list(stop.train.calls) for stop in rows.values()}
    for (train, k), stop in rows.items():
        calls[train][k] = replace(calls[train][k], alighting=stop.alighting)
    return timetable.with_trains(
        replace(timetable.train(train), calls=tuple(run)) for train, run in calls.items()
    )


ALIGHTING = SheetSpec(
    title="Passengers alighting",
    noun="stop",
    about="Passengers whom no stop accounts for get off evenly at the train's other stops.",
    columns=(
        ColumnSpec("Train", lambda _, stop: train_label(stop.train)),
        fixed(columns.station("Stop", "station")),
        fixed(columns.time("Arrives", "arrival_s")),
        number("Alighting", "alighting", whole=True, blank="even share"),
    ),
    filtered_columns=2,
    rows=_stops,
    name=lambda t, stop: f"Train {stop.train.name} at {t.network.place_name(stop.station)}",
    put=_put_stops,
    build=_built_stop,
    spot=lambda _, stop: Spot((stop.station,), (stop.arrival_s, stop.arrival_s)),
)


def _read_hours(_: Timetable, text: str) -> Changes:
    from_s, until_s = _hours_s(text) if text else (0, DAY_S)
    return {"from_s": from_s, "until_s": until_s}


def _show_hours(_: Timetable, rule: Threshold) -> str:
    hours_s = rule.from_s, rule.until_s
    return "" if hours_s == (0, DAY_S) else _hours_text(*hours_s)


_LATE_FROM = "From this delay on, an arrival counts as late."
_THRESHOLD = (
    minutes("Late from, min", "late_s"),
    columns.category("Category", "category", "every one"),
    columns.station("Station", "station", "every one"),
    ColumnSpec("Hours", _show_hours, _read_hours, blank="all day"),
)


def _with_thresholds(timetable: Timetable, thresholds: tuple[Threshold, ...]) -> Timetable:
    return replace(timetable, criteria=replace(timetable.criteria, thresholds=thresholds))


def _add_threshold(timetable: Timetable, **fields: Any) -> Timetable:
    return _with_thresholds(timetable, (*timetable.criteria.thresholds, Threshold(**fields)))


THRESHOLDS = SheetSpec(
    title="Thresholds of lateness",
    noun="threshold",
    about="A row replaces the category's own thresholds. Of several, the lowest counts.",
    columns=_THRESHOLD,
    rows=lambda t: numbered(t.criteria.thresholds),
    name=lambda *_: "Threshold",
    put=lambda t, rows: _with_thresholds(t, swapped(t.criteria.thresholds, rows)),
    add=lambda *_: Form(_LATE_FROM, _THRESHOLD, _add_threshold),
    remove=lambda t, rows: _with_thresholds(t, without(t.criteria.thresholds, rows)),
    spot=lambda _, rule: Spot((rule.station,)) if rule.station else None,
)
