"""The heat map: a cell for each section and hour, under the trains."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPen

from trainpath.engine.analysis.capacity import (
    HOUR_S,
    Limits,
    Load,
    Usage,
    busiest_first,
    stretch_name,
)
from trainpath.engine.model import Timetable, format_duration
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.widgets.canvas import Canvas, Face, Label, translucent
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import Theme
from trainpath.gui.wording import counted, minute

# One hue, since red is for conflicts. The last is over the limit.
_STRENGTHS = 0.07, 0.23, 0.43, 0.72
_FIGURE_ROOM_PX = 70, 19
# At full strength, dense traffic would drown what the panels draw.
TRAIN_STRENGTH = 0.55


def shades(theme: Theme) -> list[QColor]:
    """The heat map's colours from quiet to over the limit, translucent so that the grid shows."""
    return [translucent(theme.caution, s * (0.8 if theme.dark else 1)) for s in _STRENGTHS]


def steps_percent(limits: Limits) -> list[float]:
    """The occupancies at which one shade of the heat map ends and the next begins."""
    return [limits.peak_percent * third / 3 for third in (1, 2, 3)]


def hour_text(load: Load) -> str:
    """Name the hour that an occupancy is for, such as 08:00–09:00."""
    return f"{minute(load.from_s)}–{minute(load.until_s)}"


class HeatMap:
    def __init__(
        self, timetable: Timetable, usages: Sequence[Usage], limits: Limits, way: int
    ) -> None:
        """`way` is 1 or -1 for the tracks of one direction along the corridor, and 0 for all."""
        self.timetable, self.limits, self._way = timetable, limits, way
        self.ranked = busiest_first(usages, limits)
        self._first_hour = usages[0].hours[0].from_s // HOUR_S if usages else 0
        self._on: dict[frozenset[str], list[Usage]] = defaultdict(list)
        for usage in usages:
            for pair in pairwise(usage.stretch.stations):
                self._on[frozenset(pair)].append(usage)

    def shown_on(self, axis: Axis) -> list[Usage]:
        """The corridor's stretches, its bottleneck first."""
        shown = {id(usage) for k in range(len(axis.sections)) for usage in self._usages(axis, k)}
        return [usage for usage in self.ranked if id(usage) in shown]

    def paint_cells(self, canvas: Canvas, frame: Frame) -> None:
        colours, steps = shades(frame.scene.theme), steps_percent(self.limits)
        for box, _, load in self._cells(frame):
            canvas.fill(box, colours[bisect_left(steps, load.percent)])

    def paint_figures(self, canvas: Canvas, frame: Frame) -> None:
        """Write each cell's percentage over the trains, and frame the bottleneck."""
        theme, worst = frame.scene.theme, next(iter(self.shown_on(frame.scene.axis)), None)
        for box, usages, load in self._cells(frame):
            if worst and load.from_s == worst.peak.from_s and any(u is worst for u in usages):
                canvas.painter.setPen(QPen(QColor(theme.ink), 2))
                canvas.painter.setBrush(Qt.BrushStyle.NoBrush)
                canvas.painter.drawRect(QRectF(*box))
            if box.width >= _FIGURE_ROOM_PX[0] and box.height >= _FIGURE_ROOM_PX[1]:
                over, text = load.percent > self.limits.peak_percent, f"{load.percent:.0f} %"
                x, y = box.left + box.width / 2, box.top + box.height / 2
                ink = theme.ink if over else theme.muted
                canvas.label(x, y, Label(text, ink, theme.paper, Face(10, over)))
                if frame.viewport.box.contains(x, y):
                    frame.spacing.claim(x, y, 30, 12)

    def describe(self, frame: Frame, x: float, y: float) -> str:
        """The cell under the pointer, with each of its tracks."""
        axis, (time_s, place) = frame.scene.axis, frame.viewport.from_px(x, y)
        k = int(axis.places.searchsorted(place)) - 1
        if not (frame.viewport.box.contains(x, y) and 0 <= k < len(axis.sections)):
            return ""
        loads = self._loads(self._usages(axis, k), int(time_s // HOUR_S))
        rows = [f"Occupancy {hour_text(loads[0][1])}"] if loads else []
        for usage, load in loads:
            name = stretch_name(self.timetable.network, usage.stretch)
            rows.append(f"{name}: {self._load_text(load)}; day {usage.day.percent:.0f} %")
        return "\n".join(rows)

    def _load_text(self, load: Load) -> str:
        if not load.open_s:
            return "closed"
        over = " (over the limit)" * (load.percent > self.limits.peak_percent)
        text = f"{load.percent:.0f} %{over}"
        text += f", {counted(load.trains, 'train')} in {format_duration(load.occupied_s)}"
        return f"{text}, closed {format_duration(load.closed_s)}" if load.closed_s else text

    def _usages(self, axis: Axis, k: int) -> list[Usage]:
        ends = axis.corridor.stations[k : k + 2]
        usages = self._on.get(frozenset(ends), [])
        if not self._way:
            return usages
        tracks = axis.sections[k].tracks_from(ends[self._way < 0])
        return [usage for usage in usages if usage.stretch.track in tracks]

    def _loads(self, usages: list[Usage], hour: int) -> list[tuple[Usage, Load]]:
        k = hour % 24 if self.timetable.daily else hour - self._first_hour
        return [(usage, usage.hours[k]) for usage in usages if 0 <= k < len(usage.hours)]

    def _cells(self, frame: Frame) -> list[tuple[Box, list[Usage], Load]]:
        """Those in view that have trains, each with its tracks and the busiest one's load."""
        axis, viewport = frame.scene.axis, frame.viewport
        hours = range(int(viewport.times_s[0] // HOUR_S), int(viewport.times_s[1] // HOUR_S) + 1)
        edges_px, cells = viewport.place_px(axis.places).tolist(), []
        low_px, high_px = viewport.place_edges_px
        for k, (near_px, far_px) in enumerate(pairwise(edges_px)):
            if far_px < low_px or near_px > high_px:
                continue
            usages = self._usages(axis, k)
            size_px = viewport.swap(HOUR_S * viewport.px_per_s, far_px - near_px)
            for hour in hours:
                if loads := [load for _, load in self._loads(usages, hour) if load.percent]:
                    corner = viewport.swap(viewport.time_px(float(hour * HOUR_S)), near_px)
                    busiest = max(loads, key=lambda load: load.percent)
                    cells.append((Box(*corner, *size_px), usages, busiest))
        return cells
