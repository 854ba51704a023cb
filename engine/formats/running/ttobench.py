"""TTOBench's trains and tracks, in which every figure names its unit."""

import math
from itertools import pairwise

from trainpath.engine.formats.running.entries import Entry
from trainpath.engine.formats.running.found import FoundStock, RunningPath, slowest_kmh
from trainpath.engine.model import DavisResistance, RollingStock
from trainpath.engine.model.curves import Curve
from trainpath.engine.model.stock import GRAVITY_MS2

# Each turns the file's units into the one that it is named for.
_KM = {"m": 0.001, "km": 1.0}
_KMH = {"km/h": 1.0, "m/s": 3.6}
_PERMILLE = {"permil": 1.0, "‰": 1.0, "%": 10.0}
_T = {"kg": 0.001, "t": 1.0}
_KN = {"N": 0.001, "kN": 1.0}
_KW = {"W": 0.001, "kW": 1.0, "MW": 1000.0}
_MS2 = {"m/s^2": 1.0}
_SHARE = {"%": 0.01, "-": 1.0}

_BRAKING_MS2, _EFFICIENCY = 0.5, 0.85
# A curve of radius R m resists with 5.07 / R N for each kg, as in ms-eetc, TTOBench's own solver.
_CURVE_PERMILLE_M = 5070 / GRAVITY_MS2


def read_train(body: Entry, name: str) -> FoundStock:
    """The train of a file. `name` is for one without an id."""
    notes: list[str] = []
    mass_t, top_kmh = _figure(body["mass"], _T), _figure(body["max speed"], _KMH)
    if mass_t < 1:
        raise body["mass"].fault(f"it must be 1 t or more, not {mass_t:g} t")
    rho = _figure(body["rho"], _SHARE)
    rotating = rho - 1 if rho >= 1 else rho
    effort_kn = _figure(body["max traction force"], _KN)
    if body["max acceleration"]:
        effort_kn = min(
            effort_kn, _figure(body["max acceleration"], _MS2) * mass_t * (1 + rotating)
        )
    a, b, c = (
        1000 * _figure(body[f"rolling resistance r{power}"], _kn_per_kmh(power)) / GRAVITY_MS2
        for power in range(3)
    )
    brake = _electric_brake(body, top_kmh)
    regeneration = _efficiency(body, "efficiency reg brake", notes) if brake else 0.0
    if not body["length"]:
        notes.append("The file gives no length: the train is taken to be a point of 1 m.")
    if not body["max deceleration"]:
        notes.append(f"The file gives no max deceleration: {_BRAKING_MS2} m/s² is assumed.")
    power = body["max traction power"]
    stock = RollingStock(
        id=_id(body, name),
        mass_t=mass_t,
        length_m=max(1.0, round(1000 * _figure(body["length"], _KM, unless=0.0), 6)),
        top_speed_kmh=top_kmh,
        slowest_kmh=slowest_kmh(top_kmh),
        resistance=DavisResistance(
            a=a / mass_t, b=b / mass_t, c=c / mass_t, regeneration=regeneration
        ),
        power_kw=_figure(power, _KW) if power else None,
        tractive_effort=((0.0, effort_kn),),
        electric_brake=brake,
        braking_ms2=_figure(body["max deceleration"], _MS2, unless=_BRAKING_MS2),
        rotating_mass=round(rotating, 6),
        efficiency=_efficiency(body, "efficiency traction", notes),
    )
    return FoundStock(stock=stock, passenger=True, notes=tuple(notes))


def read_track(body: Entry, name: str) -> RunningPath:
    """The track of a file. `name` is for one without an id."""
    stops = body["stops"]
    to_km = stops["unit"].one_of(_KM)
    stops_km = _places_km(stops["values"].rows("stop"), to_km, math.inf)
    if len(stops_km) < 2:
        raise stops["values"].fault("it needs two stops or more, since the last marks the end")
    length_km = stops_km[-1]
    slopes, bends = body["gradients"], body["curvatures"]
    return RunningPath(
        id=_id(body, name),
        length_km=length_km,
        speed_limits=_changes(body["speed limits"], length_km, "velocity", _KMH, 1, 1000),
        gradients=_changes(slopes, length_km, "slope", _PERMILLE, -150, 150) if slopes else (),
        curve_resistance=_curve_resistance(bends, length_km) if bends else (),
        stops_km=tuple(stops_km[1:-1]),
        notes=("The extra drag in its tunnels is left out.",) * bool(body["tunnels"]),
    )


