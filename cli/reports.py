"""Each result twice: as data for --json, and as lines for people."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from trainpath.cli.answering import Report, table
from trainpath.cli.buffer_reports import buffer_data, buffer_lines
from trainpath.cli.profile_reports import profile_data
from trainpath.cli.reliance_reports import reliance_data, reliance_lines
from trainpath.engine import Conflict, Cost, Proposal, Timetable, Train, format_time
from trainpath.engine.formats import Choice
from trainpath.engine.formats.wording import some_of
from trainpath.engine.insertion import Alternative, Batch, CostStrip
from trainpath.engine.model import format_duration
from trainpath.engine.model.reversing import reverses_at


def summary(timetable: Timetable, offered: Sequence[Choice] = ()) -> Report:
    """Report what a timetable holds, and the choices that it was read with."""
    network = timetable.network
    trains = [train for train in timetable.trains if train.day == 0]
    served = {call.station for train in trains for call in train.calls if call.stop}
    data: dict[str, Any] = {
        "name": timetable.name,
        "date": timetable.date and timetable.date.isoformat(),
        "stations": len(network.stations),
        "stations_served": len(served),
        "sections": len(network.sections),
        "length_km": round(sum(section.length_km for section in network.sections), 3),
        "single_track_km": round(sum(s.length_km for s in network.sections if s.tracks == 1), 3),
        "trains": len(trains),
        "inherited_conflicts": len(timetable.inherited),
        "types": [category.id for category in timetable.categories],
        "corridors": [corridor.name for corridor in timetable.corridors],
        "notes": list(timetable.notes),
        "choices": {c.key: {"chosen": list(c.chosen), "values": dict(c.values)} for c in offered},
    }
    lines = [
        f"{timetable.name or 'Timetable'}, {data['date'] or 'daily'}",
        f"  Trains     {len(trains)}",
        f"  Stations   {data['stations']}, with stops at {len(served)}",
        f"  Line       {data['length_km']:.1f} km, {data['single_track_km']:.1f} km single track",
        f"  Types      {', '.join(data['types'])}",
        *(f"  Corridor   {name}" for name in data["corridors"]),
        *(["", *timetable.notes] if timetable.notes else []),
    ]
    if offered:
        rows = [_choice_row(choice) for choice in {c.key: c for c in offered}.values()]
        lines += ["", "Read with these choices; change one with --read KEY=VALUE:", *table(rows)]
    return data, lines


def _choice_row(choice: Choice) -> list[str]:
    others = some_of(value for value in choice.values if value not in choice.chosen)
    chosen = some_of(choice.chosen) or ("FILE" if choice.kind == "file" else "none")
    return [choice.key, chosen, f"{choice.label}{'. Others: ' if others else ''}{others}"]


def conflicts(timetable: Timetable, found: list[Conflict]) -> Report:
    """Report conflicts, with the inherited ones apart."""
    rows = [
        {
            "kind": conflict.kind,
            "trains": [timetable.train(train).name for train in conflict.trains],
            "place": conflict.place,
            "time": format_time(conflict.time_s),
            "time_s": conflict.time_s,
            "shortfall_s": conflict.shortfall_s,
            "inherited": conflict.inherited,
            "text": conflict.text,
        }
        for conflict in found
    ]
    lines = [] if found else ["No conflicts."]
    for inherited, heading in (False, "Conflicts"), (True, "Inherited from the imported file"):
        group = [row for row in rows if row["inherited"] == inherited]
        if group:
            lines.append(f"{heading} ({len(group)}):")
            lines += table([[str(r[k]) for k in ("time", "place", "kind", "text")] for r in group])
    return {"conflicts": rows}, lines


def proposal(result: Proposal) -> Report:
    """Report a path with its story and its bill; the data also say how it is driven."""
    data, lines = _path(result)
    return data | (profile_data(result.profile) if result.cost else {}), lines


def _path(result: Proposal) -> Report:
    data: dict[str, Any] = {
        "status": result.status,
        "method": result.method,
        "seconds": round(result.seconds, 4),
        "iterations": result.iterations,
        "bound": result.bound,
    }
    if result.cost is None:
        data |= {"cost": None, "reason": result.reason, **_blockage(result)}
        return data, [f"No path. {result.reason}" if result.blockage else result.reason]
    timetable, train, cost = result.base, result.train, result.cost
    data |= {
        "cost": cost_data(cost),
        "currency": timetable.prices.currency,
        "train": train.name,
        "departure": format_time(train.departure_s),
        "arrival": format_time(train.arrival_s),
        "calls": [
            {
                "station": timetable.network.place_name(call.station),
                "arrival": format_time(call.arrival_s),
                "departure": format_time(call.departure_s),
                "stop": call.stands,
                "booked": call.stop,
                "reverses": reverses_at(timetable.network, train.route, k),
            }
            for k, call in enumerate(train.calls)
        ],
        "affected": affected_data(cost),
        "buffers": buffer_data(result),
        "relies_on": reliance_data(result),
        "steps": [
            {"place": s.place, "situation": s.situation, "speed_kmh": s.speed_kmh, "text": s.text}
            for s in result.steps
        ],
    }
    lines = [
        _headline(timetable, train),
        "",
        *_story(result),
        *buffer_lines(result),
        "",
        *_bill(timetable, cost),
    ]
    lines += reliance_lines(result)
    return data, [*lines, "", f"Searched for {result.seconds:.2f} s ({result.method})."]


def alternatives(found: tuple[Alternative, ...]) -> Report:
    """Report different paths for one request, a row each."""
    reports: list[dict[str, Any]] = [
        {"merits": list(one.merits)} | _path(one.proposal)[0] for one in found
    ]
    rows = [
        [
            f"{row['departure']} to {row['arrival']}",
            f"{row['cost']['total']:10,.2f}",
            f"{row['cost']['energy_kwh']:7,.0f} kWh",
            f"trains affected: {len(row['affected'])}",
            ", ".join(row["merits"]),
        ]
        for row in reports
    ]
    return {"alternatives": reports}, ["Alternatives:", *table(rows)] if rows else []


def slots(strip: CostStrip) -> Report:
    """Report what it costs to leave in each minute, and for people the best of each hour."""
    found = [
        (cost, time_s)
        for cost, time_s in zip(strip.costs, strip.departures_s, strict=True)
        if cost is not None and time_s is not None
    ]
    rows = [["Hour", "Minutes with a path", "Cheapest departure", "Cost"]]
    for hour in range(24):
        within = [(round(cost, 2), time_s) for cost, time_s in found if time_s // 3600 == hour]
        best = [format_time(min(within)[1]), f"{min(within)[0]:,.2f}"] if within else ["", ""]
        rows.append([f"{hour:02d}", str(len(within)), *best])
    return {"slots": [{"departure": format_time(s), "cost": c} for c, s in found]}, table(rows)


def batch(result: Batch) -> Report:
    """Report which of several requests got a path, and their joint bill."""
    timetable, cost = result.proposal.base, result.proposal.cost
    outcomes, rows = [], []
    for outcome in result.outcomes:
        train, name = outcome.train, outcome.request.name
        row: dict[str, Any] = {"train": name, "turn": outcome.turn + 1, "cost": outcome.cost}
        if train is None:
            outcomes.append(row | {"status": "none", "reason": outcome.reason})
            rows.append(f"  {name}: no path. {outcome.reason}")
        else:
            times = {
                "departure": format_time(train.departure_s),
                "arrival": format_time(train.arrival_s),
            }
            outcomes.append(row | {"status": "feasible", **times})
            rows.append(f"  {_headline(timetable, train)}, cost {outcome.cost:,.2f}")
    data = {
        "status": result.proposal.status,
        "seconds": round(result.proposal.seconds, 4),
        "orders_tried": result.orders_tried,
        "cost": cost and cost_data(cost),
        "requests": outcomes,
        "affected": affected_data(cost) if cost else [],
        "relies_on": reliance_data(result.proposal),
    }
    granted = sum(outcome.train is not None for outcome in result.outcomes)
    heading = f"Paths for {granted} of {len(rows)} requests (orders tried: {result.orders_tried}):"
    bill = ["", *_bill(timetable, cost)] if cost else []
    return data, [heading, *rows, *bill, *reliance_lines(result.proposal)]


def cost_data(cost: Cost) -> dict[str, float]:
    """Break a cost down for --json."""
    return {
        "total": cost.total,
        **asdict(cost.own),
        "others": cost.others,
        "connections": cost.connections,
        "buffers": cost.buffers,
        "cancellations": cost.cancellations,
    }


def affected_data(cost: Cost) -> list[dict[str, Any]]:
    """List for --json the other trains that a change delays."""
    return [
        {
            "train": other.name,
            "longest_delay_s": other.longest_delay_s,
            "arrival_delay_s": other.arrival_delay_s,
            "extra_stops": other.extra_stops,
            "cost": other.cost,
        }
        for other in cost.affected
    ]


def _blockage(result: Proposal) -> dict[str, Any]:
    timetable, blockage = result.base, result.blockage
    if blockage is None:
        return {}
    nearest_s = blockage.nearest_departure_s
    return {
        "blocked_at": timetable.network.place_name(*blockage.stations),
        "blocked_by": [timetable.train(train).name for train in blockage.trains],
        "closure": blockage.closure,
        "nearest_departure": None if nearest_s is None else format_time(nearest_s),
    }


def _headline(timetable: Timetable, train: Train) -> str:
    origin, end = (timetable.network.place_name(train.route[k]) for k in (0, -1))
    late_s = train.arrival_s - train.calls[-1].due_arrival_s
    remark = format_duration(train.arrival_s - train.departure_s)
    if any(call.held_until_s is not None for call in train.calls):
        remark = f"{format_duration(late_s)} late" if late_s > 0 else "on time"
    departs, arrives = format_time(train.departure_s), format_time(train.arrival_s)
    return f"{train.name} ({train.category}): {origin} {departs} to {end} {arrives}, {remark}"


def _story(result: Proposal) -> list[str]:
    rows, last = [], ""
    for position, steps in groupby(result.steps, key=lambda step: step.call):
        call = result.train.calls[position]
        lead = [format_time(call.departure_s), result.base.network.place_name(call.station)]
        for step in steps:
            rows.append([*lead, step.situation, '"' if step.text == last else step.text])
            lead, last = ["", ""], step.text
    return table(rows)


def _bill(timetable: Timetable, cost: Cost) -> list[str]:
    items = {
        "Running energy": cost.own.running,
        "Starts from rest": cost.own.starts,
        "Stock and crew time": cost.own.time,
        "Late or off the wanted time": cost.own.lateness,
        "Other trains": cost.others,
        **({"Missed connections": cost.connections} if cost.connections else {}),
        **({"Cancelled runs and stops": cost.cancellations} if cost.cancelled else {}),
        "Thin buffers": cost.buffers,
        "Total": cost.total,
    }
    lines = [f"Cost in {timetable.prices.currency}, with {cost.own.energy_kwh:,.0f} kWh of energy:"]
    lines += table([[label, f"{amount:10,.2f}"] for label, amount in items.items()])
    return lines + affected_lines(cost)


def affected_lines(cost: Cost) -> list[str]:
    """List for people the other trains that a change delays."""
    if not cost.affected:
        return ["", "No other train is affected."]
    rows = [
        [
            other.name,
            f"up to {format_duration(other.longest_delay_s)} late",
            f"{format_duration(other.arrival_delay_s)} at its destination",
            f"extra stops: {other.extra_stops}",
            f"cost {other.cost:,.2f}",
        ]
        for other in cost.affected
    ]
    return ["", "Trains affected:", *table(rows)]
