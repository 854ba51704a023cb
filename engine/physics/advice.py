"""A run as a driver is told it: power, hold, coast, brake and stand."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import numpy as np

from trainpath.engine.physics.driving import Drive, StretchRun
from trainpath.engine.physics.traction import KMH, Floats, Traction

Action = Literal["power", "hold", "coast", "brake", "stand"]
_MOVING: tuple[Action, ...] = "power", "hold", "coast", "brake", "brake"
_POWER, _HOLD, _COAST, _BRAKE, _LIGHT_BRAKE = range(5)

_NO_FORCE_MS2, _STEADY_MS2, _DRIFTING_MS2 = 0.001, 0.0005, 0.01
# Not worth telling: a phase that lasts under so many seconds, and changes the speed by less.
_TRIFLES = (8.0, 5.0), (20.0, 2.0)
STEADY_KMH = 5  # a speed that drifts by less is held


@dataclass(frozen=True, kw_only=True, slots=True)
class Phase:
    """One line of a driver's advice. To hold a speed takes power, or downhill the brakes."""

    action: Action
    from_km: float
    to_km: float
    from_s: float
    to_s: float
    from_kmh: float
    to_kmh: float


class _ActionSpan(NamedTuple):
    action: int
    first: int  # points
    last: int


def phases_of(drive: Drive) -> tuple[Phase, ...]:
    """The driver's advice for a run. Each phase begins where the one before it ends."""
    km, times_s, kmh = drive.at_m / 1000, running_times_s(drive), drive.speed_kmh
    spans: list[tuple[Action, int, int]] = []
    begin = 0
    for part in drive.parts:
        if begin:
            spans.append(("stand", begin - 1, begin))
        end = begin + len(part.energy)
        told = _without_trifles(_spans(drive.traction, part), times_s[begin:end], kmh[begin:end])
        told = _steadied(told, kmh[begin:end])
        spans += [(_MOVING[action], begin + first, begin + last) for action, first, last in told]
        begin = end
    return tuple(
        Phase(
            action=action,
            from_km=float(km[first]),
            to_km=float(km[last]),
            from_s=float(times_s[first]),
            to_s=float(times_s[last]),
            from_kmh=float(kmh[first]),
            to_kmh=float(kmh[last]),
        )
        for action, first, last in spans
    )


def light_braking_ms2(traction: Traction) -> float:
    """The deceleration below which the advice is to brake lightly."""
    return 0.4 * min(1.0, traction.braking_ms2)  # an ideal train's braking has no bound


def running_times_s(drive: Drive) -> Floats:
    """The time at each point, with no late train leaving a call before it has come."""
    steps_s = np.diff(drive.time_s, prepend=drive.time_s[0])
    if steps_s.min() >= 0:
        return drive.time_s
    times_s, left_s = [], -np.inf
    for part, due_s in zip(drive.parts, drive.departures_s, strict=True):
        times_s.append(np.cumsum(np.append(max(left_s, due_s), part.run_s)))
        left_s = times_s[-1][-1]
    return np.concatenate(times_s)


def _spans(traction: Traction, part: StretchRun) -> list[_ActionSpan]:
    """What the forces say of each cell, with like neighbours joined."""
    length_m = part.mesh.cells.length_m
    force, gain = part.wheel / length_m, np.diff(part.energy) / length_m
    pulls_ms2 = traction.pulls_ms2
    most = np.interp(KMH * length_m / part.run_s, np.arange(len(pulls_ms2)), pulls_ms2)
    actions = np.full(len(length_m), _HOLD)
    actions[(gain > _DRIFTING_MS2) | ((force > 0.95 * most) & (abs(gain) > _STEADY_MS2))] = _POWER
    actions[(force < 0) & (gain > 0)] = _HOLD
    actions[(force < 0) & (gain < -_DRIFTING_MS2)] = _LIGHT_BRAKE
    actions[(force < 0) & (gain < -light_braking_ms2(traction))] = _BRAKE
    if traction.drag_ms2(traction.top_ms) > 0:
        actions[abs(force) < _NO_FORCE_MS2] = _COAST
    edges = [0, *(np.flatnonzero(np.diff(actions)) + 1).tolist(), len(actions)]
    return [_ActionSpan(int(actions[first]), first, last) for first, last in pairwise(edges)]


def _without_trifles(spans: list[_ActionSpan], times_s: Floats, kmh: Floats) -> list[_ActionSpan]:
    """A row of trifles becomes one phase, or if it is a trifle itself, part of a neighbour."""

    def is_trifle(span: _ActionSpan) -> bool:
        lasts_s = times_s[span.last] - times_s[span.first]
        change_kmh = abs(kmh[span.last] - kmh[span.first])
        # A cell in which the driver changes from one action to the next looks like a hold.
        between = span.action == _HOLD and span.last - span.first == 1 and lasts_s < 60
        between |= span.action == _LIGHT_BRAKE and lasts_s < _TRIFLES[1][0]
        return between or any(lasts_s < s and change_kmh < most for s, most in _TRIFLES)

    rows: list[tuple[_ActionSpan, bool]] = []
    for trifles, group in groupby(spans, is_trifle):
        row = list(group)
        if not trifles:
            rows += [(span, False) for span in row]
            continue
        whole = _ActionSpan(_HOLD, row[0].first, row[-1].last)
        if abs(kmh[whole.last] - kmh[whole.first]) >= _TRIFLES[0][1]:
            boldest = max(row, key=lambda span: abs(kmh[span.last] - kmh[span.first]))
            whole = whole._replace(action=boldest.action)
        rows.append((whole, is_trifle(whole)))
    told: list[_ActionSpan] = []
    for k, (span, trifle) in enumerate(rows):
        beside = [rows[n][0].action for n in (k - 1, k + 1) if 0 <= n < len(rows)]
        # It joins one that changes the speed as it does, so that a hold stays at one speed.
        gains, action = kmh[span.last] > kmh[span.first], span.action
        slowing = _COAST, _LIGHT_BRAKE, _BRAKE
        liked = (_POWER, _HOLD, *slowing) if gains else (*slowing, _HOLD, _POWER)
        if trifle and beside:
            action = min(beside, key=liked.index)
            action = _BRAKE if span.action == _LIGHT_BRAKE and _BRAKE in beside else action
        first = told.pop().first if told and told[-1].action == action else span.first
        told.append(_ActionSpan(action, first, span.last))
    return told


def _steadied(spans: list[_ActionSpan], kmh: Floats) -> list[_ActionSpan]:
    """Holds at nearly one speed become one, with whatever little lies between them."""
    told: list[_ActionSpan] = []
    for span in spans:
        for back in (2, 1) if span.action == _HOLD else ():
            if len(told) >= back and told[-back].action == _HOLD:
                whole = span._replace(first=told[-back].first)
                coasts = any(each.action == _COAST for each in told[-back:])
                if not coasts and np.ptp(kmh[whole.first : whole.last + 1]) < STEADY_KMH:
                    told[-back:], span = [], whole
                    break
        told.append(span)
    return told
