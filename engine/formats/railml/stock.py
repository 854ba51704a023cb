"""The mass, length and top speed of formations."""

from collections.abc import Iterable
from typing import NamedTuple

from trainpath.engine.formats.markup import Element


class Formation(NamedTuple):
    mass_t: float | None = None
    length_m: float | None = None
    top_speed_kmh: float | None = None

    def otherwise(self, other: "Formation") -> "Formation":
        return Formation(*(own or theirs for own, theirs in zip(self, other, strict=True)))


def coupled(portions: Iterable[Formation]) -> Formation:
    """The figures of portions that run as one train."""
    masses_t, lengths_m, speeds_kmh = zip(*portions, strict=True)
    return Formation(
        sum(masses_t) if all(masses_t) else None,
        sum(lengths_m) if all(lengths_m) else None,
        min(filter(None, speeds_kmh), default=None),
    )


class Fleet:
    def __init__(self, root: Element) -> None:
        self._vehicles = {v.get("id"): v for v in root.all("rollingstock", "vehicles", "vehicle")}
        formations = root.all("rollingstock", "formations", "formation")
        self.names = {formation.get("id"): formation.get("name") for formation in formations}
        self._whole = {f.get("id"): _figures(f).otherwise(self._sum(f)) for f in formations}
        self._engines = {f.get("id"): self._sum(f, only="engine") for f in formations}

    def of_part(self, part: Element) -> Formation:
        """What the part itself states beats its formation, and that the sum of its vehicles."""
        used = part.first("formationTT")
        key, mass_t = used.get("formationRef"), used.number("weight")
        if not mass_t and (load_t := used.number("load") or used.number("timetableLoad")):
            mass_t = load_t + (self._engines.get(key, Formation()).mass_t or 0)
        own = Formation(mass_t, used.number("length"), used.number("speed"))
        return own.otherwise(self._whole.get(key, Formation()))

    def _sum(self, formation: Element, only: str = "") -> Formation:
        portions = []
        for item in formation.all("trainOrder", "vehicleRef"):
            vehicle = self._vehicles.get(item.get("vehicleRef"), item)
            if not only or vehicle.all(only):
                mass_t, length_m, speed_kmh = _figures(vehicle)
                count = item.whole("vehicleCount") or 1
                portions.append(
                    Formation(count * (mass_t or 0), count * (length_m or 0), speed_kmh)
                )
        return coupled(portions) if portions else Formation()


def _figures(element: Element) -> Formation:
    laden_t = sum(element.number(key) or 0 for key in ("tareWeight", "nettoWeight"))
    mass_t = element.number("bruttoWeight") or element.number("weight") or laden_t
    return Formation(mass_t or None, element.number("length"), element.number("speed"))
