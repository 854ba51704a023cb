"""One direction of a trainrun: from minutes past the hour to a run with a start and a period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from trainpath.engine.formats.inference import RawCall
from trainpath.engine.formats.netzgrafik.graphic import LONGEST_MIN, End, seconds
from trainpath.engine.formats.records import Record

_HOUR_S = 3600


@dataclass(eq=False, kw_only=True)
class PeriodicRun:
    departures: Sequence[End]  # one for each call but the last
    calls: tuple[RawCall, ...]  # in seconds after the first departure
    phase_s: int  # one of its first departures
    period_s: int
    category: Record
    runs: dict[int, str] = field(default_factory=dict)  # their ids by first departure


def directions(
    part: Sequence[End], trainrun: Record, category: Record, frequency: Record
) -> Iterator[PeriodicRun]:
    """The way out, and the way back unless the trainrun is one-way."""
    period_s = round(60 * frequency.number("frequency", 1, 1440))
    offset_s = round(60 * frequency.number("offset", -1440, 1440, 0))
    ways = [part]
    if trainrun.text("direction").lower() != "one_way":
        ways.append([end.far for end in reversed(part)])
    calls = [_calls(way, category) for way in ways]
    phases_s = _stored_phases_s(ways, period_s, offset_s)
    if phases_s is None:
        phases_s = [_minute_s(part[0], "Departure") + offset_s]
        # The way back mirrors the way out about the even hour.
        mirrored_s = -(phases_s[0] + (calls[0][-1].arrival_s or 0)) % period_s
        phases_s += (
            mirrored_s // _HOUR_S * _HOUR_S + _minute_s(way[0], "Departure") for way in ways[1:]
        )
    for way, own_calls, phase_s in zip(ways, calls, phases_s, strict=True):
        yield PeriodicRun(
            departures=way, calls=own_calls, phase_s=phase_s, period_s=period_s, category=category
        )


def _stored_phases_s(
    ways: Sequence[Sequence[End]], period_s: int, offset_s: int
) -> list[int] | None:
    """The editor's consecutive times, which hold the hour. Other programs may leave them unset."""
    phases_s, hours_s = [], []
    for way in ways:
        departure = way[0].section.record(f"{way[0].side}Departure")
        if not departure.has("consecutiveTime"):
            return None
        phases_s.append(round(60 * departure.number("consecutiveTime", -LONGEST_MIN, LONGEST_MIN)))
        hours_s.append(phases_s[-1] - _minute_s(way[0], "Departure"))
    has_offset = not offset_s or any((hour_s - offset_s) % period_s == 0 for hour_s in hours_s)
    fits = all(hour_s % _HOUR_S in (0, offset_s % _HOUR_S) for hour_s in hours_s)
    return phases_s if has_offset and fits else None


def _minute_s(end: End, event: str) -> int:
    return seconds(end.section.record(end.side + event), "time") % _HOUR_S


def _calls(way: Sequence[End], category: Record) -> tuple[RawCall, ...]:
    calls = [RawCall(way[0].node.id, 0, 0)]
    time_s = 0
    for end, onward in zip(way, (*way[1:], None), strict=True):
        node = end.far.node
        time_s += _run_s(end)
        if onward is None:
            calls.append(RawCall(node.id, time_s, time_s))
            continue
        dwell_s = (_minute_s(onward, "Departure") - _minute_s(end.far, "Arrival")) % _HOUR_S
        stop = dwell_s > 0 if onward.non_stop is None else not onward.non_stop
        usual = node.record.record("trainrunCategoryHaltezeiten").record(
            category.text("fachCategory")
        )
        least_s = min(dwell_s, seconds(usual, "haltezeit")) if usual.has("haltezeit") else None
        calls.append(RawCall(node.id, time_s, time_s + dwell_s, stop, min_dwell_s=least_s))
        time_s += dwell_s
    return tuple(calls)


def _run_s(end: End) -> int:
    """The minutes at its ends decide, as in the editor. The travel time adds the whole hours."""
    run_s = (_minute_s(end.far, "Arrival") - _minute_s(end, "Departure")) % _HOUR_S
    backward = end.side == "target" and end.section.has("backwardTravelTime")
    travel_s = seconds(
        end.section.record("backwardTravelTime" if backward else "travelTime"), "time", 0
    )
    return run_s + _HOUR_S * max(0, round((travel_s - run_s) / _HOUR_S))
