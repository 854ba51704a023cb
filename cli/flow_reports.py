"""What the `flow` command prints."""

from dataclasses import asdict
from typing import Any

from trainpath.cli.answering import Report, table
from trainpath.engine import Timetable, format_time
from trainpath.engine.analysis.flow.economy import Economy
from trainpath.engine.analysis.flow.fitting import histogram
from trainpath.engine.analysis.flow.intensive import Ordering, Sending
from trainpath.engine.analysis.flow.laws import StopLaw
from trainpath.engine.analysis.flow.periods import Direction
from trainpath.engine.analysis.flow.profit import Profit
from trainpath.engine.analysis.flow.study import CURVE_RISKS, Flow

_CURVE_STOPS = range(1, 9)
_MOST_LISTED = 15
_BAR_WIDTH = 40


def study(flow: Flow) -> Report:
    """Report the critical headway, the law of stops behind it, and the periods of the day."""
    settings, headway_s = flow.settings, flow.headway_s
    curves = {
        risk: [round(flow.headway_for_s(risk, k) / 60, 3) for k in _CURVE_STOPS]
        for risk in sorted({*CURVE_RISKS, settings.risk})
    }
    data: dict[str, Any] = {
        "headway_minutes": round(headway_s / 60, 4),
        "quantile_minutes": round(float(flow.law.outlasted_s(settings.risk)) / 60, 4),
        "risk": settings.risk,
        "stops": settings.stops,
        "safe_headway_s": flow.safe_headway_s,
        "law": _law(flow.law) | {"source": flow.source},
        "fits": [
            _law(fit.law) | {"chi_squared": fit.test and asdict(fit.test)} for fit in flow.fits
        ],
        "knock_on_stops": round(flow.knock_on_stops(headway_s), 3),
        "wasted_kwh": round(flow.wasted_kwh(headway_s), 1),
        "curves": [{"risk": risk, "headway_minutes": row} for risk, row in curves.items()],
        "directions": [_direction(flow.timetable, way) for way in flow.directions],
    }
    lines = [
        f"Critical headway: {headway_s / 60:.2f} min",
        f"  {flow.promise}",
        f"  {flow.waste}",
        f"  Stops: {flow.law_text}",
    ]
    if flow.fits:
        lines += ["", *_histogram(flow), "", *table([[f.law.text, f.verdict] for f in flow.fits])]
    rows = [[f"{100 * risk:g} %", *(f"{h:5.1f}" for h in row)] for risk, row in curves.items()]
    lines += ["", "Headway in min, by risk and number of knock-on stops"]
    lines += table([["Risk", *(f"{k:5}" for k in _CURVE_STOPS)], *rows])
    for way in data["directions"]:
        rows = [
            [
                f"{p['from'][:-3]}–{p['until'][:-3]}",
                p["mode"],
                f"{p['trains']:3} trains",
                f"every {p['mean_headway_minutes']:.1f} min" if p["trains"] else "",
            ]
            for p in way["periods"]
        ]
        lines += ["", f"Periods from {way['from']} to {way['to']}", *table(rows)]
    return data, lines


def economy(found: Economy) -> Report:
    """Report the energy that spreading spare time saves, train by train."""
    money = sum(saving.money for saving in found.savings)
    data = {
        "status": found.status,
        "reason": found.reason,
        "saved_kwh": round(found.saved_kwh, 1),
        "saved_percent": round(found.saved_percent, 3),
        "saved_money": round(money, 2),
        "seconds": round(found.seconds, 3),
        "trains": [asdict(saving) for saving in found.savings],
    }
    if not found.savings:
        return data, [found.reason]
    currency = found.base.prices.currency
    rows = [
        [s.name, f"{s.energy_kwh:6.0f}", f"{s.money:7.2f}", str(s.stops_removed or "")]
        for s in found.savings[:_MOST_LISTED]
    ]
    more = len(found.savings) - len(rows)
    return data, [
        f"Spreading spare time saves {found.saved_kwh:,.0f} kWh ({found.saved_percent:.1f} %) and "
        f"{money:,.0f} {currency}, on {len(found.savings)} of {found.considered} freight trains.",
        *table([["Train", "   kWh", f"{currency:>7}", "Stops removed"], *rows]),
        *[f"  and {more} more"] * (more > 0),
    ]


