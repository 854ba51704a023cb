"""Taking a timetable's infrastructure from a map: OpenStreetMap, or GeoJSON lines."""

from pathlib import Path

from trainpath.engine.formats.maps.report import MapChange, MapReport, Miss
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.model import Timetable

__all__ = ["MAP_KEY", "MapChange", "MapReport", "Miss", "choose_map", "has_coordinates", "with_map"]

MAP_KEY = "map"  # the choice that names the file; those about it begin with "map-"


def choose_map(options: ReadOptions) -> Path | None:
    """Ask for the map to take the infrastructure from, if any."""
    return options.choose_file(MAP_KEY, "A map: OpenStreetMap or GeoJSON")


def has_coordinates(timetable: Timetable) -> bool:
    """Whether enough stations have a place for a map to be of use."""
    stations = timetable.network.stations
    return sum(None not in (each.latitude, each.longitude) for each in stations) > 1


def with_map(timetable: Timetable, path: Path, options: ReadOptions) -> tuple[Timetable, MapReport]:
    """The timetable with what the map adds to it, and the account of that."""
    # Here, so that the window starts without scipy.
    from trainpath.engine.formats.maps.applying import apply_map

    return apply_map(timetable, path, options)
