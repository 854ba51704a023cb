"""Rolling stock, train categories and prices."""

import re
from dataclasses import dataclass
from typing import Literal

from trainpath.engine.model.conforming import conform
from trainpath.engine.model.curves import Curve, require_curve
from trainpath.engine.model.errors import InputError, require_range

GRAVITY_MS2 = 9.81


@dataclass(frozen=True, kw_only=True)
class HauledResistance:
    """A locomotive with wagons, after Mišauskaitė and Bagdonas; g, m, n are their G, M, N."""

    model: Literal["hauled"] = "hauled"
    locomotive_t: float
    g: float = 0.0
    m: float = 11.03
    n: float = 0.0

    def __post_init__(self) -> None:
        conform(self)
        require_range("Hauled stock", "the locomotive's mass in t", self.locomotive_t, 0, 5000)
        for name, value in (("G", self.g), ("M", self.m), ("N", self.n)):
            require_range("Hauled stock", name, value, 0, 100_000)


@dataclass(frozen=True, kw_only=True)
class DavisResistance:
    """Running resistance as a + b v + c v², in N per kN of weight with v in km/h."""

    model: Literal["davis"] = "davis"
    a: float
    b: float
    c: float
    regeneration: float = 0.0  # share of braking work that is won back

    def __post_init__(self) -> None:
        conform(self)
        for name, value in (("a", self.a), ("b", self.b), ("c", self.c)):
            require_range("Davis resistance", name, value, 0, 100)
        require_range("Davis resistance", "the regenerated share", self.regeneration, 0, 1)


@dataclass(frozen=True, kw_only=True)
class RollingStock:
    """A kind of train as it moves: its mass, power, brakes and resistance, and its cost an hour."""

    id: str
    mass_t: float  # the whole train
    length_m: float
    top_speed_kmh: float
    resistance: HauledResistance | DavisResistance
    slowest_kmh: float = 30.0  # a search stops the train rather than let it crawl below this
    power_kw: float | None = None  # at the wheel; None: only its tractive effort limits it
    # Without a `tractive_effort`: the time that it loses on the level in starting to its top speed,
    # and the least that it loses in stopping from there. 0 stands for an ideal train.
    start_s: int = 60
    stop_s: int = 30
    braking_ms2: float = 0.5
    rotating_mass: float = 0.06
    efficiency: float = 0.85
    cost_per_hour: float = 200.0  # stock and crew
    tractive_effort: Curve = ()  # km/h and kN, linear between the points and level beyond them
    electric_brake: Curve = ()  # likewise: only this much braking regenerates; empty: all of it
    adhesion_t: float | None = None  # on driven axles, if wheel slip is to limit the effort
    # The mass and speed for which `start_s` and `stop_s` hold; None: its own.
    rated_mass_t: float | None = None
    rated_kmh: float | None = None
    inferred: tuple[str, ...] = ()  # names of the fields that an import fitted to its trains

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Rolling stock {self.id}"
        require_range(owner, "the mass in t", self.mass_t, 1, 100_000)
        require_range(owner, "the length in m", self.length_m, 1, 10_000)
        require_range(owner, "the top speed in km/h", self.top_speed_kmh, 5, 1000)
        require_range(owner, "the slowest speed in km/h", self.slowest_kmh, 1, 1000)
        require_range(owner, "the power in kW", self.power_kw, 1, 100_000)
        require_range(owner, "the time to start in s", self.start_s, 0, 1800)
        require_range(owner, "the time to stop in s", self.stop_s, 0, 1800)
        require_range(owner, "the braking rate in m/s²", self.braking_ms2, 0.05, 5)
        require_range(owner, "the rotating mass share", self.rotating_mass, 0, 1)
        require_range(owner, "the efficiency", self.efficiency, 0.05, 1)
        require_range(owner, "the cost per hour", self.cost_per_hour, 0, 1e9)
        require_range(owner, "the mass on driven axles in t", self.adhesion_t, 1, 100_000)
        require_range(owner, "the rated mass in t", self.rated_mass_t, 1, 100_000)
        require_range(owner, "the rated speed in km/h", self.rated_kmh, 5, 1000)
        curves = ("tractive effort", self.tractive_effort), ("electric brake", self.electric_brake)
        for name, curve in curves:
            require_curve(f"{owner}, {name}", curve, ("km/h", 0, 1000), ("the kN", 0, 100_000))

    def __hash__(self) -> int:
        # Stock is a key in every check, and hashing all its fields is slow.
        return hash((self.id, self.mass_t, self.top_speed_kmh))

    def resistance_terms(self) -> tuple[float, float, float]:
        """Level-track resistance as a + b v + c v², in N per kN with v in km/h."""
        law = self.resistance
        if isinstance(law, DavisResistance):
            return law.a, law.b, law.c
        # Formula (6): the mean of locomotive and wagons by mass, plus 4 %.
        locomotive = 1.04 * min(1.0, law.locomotive_t / self.mass_t)
        wagons = 1.04 - locomotive
        return (
            locomotive * 1.9 + wagons * (0.7 + 3 / 17.5),
            locomotive * 0.008 + wagons * 0.09 / 17.5,
            locomotive * 0.00025 + wagons * 0.002 / 17.5,
        )

    def resistance_n_per_kn(self, speed_kmh: float) -> float:
        """The resistance on level track at one speed."""
        a, b, c = self.resistance_terms()
        return a + b * speed_kmh + c * speed_kmh**2


