"""The pinned edges: times, and station names with their km beside a sketch of the tracks."""

import math

import numpy as np

from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.strip import ROOM_PX
from trainpath.gui.diagram.viewport import Viewport, ticks_s
from trainpath.gui.widgets.canvas import Canvas, Face, Label, elided, text_width
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.wording import minute

_NAME, _KM, _TIME, _HOUR = Face(12), Face(10), Face(11), Face(11, bold=True)
_LONGEST_NAME_PX = 170
_TRACKS_PX = 18
_TIME_STEPS_MIN = (1, 2, 5, 10, 30, 60, 120, 180, 360, 720, 1440)
_SLANT_DEGREES = -50


def sheet_box(axis: Axis, whole: Box, time_down: bool, strip: bool = False) -> Box:
    """The room that the rulers leave for the sheet."""
    if time_down:
        slant = math.radians(-_SLANT_DEGREES)
        top = round(_name_px(axis) * math.sin(slant)) + _TRACKS_PX + 14
        last_px = min(_LONGEST_NAME_PX, text_width(axis.stations[-1].name, _NAME))
        left, right, bottom = 54, max(54, round(last_px * math.cos(slant))), 24
    else:
        left = round(_name_px(axis) + _km_px(axis)) + _TRACKS_PX + 12
        top, right, bottom = 26, 12, 24
    if strip:
        left, top = (left + ROOM_PX, top) if time_down else (left, top + ROOM_PX)
    width, height = max(40, whole.width - left - right), max(40, whole.height - top - bottom)
    return Box(whole.left + left, whole.top + top, width, height)


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the border, the times, the sketch of the tracks, and the stations' names and km."""
    box, theme = frame.viewport.box, frame.scene.theme
    left, top, right, bottom = box.left, box.top, box.right, box.bottom
    corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
    canvas.rules(np.hstack([corners, np.roll(corners, 1, axis=0)]), theme.border)
    _times(canvas, frame)
    _tracks(canvas, frame)
    (_stations_above if frame.viewport.time_down else _stations_beside)(canvas, frame)


def _name_px(axis: Axis) -> float:
    return min(_LONGEST_NAME_PX, max(text_width(station.name, _NAME) for station in axis.stations))


def _km_px(axis: Axis) -> float:
    return 9 + max(text_width(f"{km:.1f}", _KM) for km in (min(axis.km), max(axis.km)))


def labelled_times_s(viewport: Viewport) -> list[float]:
    """The times that the ruler names at this zoom."""
    gap_px = 30 if viewport.time_down else 58
    step_min = next((m for m in _TIME_STEPS_MIN if m * 60 * viewport.px_per_s >= gap_px), 1440)
    return list(ticks_s(viewport, step_min * 60).tolist())


def _times(canvas: Canvas, frame: Frame) -> None:
    viewport, theme, box = frame.viewport, frame.scene.theme, frame.viewport.box
    strip_px = ROOM_PX * frame.scene.strip
    for time_s in labelled_times_s(viewport):
        text, at_px = minute(int(time_s)), viewport.time_px(time_s)
        colour, face = (theme.muted, _TIME) if time_s % 3600 else (theme.ink, _HOUR)
        if viewport.time_down:
            canvas.text(box.left - 7 - strip_px, at_px, text, colour, face, align=1)
            canvas.text(box.right + 7, at_px, text, colour, face)
        elif at_px + text_width(text, face) / 2 < box.right + 11:
            for y in box.top - 12 - strip_px, box.bottom + 12:
                canvas.text(at_px, y, text, colour, face, align=0.5)


def _tracks(canvas: Canvas, frame: Frame) -> None:
    """One line for single track and two for more; a ring where trains can pass or cross."""
    viewport, axis, theme = frame.viewport, frame.scene.axis, frame.scene.theme
    middle = viewport.time_edges_px[0] - _TRACKS_PX / 2
    at_px = viewport.place_px(axis.places).clip(*viewport.place_edges_px).tolist()
    rails = [
        (*viewport.swap(middle + side, at_px[k]), *viewport.swap(middle + side, at_px[k + 1]))
        for k, section in enumerate(axis.sections)
        if at_px[k] < at_px[k + 1]
        for side in ((0,) if section.tracks == 1 else (-2, 2))
    ]
    canvas.rules(np.array(rails, dtype=float).reshape(-1, 4), theme.muted)
    for k in frame.named_stations:
        through = max(section.tracks for section in axis.sections[max(0, k - 1) : k + 1])
        if axis.stations[k].tracks > through:
            centre = np.array([viewport.swap(middle + 0.5, at_px[k])])
            canvas.dots(centre, 3.2, theme.muted, theme.paper)


def _stations_beside(canvas: Canvas, frame: Frame) -> None:
    viewport, axis, theme = frame.viewport, frame.scene.axis, frame.scene.theme
    km_x = viewport.box.left - _TRACKS_PX - 1
    name_x = km_x - _km_px(axis)
    for k in frame.named_stations:
        y = viewport.place_px(float(axis.places[k]))
        name = elided(axis.stations[k].name, _NAME, _LONGEST_NAME_PX)
        canvas.text(name_x, y, name, theme.ink, _NAME, align=1)
        canvas.text(km_x, y, f"{axis.km[k]:.1f}", theme.muted, _KM, align=1)


def _stations_above(canvas: Canvas, frame: Frame) -> None:
    viewport, axis, theme = frame.viewport, frame.scene.axis, frame.scene.theme
    cos, sin = math.cos(math.radians(_SLANT_DEGREES)), math.sin(math.radians(_SLANT_DEGREES))
    km_px, free_from_x = _km_px(axis), -math.inf
    for k in frame.named_stations:
        x = viewport.place_px(float(axis.places[k]))
        name = elided(axis.stations[k].name, _NAME, _LONGEST_NAME_PX)
        half = text_width(name, _NAME) / 2
        y = viewport.box.top - _TRACKS_PX - 3 + half * sin
        canvas.label(x + half * cos, y, Label(name, theme.ink, None, _NAME), _SLANT_DEGREES)
        if x >= free_from_x:
            canvas.text(x, viewport.box.bottom + 12, f"{axis.km[k]:.1f}", theme.muted, _KM, 0.5)
            free_from_x = x + km_px
