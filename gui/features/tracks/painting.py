"""Drawing the occupation chart, and its legend."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPen

from trainpath.engine.analysis.station_tracks import TrackStay
from trainpath.gui.diagram.layers.conflicts import INHERITED_STRENGTH, STRENGTH
from trainpath.gui.diagram.layers.turnrounds import GUESSED_STRENGTH
from trainpath.gui.diagram.viewport import ticks_s, time_rules
from trainpath.gui.features.tracks.layout import Bar, ChartLayout
from trainpath.gui.widgets.canvas import Canvas, Face, Label, text_width, translucent
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import Theme
from trainpath.gui.wording import minute

_STEPS_S = 60, 300, 600, 1800, 3600, 2 * 3600, 6 * 3600, 12 * 3600, 24 * 3600
_TICK_PX = 56
_KEYS = "named", "assigned", "re-occupation", "too long", "conflict"
_SWATCH_PX, _KEY_GAP_PX = 22, 12


def paint_chart(
    canvas: Canvas, layout: ChartLayout, theme: Theme, chosen: TrackStay | None, in_hand: Bar | None
) -> None:
    """Draw the tracks, each train's stay, the conflicts, and the bar that is being dragged."""
    box, painter = layout.viewport.box, canvas.painter
    _rulers(canvas, layout, theme)
    painter.setClipRect(QRectF(*box))
    for clash in sorted(layout.clashes, key=lambda clash: not clash.conflict.inherited):
        strength = INHERITED_STRENGTH if clash.conflict.inherited else STRENGTH
        canvas.fill(clash.box, theme.faded(theme.conflict, strength))
    for bar in layout.bars:
        ink, turn = _ink(layout, theme, bar.stay), bar.stay.turn
        if turn and turn.link.guessed:
            ink = theme.faded(ink, GUESSED_STRENGTH)
        _bar(canvas, bar.box, bar.free_px, ink, theme, bar.stay.named)
        if bar.stay.too_long:
            _hatch(canvas, bar.box, theme)
    for clash in layout.clashes:
        if not clash.conflict.inherited:
            _outline(canvas, QRectF(*clash.box), theme.conflict, 1)
    _names(canvas, layout, theme, chosen)
    for bar in layout.bars:
        if bar.stay is chosen:
            _outline(canvas, QRectF(*bar.box).adjusted(-2, -2, 3, 3), theme.accent, 2)
    if in_hand is not None:
        canvas.fill(layout.row_box(in_hand.stay.track), translucent(theme.accent, 0.1))
        _bar(canvas, in_hand.box, in_hand.free_px, theme.accent, theme, named=True)


def legend_width_px() -> int:
    """The room that the legend needs."""
    return round(sum(_SWATCH_PX + text_width(key, Face()) + _KEY_GAP_PX for key in _KEYS))


def paint_legend(canvas: Canvas, theme: Theme, middle_px: float) -> None:
    """Draw the key to the bars, in one line."""
    left = 1.0
    for key in _KEYS:
        box = Box(round(left), round(middle_px - 5), 16, 10)
        if key == "conflict":
            canvas.fill(box, theme.faded(theme.conflict, STRENGTH))
        elif key == "re-occupation":
            _bar(canvas, box._replace(width=3), box.right, theme.muted, theme, named=False)
        else:
            _bar(canvas, box, box.right, theme.muted, theme, key == "named")
        if key == "too long":
            _hatch(canvas, box, theme)
        canvas.text(left + _SWATCH_PX, middle_px, key, theme.muted, Face())
        left += _SWATCH_PX + text_width(key, Face()) + _KEY_GAP_PX


def _rulers(canvas: Canvas, layout: ChartLayout, theme: Theme) -> None:
    viewport, box = layout.viewport, layout.viewport.box
    step_s = next((s for s in _STEPS_S if s * viewport.px_per_s >= _TICK_PX), _STEPS_S[-1])
    times_s = ticks_s(viewport, step_s)
    for time_s in times_s.tolist():
        canvas.text(
            viewport.time_px(time_s), box.top / 2, minute(int(time_s)), theme.muted, Face(), 0.5
        )
    canvas.painter.setClipRect(QRectF(0, box.top, box.right, box.height))
    for track in range(1, layout.rows + 1):
        row, real = layout.row_box(track), track <= layout.station.tracks
        if not real:
            canvas.fill(row, theme.faded(theme.grid, 0.14))
        canvas.fill(row._replace(height=1), theme.faded(theme.grid, 0.34))
        text, ink = (f"Track {track}", theme.ink) if real else ("No track", theme.muted)
        canvas.text(box.left - 8, row.top + row.height / 2, text, ink, Face(12), 1)
    canvas.fill(layout.row_box(layout.rows + 1)._replace(height=1), theme.faded(theme.grid, 0.34))
    canvas.rules(time_rules(viewport, times_s), theme.faded(theme.grid, 0.24))


def _ink(layout: ChartLayout, theme: Theme, stay: TrackStay) -> str:
    return theme.train_ink(layout.timetable.category_of(stay.train).colour)


def _bar(canvas: Canvas, box: Box, free_px: float, ink: str, theme: Theme, named: bool) -> None:
    if free_px > box.right:
        tail = Box(box.right, box.top + box.height / 2 - 2, free_px - box.right, 5)
        canvas.fill(tail, translucent(ink, 0.45))
    canvas.fill(box, ink if named else theme.faded(ink, 0.12))
    _outline(canvas, QRectF(*box), ink, 1)


def _hatch(canvas: Canvas, box: Box, theme: Theme) -> None:
    """It sticks out of the bar, as the train does out of the loop."""
    over = QRectF(*box).adjusted(0, -3, 0, 4)
    canvas.painter.fillRect(over, QBrush(QColor(theme.caution), Qt.BrushStyle.BDiagPattern))
    _outline(canvas, over, theme.caution, 1)


def _outline(canvas: Canvas, rect: QRectF, colour: str, width_px: float) -> None:
    canvas.painter.setPen(QPen(QColor(colour), width_px))
    canvas.painter.setBrush(Qt.BrushStyle.NoBrush)
    canvas.painter.drawRect(rect)


def _names(canvas: Canvas, layout: ChartLayout, theme: Theme, chosen: TrackStay | None) -> None:
    """In the bar, or else after it if the next one leaves room."""
    next_px: dict[int, float] = {}
    for stay, box, free_px in reversed(layout.bars):
        face, name = Face(11, stay is chosen), stay.train.name
        room_px = next_px.get(stay.track, layout.viewport.box.right)
        left, needed_px = max(box.left, layout.viewport.box.left), text_width(name, face) + 8
        middle, ink = box.top + box.height / 2, _ink(layout, theme, stay)
        if stay.turn is not None:
            both = f"{name} → {stay.turn.onward.name}{' ?' * stay.turn.link.guessed}"
            if left + text_width(both, face) + 8 <= min(box.right, room_px):
                name, needed_px = both, text_width(both, face) + 8
        inside = left + needed_px <= min(box.right, room_px)
        if inside and stay.too_long:
            canvas.label(left + needed_px / 2, middle, Label(name, theme.ink, theme.paper, face))
        elif inside:
            canvas.text(left + 4, middle, name, theme.paper if stay.named else ink, face)
        elif (after_px := max(box.right, free_px)) + needed_px <= room_px:
            canvas.text(after_px + 5, middle, name, ink, face)
        next_px[stay.track] = box.left