@dataclass(frozen=True, kw_only=True)
class Category:
    """A kind of service: its usual stock, what its lateness costs, and how it is drawn."""

    id: str
    stock: str
    passenger: bool
    lateness_per_min: float  # at each booked stop, the destination included
    colour: str = "#555555"
    line_weight: int = 1
    passengers: int = 150  # carried by one train; a freight train counts as one
    late_s: int = 120  # from this delay on, an arrival counts as late
    peak_late_s: int = 60
    as_published: bool = False  # a new train gets the margins that its trains have on that route
    dwell_s: int | None = None  # the usual one, for stations at which none of its trains stops
    inferred: tuple[str, ...] = ()  # names of the fields that an import fitted to its trains

    def __post_init__(self) -> None:
        conform(self)
        owner = f"Category {self.id}"
        require_range(owner, "the price of lateness", self.lateness_per_min, 0, 1e9)
        require_range(owner, "the line weight", self.line_weight, 1, 8)
        require_range(owner, "the number of passengers", self.passengers, 0, 100_000)
        require_range(owner, "the usual dwell in s", self.dwell_s, 0, 86_400)
        for late_s in self.late_s, self.peak_late_s:
            require_range(owner, "the threshold of lateness in s", late_s, 1, 86_400)
        if not re.fullmatch("#[0-9a-fA-F]{6}", self.colour):
            raise InputError(f"{owner}: the colour must look like #0072B2, not '{self.colour}'.")


def hidden_dwell_s(category: Category) -> int:
    """What a stop takes of the running time before it, where it is published as one time."""
    return min(30, category.dwell_s or 0)


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What energy, waiting and disturbing others cost, in one currency."""

    currency: str = "EUR"
    energy_per_kwh: float = 0.15
    off_wanted_per_min: float = 1.0  # for a new path, early or late
    per_train_moved: float = 5.0  # so that nobody is disturbed for a trifle
    per_missed_connection: float = 3.0  # for each passenger
    per_passenger_hour: float = 12.0  # of waiting, for those whose train does not run
    temperature_c: float = 15.0
    buffer_s: int = 60  # that a new path should have to every other train, beyond the least gap
    per_thin_buffer_min: float = 4.0  # for each minute that it lacks, at a crossing or in a section

    def __post_init__(self) -> None:
        conform(self)
        require_range("Prices", "the price of a kWh", self.energy_per_kwh, 0, 1e9)
        require_range("Prices", "a minute off the wanted time", self.off_wanted_per_min, 0, 1e9)
        require_range("Prices", "moving a train", self.per_train_moved, 0, 1e9)
        require_range("Prices", "a missed connection", self.per_missed_connection, 0, 1e9)
        require_range("Prices", "an hour of a passenger's wait", self.per_passenger_hour, 0, 1e9)
        require_range("Prices", "the temperature in °C", self.temperature_c, -60, 60)
        require_range("Prices", "the wanted buffer in s", self.buffer_s, 0, 600)
        require_range("Prices", "a minute of buffer lacking", self.per_thin_buffer_min, 0, 1e9)
