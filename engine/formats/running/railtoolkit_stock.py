"""railtoolkit's rolling stock, with the conventions of its TrainRuns.jl."""

from dataclasses import dataclass

import numpy as np

from trainpath.engine.formats.running.entries import Entry
from trainpath.engine.formats.running.found import FoundStock, slowest_kmh
from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import DavisResistance, InputError, RollingStock
from trainpath.engine.model.curves import Curve
from trainpath.engine.model.stock import GRAVITY_MS2

_POWERED, _KINDS = ("traction unit", "multiple unit"), ("freight", "passenger")
_HEAD_WIND_KMH = 15
_BRAKING_MS2 = {False: 0.225, True: 0.375}  # by whether it carries passengers
# From the supply or the fuel to the wheel. The files give none.
_EFFICIENCY = {"electric": 0.85, "diesel": 0.32, "steam": 0.08}
_GRIP, _TOP_KMH = 0.2, 140


@dataclass(frozen=True)
class _Vehicle:
    entry: Entry
    id: str
    kind: str
    empty_t: float
    full_t: float

    @property
    def powered(self) -> bool:
        return self.kind in _POWERED

    @property
    def driven_t(self) -> float:
        return self.entry["mass_traction"].number(0, self.full_t, unless=self.empty_t)

    def coefficients(self) -> tuple[float, float, float]:
        """Of base, rolling and air resistance, in ‰."""
        base, rolling, air = (
            self.entry[f"{name}_resistance"].number(0, 100, unless=0.0)
            for name in ("base", "rolling", "air")
        )
        return base, rolling, air


def read_trains(body: Entry) -> list[FoundStock]:
    """Each formation; in a file without any, each powered vehicle by itself."""
    vehicles: dict[str, _Vehicle] = {}
    for entry in body["vehicles"].rows("vehicle"):
        vehicle = _vehicle(entry)
        if vehicles.setdefault(vehicle.id, vehicle) is not vehicle:
            raise entry["id"].fault(f"an earlier vehicle also has the id {quoted(vehicle.id)}")
    if body["trains"]:
        return [_formed(entry, vehicles) for entry in body["trains"].rows("train")]
    if found := [_train(each.id, [each]) for each in vehicles.values() if each.powered]:
        return found
    raise InputError(
        f"It holds no train and no powered vehicle, only {some_of(vehicles)}. Add a "
        "traction unit, and a formation under 'trains'."
    )


def _vehicle(entry: Entry) -> _Vehicle:
    name = entry["id"].text()
    entry = Entry(entry.value, f"vehicle {name}")
    if (kind := entry["vehicle_type"].text().lower()) not in (*_POWERED, *_KINDS):
        raise entry["vehicle_type"].wanted(" or ".join((*_POWERED, *_KINDS)))
    empty_t = entry["mass"].number(0.1, 10_000)
    load_t = entry["load_limit"].number(0, 10_000, unless=0.0)
    return _Vehicle(entry, name, kind, empty_t, empty_t + load_t)


def _formed(entry: Entry, vehicles: dict[str, _Vehicle]) -> FoundStock:
    formation = []
    for member in entry["formation"].rows("place"):
        if (name := member.text()) not in vehicles:
            raise member.fault(f"the file has no vehicle {quoted(name)}, only {some_of(vehicles)}")
        formation.append(vehicles[name])
    if not any(vehicle.powered for vehicle in formation):
        raise entry["formation"].fault("it has no traction unit or multiple unit")
    return _train((entry["id"] or entry["name"]).text(), formation)


def _train(name: str, formation: list[_Vehicle]) -> FoundStock:
    notes: list[str] = []
    units = [vehicle for vehicle in formation if vehicle.powered]
    passenger = any(vehicle.kind in ("passenger", "multiple unit") for vehicle in formation)

    def stated(vehicle: _Vehicle, key: str, low: float, high: float, usual: float) -> float:
        if not vehicle.entry[key]:
            notes.append(f"{vehicle.id} has no {key}: {usual:g} is assumed.")
        return vehicle.entry[key].number(low, high, unless=usual)

    rotating_t = sum(
        v.empty_t * stated(v, "rotation_mass", 1, 2, 1.09 if v.powered else 1.06) for v in formation
    )
    limited = [vehicle for vehicle in formation if vehicle.entry["speed_limit"]] or units
    top_kmh = min(stated(vehicle, "speed_limit", 5, 1000, _TOP_KMH) for vehicle in limited)
    notes += [
        f"{v.id} has no resistance: none counts." for v in formation if not any(v.coefficients())
    ]
    stock = RollingStock(
        id=name,
        mass_t=round(sum(vehicle.full_t for vehicle in formation), 6),
        length_m=round(sum(v.entry["length"].number(0.1, 10_000) for v in formation), 6),
        top_speed_kmh=top_kmh,
        slowest_kmh=slowest_kmh(top_kmh),
        resistance=_resistance(formation, passenger),
        tractive_effort=_together([_effort(unit, notes) for unit in units]),
        braking_ms2=_braking_ms2(units, passenger, notes),
        rotating_mass=round(rotating_t / sum(vehicle.empty_t for vehicle in formation) - 1, 6),
        efficiency=_efficiency(units[0], notes),
    )
    return FoundStock(stock=stock, passenger=passenger, notes=tuple(dict.fromkeys(notes)))


