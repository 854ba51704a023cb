"""The paper, and how a diagram is cut into pages. Importing this does not load Qt."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

from trainpath.engine.model import DAY_S, InputError
from trainpath.engine.model.errors import require_range

PX_PER_INCH = 96
PAPERS_MM = {
    "A4": (210, 297),
    "A3": (297, 420),
    "A2": (420, 594),
    "A1": (594, 841),
    "A0": (841, 1189),
    "Letter": (215.9, 279.4),
    "Legal": (215.9, 355.6),
    "Tabloid": (279.4, 431.8),
}
ORIENTATIONS = ("landscape", "portrait")
THEMES = ("light", "dark")
_MOST_PAGES = 500
_LONGEST_PAGE_S = 4 * DAY_S
# Each page reaches this share of its hours, and of its line, into its neighbours'.
_OVERLAP = 0.03


@dataclass(frozen=True, kw_only=True)
class PageSetup:
    paper: str = "A3"
    orientation: str | None = None  # None: the longer side is for time
    hours_a_page: float | None = None  # None for either: all on one page
    stations_a_page: int | None = None
    theme: str = "light"

    def __post_init__(self) -> None:
        for what, value, known in (
            ("paper", self.paper, tuple(PAPERS_MM)),
            ("orientation", self.orientation or ORIENTATIONS[0], ORIENTATIONS),
            ("theme", self.theme, THEMES),
        ):
            if value not in known:
                raise InputError(f"There is no {what} '{value}'. Choose from {', '.join(known)}.")
        require_range("Page set-up", "the hours a page", self.hours_a_page, 0.25, 96)
        require_range("Page set-up", "the stations a page", self.stations_a_page, 2, 10_000)

    def as_text(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_text(cls, text: str) -> "PageSetup":
        """The usual one if the text cannot be read."""
        try:
            return cls(**json.loads(text))
        except (ValueError, TypeError, InputError):
            return cls()

    def size_mm(self, time_down: bool) -> tuple[float, float]:
        short, long = PAPERS_MM[self.paper]
        portrait = time_down if self.orientation is None else self.orientation == "portrait"
        return (short, long) if portrait else (long, short)


class Tile(NamedTuple):
    """A page's own hours and stations, without the overlap."""

    hours_s: tuple[float, float]
    stations: tuple[int, int]  # the first and the last, by their index along the corridor
    overlap_s: float

    @property
    def times_s(self) -> tuple[float, float]:
        return self.hours_s[0] - self.overlap_s, self.hours_s[1] + self.overlap_s

    def places(self, of_stations: Sequence[float]) -> tuple[float, float]:
        near, far = (of_stations[k] for k in self.stations)
        return near - _OVERLAP * (far - near), far + _OVERLAP * (far - near)


def tiles(setup: PageSetup, hours_s: tuple[float, float], stations: tuple[int, int]) -> list[Tile]:
    """Cut a diagram into pages of one time scale: through the day, then on down the line."""
    from_s, until_s = hours_s
    if until_s <= from_s:
        raise InputError("The hours to draw must end after they begin, such as 06:00-12:00.")
    span_s = min(until_s - from_s, 3600 * (setup.hours_a_page or math.inf))
    if span_s > _LONGEST_PAGE_S:
        raise InputError("A page holds four days at most. Draw fewer hours, or fewer on a page.")
    across = math.ceil((until_s - from_s) / span_s - 1e-9)
    first, last = stations
    down = math.ceil((last - first) / (setup.stations_a_page - 1)) if setup.stations_a_page else 1
    if across * down > _MOST_PAGES:
        raise InputError(
            f"That makes {across * down:,} pages, and {_MOST_PAGES} is the most. "
            "Put more hours or stations on a page."
        )
    # Shared out evenly, so that the last page is not left with one section.
    cuts = [first + round(k * (last - first) / down) for k in range(down + 1)]
    overlap_s = _OVERLAP * span_s if across > 1 else 0
    return [
        Tile((from_s + k * span_s, from_s + (k + 1) * span_s), (cuts[i], cuts[i + 1]), overlap_s)
        for i in range(down)
        for k in range(across)
    ]


def whole_hours_s(hours_a_page: float, hours_s: tuple[float, float]) -> tuple[float, float]:
    """Widen the hours to draw, so that their pages begin on the hour."""
    step_s = 3600 * min(1, hours_a_page)
    first = math.floor(hours_s[0] / step_s)
    return step_s * first, step_s * max(first + 1, math.ceil(hours_s[1] / step_s))