def ordering(found: Ordering) -> Report:
    """Report the order in which waiting trains leave, against first come, first served."""
    data = {
        "status": found.status,
        "reason": found.reason,
        "result": round(found.result, 2),
        "gain": round(found.gain, 2),
        "paths": found.paths,
        "trains": list(map(_sending, found.sendings)),
        "first_come": list(map(_sending, found.first_come)),
    }
    if not found.trains:
        return data, [found.reason]
    currency = found.base.prices.currency
    rows = [
        [
            s.waiting.name,
            *(format_time(t, seconds=False) for t in (s.train.departure_s, s.train.arrival_s)),
            f"{100 * s.late_risk:3.0f} %",
            f"{s.penalty:7.0f}",
            f"{s.result:7.0f}",
        ]
        for s in found.sendings
        if s.train
    ]
    return data, [
        f"{len(rows)} of {len(found.sendings)} waiting trains leave, for an expected "
        f"{found.result:,.0f} {currency}: {found.gain:,.0f} more than first come, first served.",
        *table([["Train", "Leaves", "Arrives", " Late", "Penalty", " Result"], *rows]),
        *(f"  {s.waiting.name} stays. {s.reason}" for s in found.sendings if not s.train),
    ]


def profit(timetable: Timetable, found: Profit) -> Report:
    """Report a train's profit along its route: planned, actual and adjusted."""
    columns = found.distances_km, found.planned, found.actual, found.adjusted
    names = map(timetable.network.place_name, found.train.route)
    rows = list(zip(names, zip(*columns, strict=True), strict=True))
    keys = "km", "planned", "actual", "adjusted"
    data = {
        "train": found.train.name,
        "income": round(found.income, 2),
        "gain": round(found.gain, 2),
        "others": round(found.others, 2),
        "calls": [
            {"station": name} | {key: round(x, 2) for key, x in zip(keys, figures, strict=True)}
            for name, figures in rows
        ],
    }
    cells = [[name, *(f"{x:z8.0f}" for x in figures)] for name, figures in rows]
    return data, [
        f"Profit of {found.train.name} in {timetable.prices.currency}, from an income of "
        f"{found.income:,.0f}",
        *table([["Station", *(f"{key:>8}" for key in keys)], *cells]),
        found.verdict,
    ]


def _law(law: StopLaw) -> dict[str, Any]:
    return {"kind": law.kind, "text": law.text, "mean_minutes": round(law.mean_s / 60, 3)}


def _histogram(flow: Flow) -> list[str]:
    edges_s, counts = histogram(flow.timetable.unscheduled_stops_s)
    return table(
        [
            [f"to {edge_s / 60:.1f} min", f"{n:5.0f}", "#" * round(_BAR_WIDTH * n / counts.max())]
            for edge_s, n in zip(edges_s[1:], counts, strict=True)
        ]
    )


def _direction(timetable: Timetable, way: Direction) -> dict[str, Any]:
    return {
        "from": timetable.network.place_name(way.stations[0]),
        "to": timetable.network.place_name(way.stations[-1]),
        "periods": [
            {
                "mode": "intensive" if period.intensive else "economy",
                "from": format_time(period.from_s),
                "until": format_time(period.until_s),
                "trains": period.trains,
                "mean_headway_minutes": (s := period.mean_headway_s) and round(s / 60, 2),
            }
            for period in way.periods
        ],
    }


def _sending(sending: Sending) -> dict[str, Any]:
    if (train := sending.train) is None:
        return {"name": sending.waiting.name, "departure": None, "reason": sending.reason}
    return {
        "name": sending.waiting.name,
        "departure": format_time(train.departure_s),
        "arrival": format_time(train.arrival_s),
        "result": round(sending.result, 2),
        "penalty": round(sending.penalty, 2),
        "late_risk": round(sending.late_risk, 3),
    }
