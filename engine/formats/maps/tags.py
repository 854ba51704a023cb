"""What OpenStreetMap's tags, and properties named after them, say about a track or a node."""

import re
from collections.abc import Mapping

from trainpath.engine.formats.maps.drawing import Mark, Track, Use
from trainpath.engine.formats.options import MOST_LINE_TRACKS

RAILWAYS = "rail", "narrow_gauge", "light_rail", "subway", "tram", "monorail", "funicular"
_SERVICES: dict[str, Use] = {"crossover": "crossover", "siding": "siding", "spur": "industrial"}
_NO_PUBLIC_LINE = "industrial", "military", "test"
_WAYS = {"forward": 1, "backward": -1}
_SPEED = re.compile(r"\s*(\d{1,4}(?:[.,]\d+)?)\s*(mph|km/?h|kph)?\s*", re.IGNORECASE)
_SIGNAL = "railway:signal:"
_ABOUT_ANY_SIGNAL = "direction", "position"
KMH_PER_MPH = 1.609344


def speed_kmh(value: object, *, mph: bool = False) -> float | None:
    """A limit such as 80, '80' or '50 mph'. Of several, as for kinds of train, the lowest."""
    found = []
    for part in re.split(r"[;|]", str(value)):
        if match := _SPEED.fullmatch(part):
            in_mph = match[2].lower() == "mph" if match[2] else mph
            found.append(round(float(match[1].replace(",", ".")) * (KMH_PER_MPH if in_mph else 1)))
    # Tables write 0 or 999 for a speed that nobody has entered.
    return min((float(kmh) for kmh in found if 1 <= kmh <= 610), default=None)


def track_count(value: object) -> int | None:
    """How many tracks a tag says that a line has, if that is believable."""
    match = re.fullmatch(r"\s*(\d{1,2})(?:\.0*)?\s*", str(value))
    return int(match[1]) if match and 1 <= int(match[1]) <= MOST_LINE_TRACKS else None


def track_of(tags: Mapping[str, str]) -> Track:
    """What a way's tags say of its limits, its use and its usual direction."""
    use: Use = "running"
    if tags.get("usage") in _NO_PUBLIC_LINE:
        use = "industrial"
    elif tags.get("service", "no") not in ("no", "main", "branch", "regular", "irregular"):
        use = _SERVICES.get(tags["service"], "yard")
    kmh = speed_kmh(tags.get("maxspeed"))
    usual_way = _WAYS.get(tags.get("railway:preferred_direction", ""), 0)
    return Track(
        kmh=speed_kmh(tags.get("maxspeed:forward")) or kmh,
        back_kmh=speed_kmh(tags.get("maxspeed:backward")) or kmh,
        use=use,
        kind=tags.get("railway", "rail"),
        usual_way=usual_way or {"yes": 1, "-1": -1}.get(tags.get("oneway", ""), 0),
        tracks=track_count(tags.get("tracks")),
    )


def mark_of(tags: Mapping[str, str]) -> Mark | None:
    """The signal, buffer stop, diamond or stopping place that a node's tags describe, if any."""
    railway = tags.get("railway")
    if railway == "signal":
        return _signal(tags)
    if railway == "buffer_stop":
        return Mark("buffer stop")
    if railway == "railway_crossing":
        return Mark("diamond")
    if railway == "stop" or tags.get("public_transport") == "stop_position":
        return Mark("platform")
    return None


def _signal(tags: Mapping[str, str]) -> Mark | None:
    roles = {key.split(":")[2] for key in tags if key.startswith(_SIGNAL)}
    direction = tags.get(f"{_SIGNAL}direction", "")
    for role in "main", "combined":
        in_use = tags.get(f"{_SIGNAL}{role}:deactivated") != "yes"
        if tags.get(_SIGNAL + role, "no") != "no" and in_use:
            known = direction in (*_WAYS, "both")
            return Mark("signal" if known else "unknown signal", _WAYS.get(direction, 0))
    if roles.issubset(_ABOUT_ANY_SIGNAL):
        return Mark("unknown signal", _WAYS.get(direction, 0))
    return None
