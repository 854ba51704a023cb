"""From records and an accepted risk to the critical headway, and the day's periods."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from trainpath.engine.analysis.flow.fitting import Fit, choose_law, fit_laws
from trainpath.engine.analysis.flow.knock_on import critical_headway_s, mean_stops
from trainpath.engine.analysis.flow.laws import StopLaw
from trainpath.engine.analysis.flow.periods import Direction, divide_day
from trainpath.engine.analysis.flow.settings import (
    PAPER_RATE_PER_MIN,
    PAPER_SAFE_HEADWAY_S,
    FlowSettings,
)
from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.steady import signal_stop_kwh
from trainpath.engine.rules.headway import TrainKind, headway_s

CURVE_RISKS = 0.01, 0.05, 0.1, 0.2


@dataclass(frozen=True, kw_only=True)
class Flow:
    """A line's freight flow: its law of stops, its critical headway, and the periods of its day."""

    timetable: Timetable = field(repr=False)
    settings: FlowSettings
    law: StopLaw
    source: str  # of the law, in words
    fits: tuple[Fit, ...]
    safe_headway_s: int
    stop_kwh: float  # what a freight train loses by a stop
    directions: tuple[Direction, ...] = ()

    @property
    def headway_s(self) -> float:
        """The critical one."""
        return self.headway_for_s(self.settings.risk, self.settings.stops)

    def headway_for_s(self, risk: float, stops: int) -> float:
        return critical_headway_s(self.law, risk, stops, self.safe_headway_s)

    def knock_on_stops(self, headway_s: float) -> float:
        """The followers that one stop halts on average, in a flow of that headway."""
        return mean_stops(self.law, headway_s - self.safe_headway_s)

    def wasted_kwh(self, headway_s: float) -> float:
        return self.knock_on_stops(headway_s) * self.stop_kwh

    @property
    def law_text(self) -> str:
        return ", ".join(filter(None, (self.law.text, self.source)))

    @property
    def promise(self) -> str:
        return (
            f"At this headway, an unscheduled stop halts {self.settings.stops} or more of the "
            f"trains behind in {100 * self.settings.risk:g} % of cases."
        )

    @property
    def waste(self) -> str:
        stops, kwh = self.knock_on_stops(self.headway_s), self.wasted_kwh(self.headway_s)
        return f"It halts {stops:.2f} on average, which wastes {kwh:,.0f} kWh."


def study_flow(
    timetable: Timetable | None = None,
    settings: FlowSettings | None = None,
    corridor: Sequence[str] | None = None,
) -> Flow:
    """Find the critical headway on a corridor of station ids, by default the timetable's first."""
    timetable, settings = timetable or Timetable(), settings or FlowSettings()
    if corridor is None:
        corridor = _usual_corridor(timetable)
    records_s = timetable.unscheduled_stops_s
    fits = fit_laws(records_s) if records_s else ()
    if settings.rate_per_min is not None:
        law, source = StopLaw.exponential(settings.rate_per_min), "as given"
    elif records_s:
        law = choose_law(records_s, fits, settings.law)
        source = "" if law.kind == "sample" else f"fitted to {len(records_s):,} records"
    elif settings.law in ("auto", "exponential"):
        law = StopLaw.exponential(PAPER_RATE_PER_MIN)
        source = "the figure of Davydov, Dynkin and Chebotarev (2014), for want of records"
    else:
        raise InputError(f"The law '{settings.law}' needs records of unscheduled stops.")
    sections = set(map(frozenset, pairwise(corridor)))
    freight = [
        train
        for train in timetable.trains
        if is_freight(timetable, train)
        and not sections.isdisjoint(map(frozenset, pairwise(train.route)))
    ]
    safe_s = settings.safe_headway_s
    if safe_s is None:
        safe_s = _safe_headway_s(timetable, corridor, freight)
    critical_s = critical_headway_s(law, settings.risk, settings.stops, safe_s)
    ways = (corridor, corridor[::-1]) if corridor else ()
    return Flow(
        timetable=timetable,
        settings=settings,
        law=law,
        source=source,
        fits=fits,
        safe_headway_s=safe_s,
        stop_kwh=_stop_kwh(timetable, freight),
        directions=tuple(divide_day(timetable, way, critical_s) for way in ways),
    )


def is_freight(timetable: Timetable, train: Train) -> bool:
    """Whether a train carries no passengers."""
    return not timetable.category_of(train).passenger


def _usual_corridor(timetable: Timetable) -> tuple[str, ...]:
    if timetable.corridors:
        return timetable.corridors[0].stations
    return max((train.route for train in timetable.trains), key=len, default=())


def _safe_headway_s(timetable: Timetable, corridor: Sequence[str], freight: list[Train]) -> int:
    kinds = {TrainKind(train.category, timetable.stock_of(train)) for train in freight}
    sections = [timetable.network.section(*pair) for pair in pairwise(corridor)]
    headways_s = [headway_s(section, kind, kind) for section in sections for kind in kinds]
    return max(headways_s or [s.headway_s for s in sections], default=PAPER_SAFE_HEADWAY_S)


def _stop_kwh(timetable: Timetable, freight: list[Train]) -> float:
    """By the cost function for the line's own freight trains, if it has any."""
    if not freight:
        return timetable.criteria.freight_stop_kwh
    return fmean(
        signal_stop_kwh(timetable.stock_of(train), timetable.prices, leg)
        for train in freight
        for leg in legs_of(timetable, train)
    )
