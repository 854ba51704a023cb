"""What the workers do for the flow panel."""

from dataclasses import dataclass, replace

import numpy as np

from trainpath.engine.analysis.flow.economy import Economy, save_energy
from trainpath.engine.analysis.flow.fitting import histogram
from trainpath.engine.analysis.flow.intensive import Ordering, order_trains
from trainpath.engine.analysis.flow.laws import Floats
from trainpath.engine.analysis.flow.profit import Profit, profit_curve
from trainpath.engine.analysis.flow.settings import FlowSettings
from trainpath.engine.analysis.flow.study import CURVE_RISKS, Flow, study_flow
from trainpath.engine.model import Delay, Timetable, validate
from trainpath.engine.solving import Options
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.solvers import NO_BASE

Curve = tuple[Floats, Floats]
_POINTS = 60


@dataclass(frozen=True, kw_only=True)
class FlowFigures:
    """What the panel plots, in minutes. It is worked out here, so the window needs no scipy."""

    flow: Flow  # without its timetable
    headway_s: float
    waste: str
    bar_min: float
    bars: Curve | None  # None without records
    expected: Curve  # for a bar, by the law; without records, in % a minute
    headways: dict[float, Curve]  # against stops, by risk
    wasted: Curve
    critical_kwh: float


def figures(context: Context, settings: FlowSettings, corridor: tuple[str, ...]) -> FlowFigures:
    """Study the flow on a corridor, and work out the curves of its critical headway."""
    flow = study_flow(context.timetable, settings, corridor)
    law, records_s, bars = flow.law, context.timetable.unscheduled_stops_s, None
    width_s, longest_s, total = 60.0, float(law.outlasted_s(0.01)), 100
    if records_s:
        edges_s, counts = histogram(records_s)
        width_s, longest_s, total = float(edges_s[1]), float(edges_s[-1]), len(records_s)
        bars = (edges_s[1:] - width_s / 2) / 60, counts
    width_s = min(width_s, longest_s / 2)
    from_s = np.linspace(0, longest_s - width_s, _POINTS * (law.kind != "sample"))
    shares = law.longer_than(from_s) - law.longer_than(from_s + width_s)
    stops = range(1, max(8, settings.stops + 2) + 1)
    spare_s = max(1.0, flow.headway_s - flow.safe_headway_s)
    headways_s = flow.safe_headway_s + np.linspace(0.4 * spare_s, 5 * spare_s, _POINTS)
    return FlowFigures(
        flow=replace(flow, timetable=NO_BASE),
        headway_s=flow.headway_s,
        waste=flow.waste,
        bar_min=width_s / 60,
        bars=bars,
        expected=((from_s + width_s / 2) / 60, total * shares),
        headways={
            risk: (
                np.array(stops, float),
                np.array([flow.headway_for_s(risk, k) for k in stops]) / 60,
            )
            for risk in sorted({*CURVE_RISKS, settings.risk})
        },
        wasted=(headways_s / 60, np.array(list(map(flow.wasted_kwh, headways_s)))),
        critical_kwh=flow.wasted_kwh(flow.headway_s),
    )


def economy(
    settings: FlowSettings,
    corridor: tuple[str, ...],
    drop_stops: bool,
    timetable: Timetable,
    options: Options,
) -> Economy:
    """Propose easier runs for the freight trains of the economy periods."""
    return save_energy(study_flow(timetable, settings, corridor), options, drop_stops=drop_stops)


def ordering(
    settings: FlowSettings,
    route: tuple[str, ...],
    span_s: tuple[int, int],
    timetable: Timetable,
    options: Options,
) -> Ordering:
    """Propose the order in which the waiting trains leave within those hours."""
    flow = study_flow(timetable, settings, route)
    return order_trains(flow, route[0], route[-1], span_s, options)


def profit(context: Context, train: str, income: float | None, delay: Delay | None) -> Profit:
    """Work out a train's profit along its route, with one more delay if that is given."""
    timetable = context.timetable
    if delay is not None:
        validate(timetable := replace(timetable, delays=(*timetable.delays, delay)))
    return profit_curve(timetable, train, income, Options(stop=context.stopped))
