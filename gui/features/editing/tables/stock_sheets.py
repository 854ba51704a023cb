"""The tables of rolling stock and categories."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

from trainpath.engine.editing import catalogue
from trainpath.engine.editing.confirming import confirmed
from trainpath.engine.model import (
    Category,
    DavisResistance,
    HauledResistance,
    InputError,
    RollingStock,
    Timetable,
)
from trainpath.engine.model.defaults import default_categories, default_stock
from trainpath.gui.features.editing.tables import commands
from trainpath.gui.widgets.tables import columns
from trainpath.gui.widgets.tables.columns import Changes, ColumnSpec, minutes, number, verbatim
from trainpath.gui.widgets.tables.sheet import Form, Rows, SheetSpec, numbered

_LAW = "resistance."
_USUAL_LOCOMOTIVE_T = 90.0


def _term(law: str, heading: str, field: str, tip: str) -> ColumnSpec:
    # It may be empty, as in a pasted row that has the other law.
    column = number(heading, _LAW + field, blank="–", tip=f"Only for the {law} law. {tip}")
    return column._replace(applies=lambda stock: stock.resistance.model == law)


def _implied(
    heading: str, field: str, tip: str, *, whole: bool = True, blank: str = ""
) -> ColumnSpec:
    """A figure that counts only for stock without a curve of tractive effort."""
    tip = f"Only without a curve of tractive effort. {tip}"
    return number(heading, field, whole=whole, blank=blank, tip=tip)


def _curve(heading: str, field: str, blank: str) -> ColumnSpec:
    def show(_: Timetable, stock: RollingStock) -> str:
        curve = getattr(stock, field)
        return f"up to {max(kn for _, kn in curve):.0f} kN" if curve else ""

    return ColumnSpec(heading, show, blank=blank, tip="By speed. Double-click to edit it.")


def _built_stock(_: Timetable, stock: RollingStock, changes: Changes) -> RollingStock:
    terms = {f.removeprefix(_LAW): value for f, value in changes.items() if f.startswith(_LAW)}
    law = stock.resistance
    if terms.pop("model", law.model) != law.model:
        if isinstance(law, HauledResistance):
            a, b, c = (round(term, 6) for term in stock.resistance_terms())
            law = DavisResistance(a=a, b=b, c=c)
        else:
            law = HauledResistance(locomotive_t=min(_USUAL_LOCOMOTIVE_T, stock.mass_t))
    if any(value is None and name in vars(law) for name, value in terms.items()):
        raise InputError(f"every figure of the {law.model} law needs a number.")
    terms = {name: value for name, value in terms.items() if value is not None}
    if not terms.keys() <= vars(law).keys():
        raise InputError(f"the {law.model} law has no such figure. Change “Resistance” first.")
    rest = {field: value for field, value in changes.items() if not field.startswith(_LAW)}
    return replace(stock, resistance=replace(law, **terms), **rest)


def _copy_form(on_offer: Mapping[str, Any], add: Callable[..., Timetable], like: str) -> Form:
    return Form(
        "It starts as a copy. Its figures are then changed in the table.",
        (verbatim("Name", "name"), columns.choice("Copy of", "like", lambda _: list(on_offer))),
        lambda timetable, name, like: add(timetable, on_offer[like], name),
        {"Copy of": like},
    )


def _stock_form(timetable: Timetable, current: RollingStock | None) -> Form:
    on_offer = {stock.id: stock for stock in (*default_stock(), *timetable.stock)}
    return _copy_form(on_offer, catalogue.add_stock, (current or default_stock()[0]).id)


_DAVIS = "Resistance is a + b v + c v² in N per kN of weight, with v in km/h."
_HAULED = "A constant of the energy formula of Mišauskaitė and Bagdonas."
_RATED = "That for which the times to start and to stop hold."

STOCK = SheetSpec(
    title="Rolling stock",
    noun="rolling stock",
    about="Resistance follows the davis law, or the hauled law for a locomotive with wagons.",
    columns=(
        columns.words("Rolling stock", "id", needed=True),
        number("Mass, t", "mass_t", tip="Of the whole train."),
        number("Length, m", "length_m"),
        number("Top speed, km/h", "top_speed_kmh"),
        number("Power, kW", "power_kw", blank="ample", tip="At the wheel. It caps the effort."),
        _implied(
            "To start, s",
            "start_s",
            "The time that it loses in starting to its top speed on the level. Its tractive "
            "effort is worked out from this. 0 is an ideal train.",
        ),
        _implied(
            "To stop, s",
            "stop_s",
            "The least time that it loses in stopping from its top speed. It brakes no harder "
            "than that takes. 0 is an ideal train.",
        ),
        number("Braking, m/s²", "braking_ms2", tip="In all, whatever the slope."),
        _curve("Tractive effort", "tractive_effort", "from “To start”"),
        _curve("Electric brake", "electric_brake", "all braking"),
        number(
            "On driven axles, t",
            "adhesion_t",
            blank="–",
            tip="With this, wheel slip caps the effort. Without a curve, the hauled law's "
            "locomotive stands in for it.",
        ),
        number("Cost an hour", "cost_per_hour", tip="Stock and crew."),
        number("Slowest, km/h", "slowest_kmh", tip="A search stops it rather than go slower."),
        number("Rotating mass, 0–1", "rotating_mass"),
        number("Efficiency, 0–1", "efficiency"),
        columns.choice("Resistance", _LAW + "model", lambda _: ("davis", "hauled")),
        _term("davis", "a, N/kN", "a", _DAVIS),
        _term("davis", "b, N/kN per km/h", "b", _DAVIS),
        _term("davis", "c, N/kN per (km/h)²", "c", _DAVIS),
        _term("davis", "Regeneration, 0–1", "regeneration", "The share of braking won back."),
        _term("hauled", "Locomotive, t", "locomotive_t", "Part of the train's mass."),
        *(_term("hauled", name.upper(), name, _HAULED) for name in "gmn"),
        _implied("Rated mass, t", "rated_mass_t", _RATED, whole=False, blank="its own"),
        _implied("Rated speed, km/h", "rated_kmh", _RATED, whole=False, blank="its own"),
    ),
    rows=lambda t: numbered(t.stock),
    name=lambda _, stock: f"Rolling stock {stock.id}",
    put=lambda t, rows: catalogue.change_stock(t, {t.stock[k].id: s for k, s in rows.items()}),
    build=_built_stock,
    commands=(commands.FORCES, commands.STOCK_FILE),
    add=_stock_form,
    add_text="Add a copy…",
    remove=lambda t, rows: reduce(catalogue.remove_stock, (s.id for s in rows.values()), t),
    confirm=confirmed,
)


def _category_form(timetable: Timetable, current: Category | None) -> Form:
    usual = (c for c in default_categories() if c.stock in timetable.stock_by_id)
    on_offer = {category.id: category for category in (*usual, *timetable.categories)}
    return _copy_form(on_offer, catalogue.add_category, current.id if current else "")


def _put_categories(timetable: Timetable, rows: Rows) -> Timetable:
    changes = {timetable.categories[k].id: category for k, category in rows.items()}
    return catalogue.change_categories(timetable, changes)


CATEGORIES = SheetSpec(
    title="Categories",
    noun="category",
    about="A kind of service: its usual stock and load, what its lateness costs, how it is drawn.",
    columns=(
        columns.words("Category", "id", needed=True),
        columns.choice("Rolling stock", "stock", lambda t: list(t.stock_by_id)),
        columns.flag("Passenger", "passenger", "A passenger train never leaves a stop early."),
        number("Passengers", "passengers", whole=True, tip="A freight train counts as one."),
        number("Price of a late minute", "lateness_per_min", tip="At each booked stop."),
        minutes("Late from, min", "late_s", "From this delay on, an arrival counts as late."),
        minutes("In a peak, min", "peak_late_s"),
        columns.flag(
            "As published",
            "as_published",
            "A new train gets the margins that this category's trains have on its route.",
        ),
        number(
            "Usual dwell, s",
            "dwell_s",
            whole=True,
            blank="–",
            tip="For a new train, where none of this category stops.",
        ),
        columns.words("Colour", "colour", tip="Such as #0072B2."),
        number("Line weight, 1–8", "line_weight", whole=True),
    ),
    rows=lambda t: numbered(t.categories),
    name=lambda _, category: f"Category {category.id}",
    put=_put_categories,
    add=_category_form,
    add_text="Add a copy…",
    remove=lambda t, rows: reduce(catalogue.remove_category, (c.id for c in rows.values()), t),
    confirm=confirmed,
)
