"""railtoolkit's running paths: rows as lists in version 2022.05, and with keys in 2024.07."""

from trainpath.engine.formats.running.entries import Entry
from trainpath.engine.formats.running.found import RunningPath

_COLUMNS = "position", "speed", "resistance"


def read_paths(body: Entry) -> list[RunningPath]:
    """Each path of the file."""
    return [_path(entry) for entry in body["paths"].rows("path")]


def _path(entry: Entry) -> RunningPath:
    name = (entry["id"] or entry["name"]).text()
    table = Entry(entry.value, f"path {name}")["characteristic_sections"]
    rows = [
        row.cells(*_COLUMNS) if isinstance(row.value, list) else [row[key] for key in _COLUMNS]
        for row in table.rows()
    ]
    if len(rows) < 2:
        raise table.fault("it needs two rows or more, since the last only marks the end")
    places_m = [position.number() for position, _, _ in rows]
    # The position is a mileage, which may start anywhere and may fall.
    way = 1 if places_m[-1] >= places_m[0] else -1
    for (position, _, _), before_m, at_m in zip(rows[1:], places_m, places_m[1:], strict=False):
        if way * (at_m - before_m) <= 0:
            order = "rise" if way > 0 else "fall"
            raise position.fault(f"it must {order}, but {at_m:g} follows {before_m:g}")
    places_km = [round(way * (at_m - places_m[0]) / 1000, 9) for at_m in places_m]
    limits: list[tuple[float, float]] = []
    gradients: list[tuple[float, float]] = []
    for km, (_, speed, resistance) in zip(places_km, rows[:-1], strict=False):
        if limits and not speed and not resistance:
            raise speed.fault("the row has neither a speed nor a resistance")
        kmh = speed.number(1, 1000, unless=limits[-1][1] if limits else None)
        permille = resistance.number(-150, 150, unless=gradients[-1][1] if gradients else 0.0)
        for changes, value in (limits, kmh), (gradients, permille):
            if not changes or changes[-1][1] != value:
                changes.append((km, value))
    return RunningPath(
        id=name, length_km=places_km[-1], speed_limits=tuple(limits), gradients=tuple(gradients)
    )
