"""The dispatcher's marks: amber for what has gone wrong, violet for an order, and the now line."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPen

from trainpath.engine.model import Delay, Order, SlowTrain
from trainpath.gui.diagram import flags
from trainpath.gui.diagram.layers.rulers import labelled_times_s
from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import CALL, KIND, RUN
from trainpath.gui.diagram.viewport import patch, time_rules
from trainpath.gui.document.mark_phrases import caption
from trainpath.gui.widgets.canvas import Canvas, Face, Label, text_width, translucent
from trainpath.gui.widgets.geometry import clip
from trainpath.gui.wording import minute

_FACE = Face(11, bold=True)
_TIME_PX = 42
_FEW_MARKS = 8
_ARROW_PX = np.array([(-5.0, -6.5), (6, 0), (-5, 6.5)])


def paint_past(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the now line, and grey the past once now is set."""
    if (now_s := flags.now_on_show(frame, overlay)) is None:
        return
    viewport, theme = frame.viewport, frame.scene.theme
    line = time_rules(viewport, np.array([float(now_s)]))
    if flags.marked(frame, overlay).now_s is None:
        canvas.stroke(line, theme.muted, 1, dashed=True)
    else:
        past = patch(viewport, (viewport.times_s[0], now_s), viewport.places)
        canvas.fill(past, translucent(theme.grid, 0.2))
        canvas.stroke(line, theme.ink, 1.5)


def paint_now_tab(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the tab that gives the time of the now line."""
    now_s, theme = flags.now_on_show(frame, overlay), frame.scene.theme
    if now_s is None or (tab := flags.now_tab(frame, now_s)) is None:
        return
    viewport = frame.viewport
    for time_s in labelled_times_s(viewport):
        # Half a time beside the tab would read as part of it.
        at_px = viewport.time_px(time_s)
        under = tab._replace(left=at_px - _TIME_PX / 2, width=_TIME_PX)
        if viewport.time_down:
            under = tab._replace(top=at_px - 7, height=14)
        if QRectF(*tab).intersects(QRectF(*under)):
            canvas.fill(under, theme.paper)
    is_set = flags.marked(frame, overlay).now_s is not None
    edge, fill = (theme.ink, theme.ink) if is_set else (theme.muted, theme.panel)
    canvas.rounded_box(tab, 4, edge, fill)
    x, y = tab.left + tab.width / 2, tab.top + tab.height / 2
    text = "now " * (not viewport.time_down) + minute(now_s)
    canvas.text(x, y, text, theme.paper if is_set else theme.muted, _FACE, 0.5)


def paint_bars(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw a bar for each delay and order, and a glow along each slow train."""
    theme = frame.scene.theme
    for slow in flags.marked(frame, overlay).slow_trains:
        for lines in overlay.lines_of(frame, [slow.train]):
            covered = np.array([slow.covers(call) for call in lines.pieces[:, CALL]], dtype=bool)
            runs = lines.where(covered & (lines.pieces[:, KIND] == RUN))
            canvas.stroke(runs.xy, translucent(theme.caution, 0.4), 8)
    for flag in flags.flags(frame, overlay):
        colour = theme.accent if isinstance(flag.mark, Order) else theme.caution
        times_s = flag.from_s + flag.shift_s, flag.until_s + flag.shift_s
        station_bar(canvas, frame, flag.station, times_s, translucent(colour, 0.5), 8)


def station_bar(
    canvas: Canvas, frame: Frame, station: int, times_s: tuple[int, int], ink: QColor, width_px: int
) -> None:
    """Draw a bar between two times along the line of a station, given by its index."""
    viewport, place = frame.viewport, float(frame.scene.axis.places[station])
    xy, inside = clip(viewport.lines_px(times_s[0], place, times_s[1], place), viewport.box)
    canvas.stroke(xy[inside], ink, width_px)


def paint_handles(canvas: Canvas, frame: Frame, overlay: Overlay, spacing: Spacing) -> None:
    """Draw each mark's handle and caption: a square for an order, an arrow for a delay."""
    viewport, theme, timetable = frame.viewport, frame.scene.theme, flags.marked(frame, overlay)
    shown = [flag for flag in flags.flags(frame, overlay) if viewport.box.contains(flag.x, flag.y)]
    # A file of trip updates brings dozens, whose full captions would hide the trains.
    crowded = len(shown) > _FEW_MARKS
    for flag in shown:
        at = np.array([[flag.x, flag.y]])
        colour = theme.accent if isinstance(flag.mark, Order) else theme.caution
        if isinstance(flag.mark, Order):
            canvas.squares(at, 10, theme.paper, colour)
        elif isinstance(flag.mark, SlowTrain):
            canvas.dots(at, 5.5, theme.paper, colour)
        else:
            arrow = _ARROW_PX[:, ::-1] if viewport.time_down else _ARROW_PX
            canvas.polygon(arrow + at, QColor(colour), QPen(QColor(theme.paper), 1.2))
        text = caption(timetable, flag.mark)
        if crowded and isinstance(flag.mark, Delay):
            text = f"+{(flag.mark.delay_s + 30) // 60}"
        label = Label(text, colour, theme.paper, _FACE)
        write_beside(canvas, frame, spacing, flag.x, flag.y, label, insist=not crowded)


def write_beside(
    canvas: Canvas,
    frame: Frame,
    spacing: Spacing,
    x: float,
    y: float,
    label: Label,
    *,
    insist: bool = True,
) -> None:
    """Write a label beside a point where there is room; with `insist`, else over what is there."""
    box, width = frame.viewport.box, text_width(label.text, label.face) + 4
    aside = width / 2 + 9
    spots = [
        (x + dx, y + dy)
        for dy in (-11, 11, -25, 25)
        for dx in (aside, -aside)
        if box.contains(x + dx - width / 2, y + dy - 6)
        and box.contains(x + dx + width / 2, y + dy + 6)
    ]
    free = (spot for spot in spots if spacing.claim(*spot, width, 12))
    if spot := next(free, spots[0] if spots and insist else None):
        canvas.label(*spot, label)
