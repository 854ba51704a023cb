"""The figures that a response is judged by: how each is shown, and read from what is typed."""

from collections.abc import Callable
from typing import Any, NamedTuple

from trainpath.engine.model import (
    DAY_S,
    InputError,
    Timetable,
    find_category,
    find_station,
    parse_window,
)
from trainpath.gui.panels.fields import number_text, parse_number
from trainpath.gui.wording import clock


class Figure(NamedTuple):
    heading: str
    show: Callable[[Any], str]  # of an item of the model
    read: Callable[[str], dict[str, Any]]  # gives the fields to replace in it
    blank: str = ""  # what an empty one means
    flag: bool = False  # ticked if not empty


def _number(
    heading: str, field: str, *, per_unit: int = 1, whole: bool = False, blank: str = ""
) -> Figure:
    def show(item: Any) -> str:
        value = getattr(item, field)
        return number_text(None if value is None else value / per_unit)

    def read(text: str) -> dict[str, Any]:
        number = parse_number(text, f"“{heading}”")
        if number is None and not blank:
            raise InputError(f"“{heading}” needs a number.")
        if number is not None and whole and number % 1:
            raise InputError(f"“{heading}” must be a whole number, not {number:g}.")
        if number is not None and (whole or per_unit > 1):
            return {field: round(number * per_unit)}
        return {field: number}

    return Figure(heading, show, read, blank)


def _minutes(heading: str, field: str) -> Figure:
    return _number(heading, field, per_unit=60)


def _hours_s(text: str) -> tuple[int, int]:
    from_s, until_s = parse_window(text)
    if from_s == until_s:
        raise InputError(f"Write '{text.strip()}' as hours from and to, such as 07:00-09:00.")
    return from_s, until_s


def _hours_text(from_s: int, until_s: int) -> str:
    return f"{clock(from_s)}-{clock(until_s)}"


def _currency(text: str) -> dict[str, Any]:
    if not text.strip():
        raise InputError("Name the currency, such as EUR.")
    return {"currency": text.strip()}


CATEGORY = (
    _number("Passengers", "passengers", whole=True),
    _minutes("Late from, min", "late_s"),
    _minutes("In a peak, min", "peak_late_s"),
    _number("Price of a late minute", "lateness_per_min"),
)
TRAIN = (
    _number("Passengers", "passengers", whole=True, blank="as category"),
    _number("Priority", "priority"),
    Figure(
        "Untouchable",
        lambda train: "yes" * train.untouchable,
        lambda text: {"untouchable": bool(text)},
        flag=True,
    ),
)
STOP = (_number("Alighting", "alighting", whole=True, blank="even share"),)
CONNECTION = (
    _number("Passengers", "passengers", whole=True),
    _minutes("To change, min", "min_s"),
    Figure(
        "Guaranteed",
        lambda link: "yes" * link.guaranteed,
        lambda text: {"guaranteed": bool(text)},
        flag=True,
    ),
)
PEAKS = (
    Figure(
        "Peaks",
        lambda criteria: ", ".join(_hours_text(*peak_s) for peak_s in criteria.peaks_s),
        lambda text: {"peaks_s": tuple(_hours_s(part) for part in text.split(",") if part.strip())},
        "none",
    ),
    _minutes("A feeder is late from, min", "feeder_late_s"),
)
PRICES = (
    Figure("Currency", lambda prices: prices.currency, _currency),
    _number("A kWh", "energy_per_kwh"),
    _number("Moving a train at all", "per_train_moved"),
    _number("A passenger's missed connection", "per_missed_connection"),
    _number("A minute off the wanted time", "off_wanted_per_min"),
    _number("Temperature, °C", "temperature_c"),
)
CRITERIA = (
    _minutes("Wait after a missed connection, min", "missed_wait_s"),
    _number("Fare", "fare"),
    _number("Share of a late passenger's fare lost", "elasticity"),
    _number("Weight of income in the blend, 0 to 1", "income_weight"),
    _number("A passenger train's extra stop, kWh", "passenger_stop_kwh"),
    _number("A freight train's extra stop, kWh", "freight_stop_kwh"),
    _number("A catch-up run, kWh", "catch_up_kwh"),
)


def threshold_figures(timetable: Timetable) -> tuple[Figure, ...]:
    network = timetable.network

    def hours(text: str) -> dict[str, Any]:
        from_s, until_s = _hours_s(text) if text else (0, DAY_S)
        return {"from_s": from_s, "until_s": until_s}

    return (
        _minutes("Late from, min", "late_s"),
        Figure(
            "Category",
            lambda rule: rule.category or "",
            lambda text: {"category": find_category(timetable, text).id if text else None},
            "every one",
        ),
        Figure(
            "Station",
            lambda rule: network.place_name(rule.station) if rule.station else "",
            lambda text: {"station": find_station(network, text).id if text else None},
            "every one",
        ),
        Figure(
            "Hours",
            lambda r: (
                "" if (r.from_s, r.until_s) == (0, DAY_S) else _hours_text(r.from_s, r.until_s)
            ),
            hours,
            "all day",
        ),
    )
