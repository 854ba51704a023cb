"""Turning the finished plans into the model's stations, sections and trains."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

from trainpath.engine.formats.inference.performance import LEAST_DWELL_S
from trainpath.engine.formats.inference.plan import Journey, Pattern, SectionPlan
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.station_tracks import StationSize
from trainpath.engine.model import DAY_S, Call, RollingStock, Section, Station, Timetable, Train
from trainpath.engine.physics.legs import legs_of

# Guessed stock and line speeds would let a stopping train make up far more than real ones can.
_RECOVERY_PERCENT = 10.0


def build_section(plan: SectionPlan) -> Section:
    """Make the model's section from a plan, with its guessed figures marked."""
    guessed = {
        "length_km": plan.length_source != "stated",
        "tracks": plan.given.tracks is None,
        "speed_kmh": plan.given.speed_kmh is None,
        "headway_s": plan.given.headway_s is None,
        "crossing_s": True,
    }
    section = Section(
        start=plan.start,
        end=plan.end,
        length_km=plan.length_km,
        tracks=plan.tracks,
        speed_kmh=plan.speed_kmh,
        headway_s=plan.headway_s,
        crossing_s=plan.crossing_s,
        inferred=tuple(field for field, is_guess in guessed.items() if is_guess),
    )
    profile = plan.given.profile
    return section if profile is None else profile.stretched(plan.length_km).on(section)


def build_station(raw: RawStation, size: StationSize) -> Station:
    """Make the model's station, with its guessed figures marked."""
    return Station(
        id=raw.id,
        name=raw.name,
        tracks=size.tracks,
        reoccupation_s=size.reoccupation_s,
        km=raw.km,
        latitude=raw.latitude,
        longitude=raw.longitude,
        inferred=("tracks", "reoccupation_s") if raw.tracks is None else ("reoccupation_s",),
    )


def build_trains(journeys: Iterable[Journey], empty: Timetable) -> Iterator[Train]:
    """Make the model's trains, for a timetable that has all else but is `empty` of them."""

    @cache
    def proven_top_speed_kmh(pattern: Pattern, stock: str) -> float | None:
        return _proven_top_speed_kmh(pattern, empty.stock_by_id[stock])

    for journey in journeys:
        run, stock = journey.run, empty.category_by_id[journey.category].stock
        stated_kmh = _within(run.top_speed_kmh, 5, 1000)
        train = Train(
            id=run.id,
            name=run.name,
            category=journey.category,
            line=run.line,
            calls=_calls(journey, stock),
            mass_t=_within(run.mass_t, 1, 100_000),
            length_m=_within(run.length_m, 1, 10_000),
            top_speed_kmh=stated_kmh or proven_top_speed_kmh(journey.pattern, stock),
            recovery_percent=_RECOVERY_PERCENT,
            day=run.day,
        )
        yield _proven(empty, train)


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


def _calls(journey: Journey, stock: str) -> tuple[Call, ...]:
    least_dwell_s = LEAST_DWELL_S.get(stock, DAY_S)
    calls = []
    for position, call in enumerate(journey.pattern.calls):
        arrival_s, departure_s = journey.arrivals_s[position], journey.departures_s[position]
        dwell_s = (
            least_dwell_s if call.min_dwell_s is None else max(0, min(DAY_S, call.min_dwell_s))
        )
        calls.append(
            Call(
                call.station,
                arrival_s,
                departure_s,
                call.stop,
                min(dwell_s, departure_s - arrival_s) if call.stop else 0,
                journey.line_tracks.get(position),
                estimated=call.estimated or call.arrival_s is None,
                track=call.track,
            )
        )
    return tuple(calls)


def _proven(timetable: Timetable, train: Train) -> Train:
    """With each published time that beats the calculated one marked as proven."""
    calls, legs = list(train.calls), legs_of(timetable, train)
    for k, leg in enumerate(legs):
        call, following = train.calls[k], train.calls[k + 1]
        proven_s = following.arrival_s - call.departure_s
        proven_s -= leg.unbooked_s(call.stands, following.stands)
        if proven_s < 0:
            # The checker adds the loss of an unbooked wait even to a proven time, so it must fit.
            calls = list(train.calls)
            calls[k : k + 2] = (replace(each, stop=each.stands) for each in (call, following))
            return _proven(timetable, replace(train, calls=tuple(calls)))
        if proven_s < leg.floor_s:
            calls[k] = replace(call, proven_run_s=proven_s)
    return replace(train, calls=tuple(calls))
