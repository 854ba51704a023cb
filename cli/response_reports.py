"""A response twice: as data for --json, and as lines for people."""

from dataclasses import asdict
from typing import Any

from trainpath.cli.answering import Report, table
from trainpath.cli.reliance_reports import reliance_data, reliance_lines
from trainpath.cli.reports import affected_data, affected_lines, cost_data
from trainpath.engine import Response, forecast, format_time
from trainpath.engine.cost import CRITERIA

_MOST_CAUSES = 8


def response(result: Response) -> Report:
    """Report what happens if nobody acts, the dispatcher's orders, and what they gain."""
    data: dict[str, Any] = {
        "status": result.status,
        "method": result.method,
        "criterion": result.criterion,
        "seconds": round(result.seconds, 4),
        "iterations": result.iterations,
    }
    if result.cost is None:
        return data | {"cost": None, "reason": result.reason}, [f"No response. {result.reason}"]
    timetable, ahead = result.base, forecast(result.base)
    causes = {train.id: [step.text for step in ahead.causes(train.id)] for train in ahead.trains}
    data |= _figures(result) | {
        "currency": timetable.prices.currency,
        "now": None if ahead.now_s is None else format_time(ahead.now_s),
        "forecast": [{"train": t.name, "causes": causes[t.id]} for t in ahead.trains],
        "orders": [
            {
                "time": format_time(item.time_s),
                "kind": item.kind,
                "train": timetable.train(item.train).name,
                "text": item.text,
            }
            for item in result.instructions
        ],
        "affected": affected_data(result.cost),
        "relies_on": reliance_data(result),
        "baselines": {each.method: _figures(each) for each in result.baselines},
    }
    if not result.trains:
        return data, ["No train has to change."]
    held = [f"  {texts[0]}" for texts in causes.values() if texts]
    if len(held) > _MOST_CAUSES:
        held[_MOST_CAUSES:] = [f"  And {len(held) - _MOST_CAUSES} more."]
    orders = [[format_time(item.time_s, seconds=False), item.text] for item in result.instructions]
    return data, [
        *(["If nobody acts:", *held, ""] if held else []),
        *(["Orders:", *table(orders)] if orders else ["No orders are needed."]),
        "",
        *_side_by_side(result),
        *affected_lines(result.cost),
        *reliance_lines(result),
        "",
        f"Searched for {result.seconds:.2f} s ({result.method}).",
    ]


def _figures(result: Response) -> dict[str, Any]:
    return {
        "cost": result.cost and cost_data(result.cost),
        "scores": asdict(result.scores),
        "gain": result.gain,
        "broken_connections": len(result.broken),
    }


def _side_by_side(result: Response) -> list[str]:
    columns, currency = [*result.baselines, result], result.base.prices.currency
    rows = [["", *(f"{each.method:>12}" for each in columns)]]
    for key, criterion in CRITERIA.items():
        label = f"{criterion.label}, {criterion.unit or currency}" + " *" * (
            key == result.criterion
        )
        rows.append([label, *(f"{each.scores.by(key):12,.1f}" for each in columns)])
    rows.append([f"Gain over doing nothing, {currency}", *(f"{c.gain:12,.1f}" for c in columns)])
    return table(rows)