def _id(body: Entry, name: str) -> str:
    return body["metadata"]["id"].text() if body["metadata"] and body["metadata"]["id"] else name


def _figure(entry: Entry, units: dict[str, float], unless: float | None = None) -> float:
    """Without its sign, since brakes are given either way."""
    if not entry and unless is not None:
        return unless
    return float(f"{abs(entry['value'].number()) * entry['unit'].one_of(units):.12g}")


def _kn_per_kmh(power: int) -> dict[str, float]:
    if power == 0:
        return _KN
    return {
        f"{force}/({speed}){'^2' * (power == 2)}": to_kn / to_kmh**power
        for force, to_kn in _KN.items()
        for speed, to_kmh in _KMH.items()
    }


def _efficiency(body: Entry, key: str, notes: list[str]) -> float:
    if body[key] and not body[key]["values"]:
        return _figure(body[key], _SHARE)
    given = "is a table of losses, which is not read" if body[key] else "is not given"
    notes.append(f"The {key} {given}: {_EFFICIENCY:.0%} is assumed.")
    return _EFFICIENCY


def _electric_brake(body: Entry, top_kmh: float) -> Curve:
    """Its full force up to the speed at which the power limits it, then a point every 2 km/h."""
    force_kn = _figure(body["max reg braking force"], _KN, unless=0.0)
    power_kw = _figure(body["max reg braking power"], _KW, unless=math.inf)
    if not force_kn or not power_kw:
        return ()
    corner_kmh = round(3.6 * power_kw / force_kn, 3)
    if corner_kmh >= top_kmh:
        return ((0.0, force_kn),)
    beyond_kmh = range(int(corner_kmh) // 2 * 2 + 2, int(min(top_kmh, 998)) + 2, 2)
    beyond = ((kmh, round(3.6 * power_kw / kmh, 3)) for kmh in beyond_kmh)
    return ((corner_kmh, force_kn), *beyond)


def _places_km(positions: list[Entry], to_km: float, length_km: float) -> list[float]:
    places_km = [round(to_km * position.number(), 9) for position in positions]
    if places_km[0] != 0:
        raise positions[0].wanted("0, the start of the track")
    for position, (before_km, km) in zip(positions[1:], pairwise(places_km), strict=True):
        if km <= before_km:
            raise position.fault(f"it must rise, but km {km:g} follows km {before_km:g}")
        if km > length_km:
            raise position.fault(f"km {km:g} lies beyond the last stop, at km {length_km:g}")
    return places_km


def _rows(table: Entry, length_km: float, *columns: str) -> list[tuple[float, list[Entry]]]:
    """Each row's km, and its cells after the position."""
    rows = [row.cells("position", *columns) for row in table["values"].rows()]
    to_km = table["units"]["position"].one_of(_KM)
    places_km = _places_km([row[0] for row in rows], to_km, length_km)
    return [(km, row[1:]) for km, row in zip(places_km, rows, strict=True)]


def _changes(
    table: Entry, length_km: float, column: str, units: dict[str, float], low: float, high: float
) -> Curve:
    rows, factor = _rows(table, length_km, column), table["units"][column].one_of(units)
    limits = low / factor, high / factor
    return tuple((km, round(factor * value.number(*limits), 9)) for km, (value,) in rows)


def _curve_resistance(table: Entry, length_km: float) -> Curve:
    """Along a transition the curvature changes evenly, and its mean counts."""
    ends = "radius at start", "radius at end"
    rows = _rows(table, length_km, *ends)
    to_m = [1000 * table["units"][end].one_of(_KM) for end in ends]
    found = []
    for km, radii in rows:
        first, last = map(_curvature, radii, to_m)
        turned = abs(first) + abs(last)
        # In a reverse curve it passes through straight track.
        mean = (first**2 + last**2) / (2 * turned) if first * last < 0 else turned / 2
        found.append((km, round(_CURVE_PERMILLE_M * mean, 6)))
    return tuple(found)


def _curvature(radius: Entry, to_m: float) -> float:
    if radius.text().lower().lstrip("+-") in ("infinity", "inf"):
        return 0.0
    if abs(radius_m := to_m * radius.number(-1e300, 1e300)) < 10:
        raise radius.wanted('10 m or more, or "infinity" for straight track')
    return 1 / radius_m
