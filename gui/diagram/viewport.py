"""Where times and places fall on the screen. Painting and picking both go through here."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from trainpath.engine.model import DAY_S
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.gui.widgets.geometry import Box, Floats

Value = TypeVar("Value", float, Floats)

# A place runs from 0 at the corridor's first station to 1 at its last.
ALL_PLACES = (-0.03, 1.03)
_PLACE_SPANS = (0.004, ALL_PLACES[1] - ALL_PLACES[0])
TIME_SPANS_S = (300.0, 4.0 * DAY_S)


@dataclass(frozen=True, kw_only=True)
class Viewport:
    """The stretch of time and of corridor that fills `box`, the sheet inside the rulers."""

    box: Box
    times_s: tuple[float, float]
    places: tuple[float, float] = ALL_PLACES
    time_down: bool = False

    def swap(self, one: Value, other: Value) -> tuple[Value, Value]:
        """Turns (along time, along the line) into (x, y), and back."""
        return (other, one) if self.time_down else (one, other)

    @property
    def time_edges_px(self) -> tuple[float, float]:
        box = self.box
        return (box.top, box.bottom) if self.time_down else (box.left, box.right)

    @property
    def place_edges_px(self) -> tuple[float, float]:
        box = self.box
        return (box.left, box.right) if self.time_down else (box.top, box.bottom)

    @property
    def px_per_s(self) -> float:
        return _span(self.time_edges_px) / _span(self.times_s)

    @property
    def px_per_place(self) -> float:
        return _span(self.place_edges_px) / _span(self.places)

    def time_px(self, time_s: Value) -> Value:
        return (time_s - self.times_s[0]) * self.px_per_s + self.time_edges_px[0]

    def place_px(self, place: Value) -> Value:
        return (place - self.places[0]) * self.px_per_place + self.place_edges_px[0]

    def to_px(self, time_s: Value, place: Value) -> tuple[Value, Value]:
        return self.swap(self.time_px(time_s), self.place_px(place))

    def lines_px(self, from_s: Value, near: Value, until_s: Value, far: Value) -> Floats:
        """Rows of x0, y0, x1, y1, from a time and a place to another. They are not cut."""
        return np.column_stack([*self.to_px(from_s, near), *self.to_px(until_s, far)])

    def band_px(self, early_s: Floats, late_s: Floats, places: Floats) -> Floats:
        """The corners of the band between two runs through the same places."""
        around = np.concatenate([early_s, late_s[::-1]]), np.concatenate([places, places[::-1]])
        return np.column_stack(self.to_px(*around))

    def from_px(self, x: float, y: float) -> tuple[float, float]:
        along_time, along_line = self.swap(x, y)
        return (
            self.times_s[0] + (along_time - self.time_edges_px[0]) / self.px_per_s,
            self.places[0] + (along_line - self.place_edges_px[0]) / self.px_per_place,
        )

    def showing(
        self, times_s: tuple[float, float], places: tuple[float, float] | None = None
    ) -> "Viewport":
        return replace(
            self,
            times_s=_limited(times_s, TIME_SPANS_S, (-TIME_LIMIT_S, TIME_LIMIT_S)),
            places=_limited(places or self.places, _PLACE_SPANS, ALL_PLACES),
        )

    def panned(self, dx: float, dy: float) -> "Viewport":
        along_time, along_line = self.swap(dx, dy)
        by_s, by_place = along_time / self.px_per_s, along_line / self.px_per_place
        return self.showing(
            (self.times_s[0] - by_s, self.times_s[1] - by_s),
            (self.places[0] - by_place, self.places[1] - by_place),
        )

    def zoomed(self, x: float, y: float, time_factor: float, place_factor: float) -> "Viewport":
        """Magnified about a point, which stays where it is."""
        time_s, place = self.from_px(x, y)
        return self.showing(
            _scaled(self.times_s, time_s, time_factor, TIME_SPANS_S),
            _scaled(self.places, place, place_factor, _PLACE_SPANS),
        )

    def resized(self, box: Box, time_down: bool) -> "Viewport":
        """Time keeps its scale, so that opening a panel moves nothing under the pointer."""
        new = replace(self, box=box, time_down=time_down)
        from_s = self.times_s[0]
        return new.showing((from_s, from_s + _span(new.time_edges_px) / self.px_per_s))

    def revealing(self, times_s: tuple[float, float], places: tuple[float, float]) -> "Viewport":
        """Unchanged along an axis on which that stretch is in view, else centred on it."""
        return self.showing(_around(self.times_s, times_s), _around(self.places, places))


def _span(ends: tuple[float, float]) -> float:
    return ends[1] - ends[0]


def _scaled(
    ends: tuple[float, float], about: float, factor: float, spans: tuple[float, float]
) -> tuple[float, float]:
    ratio = min(max(_span(ends) / factor, spans[0]), spans[1]) / _span(ends)
    return about + (ends[0] - about) * ratio, about + (ends[1] - about) * ratio


def _limited(
    ends: tuple[float, float], spans: tuple[float, float], bounds: tuple[float, float]
) -> tuple[float, float]:
    span = min(max(_span(ends), spans[0]), spans[1])
    if span == _span(ends) and bounds[0] <= ends[0] and ends[1] <= bounds[1]:
        return ends
    start = max(min((ends[0] + ends[1] - span) / 2, bounds[1] - span), bounds[0])
    return start, start + span


def _around(shown: tuple[float, float], wanted: tuple[float, float]) -> tuple[float, float]:
    if shown[0] <= wanted[0] and wanted[1] <= shown[1]:
        return shown
    middle, half = (wanted[0] + wanted[1]) / 2, max(_span(shown), 1.25 * _span(wanted)) / 2
    return middle - half, middle + half


def time_rules(viewport: Viewport, times_s: Floats) -> Floats:
    """A line across the sheet at each time."""
    return _rules(
        viewport.time_px(times_s), viewport.place_edges_px, upright=not viewport.time_down
    )


def place_rules(viewport: Viewport, places: Floats) -> Floats:
    """A line along the sheet at each place, such as a station's."""
    return _rules(viewport.place_px(places), viewport.time_edges_px, upright=viewport.time_down)


def _rules(at_px: Floats, edges_px: tuple[float, float], *, upright: bool) -> Floats:
    low, high = (np.full_like(at_px, edge) for edge in edges_px)
    return np.column_stack([at_px, low, at_px, high] if upright else [low, at_px, high, at_px])


def patch(viewport: Viewport, times_s: tuple[float, float], places: tuple[float, float]) -> Box:
    """The part of the sheet that a stretch of time and of line covers; it may be empty."""
    from_s, until_s = np.clip(times_s, *viewport.times_s).tolist()
    near, far = np.clip(sorted(places), *viewport.places).tolist()
    (left, top), (right, bottom) = viewport.to_px(from_s, near), viewport.to_px(until_s, far)
    return Box(left, top, right - left, bottom - top)


def ticks_s(viewport: Viewport, step_s: int) -> Floats:
    """The round times in view, for the grid and the rulers."""
    first, last = -(-viewport.times_s[0] // step_s), viewport.times_s[1] // step_s
    return np.arange(first, last + 1, dtype=np.float64) * step_s


def nearest_on(xy: Floats, x: float, y: float) -> tuple[Floats, Floats]:
    """For picking: how far along each line it comes nearest to a point, and how near in px."""
    point, start, step = np.array([x, y]), xy[:, :2], xy[:, 2:] - xy[:, :2]
    shares = ((point - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9)
    shares = shares.clip(0, 1)
    return shares, np.hypot(*(start + shares[:, None] * step - point).T)
