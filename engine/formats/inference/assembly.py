"""Turning the finished plans into the model's stations, sections and trains."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

from trainpath.engine.formats.inference.plan import Journey, Pattern, SectionPlan
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.station_tracks import StationSize
from trainpath.engine.model import DAY_S, Call, RollingStock, Section, Station, Timetable, Train
from trainpath.engine.rules.running import additions_s, permitted_kmh, time_at_speed_s

# A longer published stop holds a reserve that a late train may use up.
_LEAST_DWELL_S = {"tram": 15, "metro": 20, "regional": 30, "intercity": 60, "high-speed": 90}
# Guessed stock and line speeds would let a stopping train make up far more than real ones can.
_RECOVERY_PERCENT = 10.0


def build_section(plan: SectionPlan) -> Section:
    guessed = {
        "length_km": plan.length_source != "stated",
        "tracks": plan.given.tracks is None,
        "speed_kmh": plan.given.speed_kmh is None,
        "headway_s": plan.given.headway_s is None,
        "crossing_s": True,
    }
    return Section(
        start=plan.start,
        end=plan.end,
        length_km=plan.length_km,
        tracks=plan.tracks,
        speed_kmh=plan.speed_kmh,
        headway_s=plan.headway_s,
        crossing_s=plan.crossing_s,
        inferred=tuple(field for field, is_guess in guessed.items() if is_guess),
    )


def build_station(raw: RawStation, size: StationSize) -> Station:
    guessed = {
        "tracks": raw.tracks is None,
        "reoccupation_s": True,
    }
    return Station(
        id=raw.id,
        name=raw.name,
        tracks=size.tracks,
        reoccupation_s=size.reoccupation_s,
        km=raw.km,
        latitude=raw.latitude,
        longitude=raw.longitude,
        inferred=tuple(field for field, is_guess in guessed.items() if is_guess),
    )


def build_trains(journeys: Iterable[Journey], empty: Timetable) -> Iterator[Train]:
    """`empty` has the network, stock and categories, and as yet no trains."""

    @cache
    def running(
        pattern: Pattern, category: str, mass_t: float | None, stated_kmh: float | None
    ) -> tuple[RollingStock, float | None, list[int]]:
        stock = empty.stock_by_id[empty.category_by_id[category].stock]
        if mass_t is not None:
            stock = replace(stock, mass_t=mass_t)
        top_speed_kmh = stated_kmh or _proven_top_speed_kmh(pattern, stock)
        if top_speed_kmh is not None:
            stock = replace(stock, top_speed_kmh=top_speed_kmh)
        return stock, top_speed_kmh, [free_run_s(plan, stock) for plan in pattern.sections]

    @cache
    def free_run_s(plan: SectionPlan, stock: RollingStock) -> int:
        section = empty.network.section(plan.start, plan.end)
        return time_at_speed_s(section.length_km, permitted_kmh(stock, section, plan.start))

    for journey in journeys:
        run = journey.run
        mass_t, stated_kmh = _within(run.mass_t, 1, 100_000), _within(run.top_speed_kmh, 5, 1000)
        stock, top_speed_kmh, free_s = running(
            journey.pattern, journey.category, mass_t, stated_kmh
        )
        yield Train(
            id=run.id,
            name=run.name,
            category=journey.category,
            line=run.line,
            calls=_calls(journey, stock, free_s),
            mass_t=mass_t,
            length_m=_within(run.length_m, 1, 10_000),
            top_speed_kmh=top_speed_kmh,
            recovery_percent=_RECOVERY_PERCENT,
            day=run.day,
        )


def _within(value: float | None, least: float, most: float) -> float | None:
    """Files write 0 for a figure that nobody has entered."""
    return value if value is not None and least <= value <= most else None


def _proven_top_speed_kmh(pattern: Pattern, stock: RollingStock) -> float | None:
    """A higher top speed, for a train that keeps above its stock's for a quarter of an hour."""
    best_kmh = 0.0
    for first, last in pairwise(pattern.timed):
        taken_s = (pattern.calls[last].arrival_s or 0) - (pattern.calls[first].departure_s or 0)
        if taken_s >= 900:
            length_km = sum(section.length_km for section in pattern.sections[first:last])
            best_kmh = max(best_kmh, length_km * 3600 / taken_s)
    return min(400.0, 10.0 * math.ceil(best_kmh / 9)) if best_kmh > stock.top_speed_kmh else None


def _calls(journey: Journey, stock: RollingStock, free_s: list[int]) -> tuple[Call, ...]:
    listed, arrivals_s, departures_s = (
        journey.pattern.calls,
        journey.arrivals_s,
        journey.departures_s,
    )
    last = len(listed) - 1
    stops = [call.stop for call in listed]
    stands = [s or d > a for s, a, d in zip(stops, arrivals_s, departures_s, strict=True)]
    for position in range(last) if stops != stands else ():
        # The checker adds the loss of an unbooked wait even to a proven time, so it must fit.
        taken_s = arrivals_s[position + 1] - departures_s[position]
        if taken_s < _unbooked_loss_s(stock, stops, stands, position):
            stops[position : position + 2] = stands[position : position + 2]
    least_dwell_s = _LEAST_DWELL_S.get(stock.id, DAY_S)
    calls = []
    for position, call in enumerate(listed):
        arrival_s, departure_s = arrivals_s[position], departures_s[position]
        dwell_s = (
            least_dwell_s if call.min_dwell_s is None else max(0, min(DAY_S, call.min_dwell_s))
        )
        proven_s = None
        if position < last:
            taken_s = arrivals_s[position + 1] - departure_s
            if taken_s < free_s[position] + additions_s(stock, *stands[position : position + 2]):
                proven_s = taken_s - _unbooked_loss_s(stock, stops, stands, position)
        calls.append(
            Call(
                call.station,
                arrival_s,
                departure_s,
                stops[position],
                min(dwell_s, departure_s - arrival_s) if stops[position] else 0,
                journey.line_tracks.get(position),
                proven_s,
                estimated=call.estimated or call.arrival_s is None,
                track=call.track,
            )
        )
    return tuple(calls)


def _unbooked_loss_s(
    stock: RollingStock, stops: list[bool], stands: list[bool], position: int
) -> int:
    after = position + 1
    return additions_s(stock, stands[position] > stops[position], stands[after] > stops[after])