def _resistance(formation: list[_Vehicle], passenger: bool) -> DavisResistance:
    """A unit's formula takes its empty mass. The wagons' coefficients are averaged by count."""
    # The terms in 1, v and v² of ((v + wind) / 100)².
    in_wind = np.array([_HEAD_WIND_KMH**2, 2 * _HEAD_WIND_KMH, 1]) / 100**2
    total = np.zeros(3)
    for unit in (vehicle for vehicle in formation if vehicle.powered):
        base, rolling, air = unit.coefficients()
        total[0] += base * unit.driven_t + rolling * max(0.0, unit.empty_t - unit.driven_t)
        total += air * unit.empty_t * in_wind
    if wagons := [vehicle for vehicle in formation if not vehicle.powered]:
        base, rolling, air = np.mean([wagon.coefficients() for wagon in wagons], axis=0)
        coach = np.array([base, rolling / 100, 0]) + air * in_wind
        terms = coach if passenger else np.array([base, 0, air / 100**2])
        total += sum(wagon.full_t for wagon in wagons) * terms
    a, b, c = (float(f"{term:.6g}") for term in total / sum(v.full_t for v in formation))
    return DavisResistance(a=a, b=b, c=c)


def _effort(unit: _Vehicle, notes: list[str]) -> Curve:
    if not unit.entry["tractive_effort"]:
        kn = round(_GRIP * GRAVITY_MS2 * unit.driven_t, 1)
        notes.append(
            f"{unit.id} has no tractive_effort: {kn:g} kN at every speed is assumed, a fifth of "
            "the weight on its driven axles."
        )
        return ((0.0, kn),)
    points: list[tuple[float, float]] = []
    for row in unit.entry["tractive_effort"].rows():
        speed, force = row.cells("km/h", "N")
        kmh = speed.number(0, 1000)
        if points and kmh <= points[-1][0]:
            raise speed.fault(f"the speed must rise, but {kmh:g} follows {points[-1][0]:g}")
        points.append((kmh, force.number(0, 1e8) / 1000))
    if max(kn for _, kn in points) < 0.005 * GRAVITY_MS2 * unit.empty_t:
        raise unit.entry["tractive_effort"].fault("it is too weak to move. It must be in N, not kN")
    return tuple(points)


def _together(curves: list[Curve]) -> Curve:
    speeds_kmh = sorted({kmh for curve in curves for kmh, _ in curve})
    total_kn = np.sum([np.interp(speeds_kmh, *np.array(curve).T) for curve in curves], axis=0)
    return tuple(zip(speeds_kmh, total_kn.round(6).tolist(), strict=True))


def _braking_ms2(units: list[_Vehicle], passenger: bool, notes: list[str]) -> float:
    if rates := [abs(u.entry["a_braking"].number(-5, 5)) for u in units if u.entry["a_braking"]]:
        return min(rates)
    kind = "passenger" if passenger else "freight"
    notes.append(f"Braking at {_BRAKING_MS2[passenger]} m/s² is assumed, as for a {kind} train.")
    return _BRAKING_MS2[passenger]


def _efficiency(unit: _Vehicle, notes: list[str]) -> float:
    entry = unit.entry["power_type"]
    power = entry.text().lower() if entry else "electric"
    efficiency = Entry(power, entry.place).one_of(_EFFICIENCY)
    supply = "supply" if power == "electric" else "fuel"
    notes.append(
        f"An efficiency of {efficiency:.0%} from {supply} to wheel is assumed ({power}), "
        "and no regeneration."
    )
    return efficiency
