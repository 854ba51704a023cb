"""GeoJSON lines, each standing for a railway, with its speed among its properties."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from trainpath.engine.formats.maps.drawing import Drawing, Track
from trainpath.engine.formats.maps.globe import Floats, points_of
from trainpath.engine.formats.maps.joining import joined
from trainpath.engine.formats.maps.tags import RAILWAYS, speed_kmh, track_count, track_of
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.text import decode_text
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import InputError, fold

SPEED_KEY, TRACKS_KEY = "map-speed", "map-tracks"
_NONE = "none"
# On names in lower case with only their letters, the surest first.
_SPEED_NAMES = (
    r"(max(imum)?|line|top)?speed(limit|max)?(kmh|kph|mph)?|vmax(kmh)?",
    r"(?!highspeed).*(speed|vmax|vitesse|geschw|velocid|velocit|snelheid|hastighe|nopeus|predkosc|rychlost).*",
    r".*(kmh|kph|mph)|sth|vzg|limit",
)
_TRACK_NAMES = (
    r"(n|no|nb|num|number|line)?(of)?tracks|trackcount|(nb|nombre)(de)?voies|gleis(e|anzahl)",
)

Properties = Mapping[str, Any]


def read_geojson(data: bytes, options: ReadOptions) -> Drawing:
    """Read GeoJSON lines as one network, with their speeds and track counts."""
    options.progress("Reading the map's lines")
    try:
        found = list(_lines(_parsed(decode_text(data).text), {}))
    except RecursionError:
        raise InputError("It is nested too deeply to be GeoJSON.") from None
    # An export from OpenStreetMap also has platforms and lifted lines, and a mixed one has roads.
    if any(str(own.get("railway")) in RAILWAYS for _, own in found):
        found = [(line, own) for line, own in found if str(own.get("railway")) in RAILWAYS]
    if not found:
        raise InputError("It holds no lines: GeoJSON needs LineString or MultiLineString features.")
    every = [own for _, own in found]
    speed = _choose(options, SPEED_KEY, "The map's speed property", every, _SPEED_NAMES)
    count = _choose(options, TRACKS_KEY, "The map's track count property", every, _TRACK_NAMES)
    options.progress("Joining the map's lines")
    lines = [points_of(line[:, 1], line[:, 0]) for line, _ in found]
    drawing = joined(lines, [_track(own, speed, count) for own in every])
    if speed is None and SPEED_KEY not in options.choices and (names := _names(every, speed_kmh)):
        hint = f"No property is named like a speed. Set '{SPEED_KEY}' to one of: {some_of(names)}."
        return replace(drawing, remarks=(hint,))
    return drawing


def _parsed(text: str) -> object:
    """One object, or as a list a sequence of them, one to a line."""
    decoder, found, at = json.JSONDecoder(), [], 0
    something = re.compile(r"[^\s\x1e]")
    try:
        while start := something.search(text, at):
            item, at = decoder.raw_decode(text, start.start())
            found.append(item)
    except json.JSONDecodeError as error:
        raise InputError(f"It is not valid JSON at line {error.lineno}: {error.msg}.") from None
    except ValueError:
        raise InputError("It holds a number that is far too long.") from None
    return found


def _lines(item: object, properties: Properties) -> Iterator[tuple[Floats, Properties]]:
    if isinstance(item, list):
        for each in item:
            yield from _lines(each, properties)
    elif isinstance(item, dict):
        if isinstance(item.get("properties"), dict):
            properties = item["properties"]
        for key in "features", "geometry", "geometries":
            yield from _lines(item.get(key), properties)
        kind, coordinates = item.get("type"), item.get("coordinates")
        if kind in ("LineString", "MultiLineString") and isinstance(coordinates, list):
            for part in [coordinates] if kind == "LineString" else coordinates:
                if len(line := _degrees(part)) > 1:
                    yield line, properties


def _degrees(positions: Any) -> Floats:
    try:
        line = np.array([(float(each[0]), float(each[1])) for each in positions]).reshape(-1, 2)
    except (TypeError, ValueError, LookupError, OverflowError):
        raise InputError("A line's coordinates are not pairs of numbers.") from None
    if (wrong := line[~(np.abs(line) <= (180, 90)).all(axis=1)]).size:
        raise InputError(
            f"The point {wrong[0, 0]:.10g}, {wrong[0, 1]:.10g} is no longitude and latitude. "
            "Export the map in WGS 84 (EPSG:4326)."
        )
    return line


def _choose(
    options: ReadOptions, key: str, label: str, every: list[Properties], patterns: tuple[str, ...]
) -> str | None:
    """Among the properties that hold such figures, the one of the most usual name."""
    names = _names(every, speed_kmh if key == SPEED_KEY else track_count)
    usual = (n for pattern in patterns for n in names if re.fullmatch(pattern, _letters(n)))
    values = {name: name for name in names} | {_NONE: "None"}
    chosen = options.choose(key, label, values, next(usual, _NONE))
    return None if chosen == _NONE else chosen


def _names(every: list[Properties], read: Callable[[object], object]) -> list[str]:
    """The properties with a value that can be read so, the most frequent first."""
    counts = Counter(name for own in every for name, value in own.items() if read(value))
    return [name for name, _ in counts.most_common()]


def _letters(name: str) -> str:
    return re.sub(r"[^a-z]", "", fold(name))


def _track(properties: Properties, speed: str | None, count: str | None) -> Track:
    tags = {key: str(value) for key, value in properties.items() if value is not None}
    track = track_of(tags if tags.get("railway") in RAILWAYS else {})
    if speed != "maxspeed" or not (track.kmh or track.back_kmh):
        kmh = None if speed is None else speed_kmh(tags.get(speed), mph="mph" in _letters(speed))
        track = track._replace(kmh=kmh, back_kmh=kmh)
    return track._replace(tracks=None if count is None else track_count(tags.get(count)))
