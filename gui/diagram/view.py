"""The diagram widget: it pans and zooms, keeps the still layers cached, and feeds a mouse tool."""

from collections.abc import Sequence
from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QGraphicsView

from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.framing import all_hours_s, opening_hours_s
from trainpath.gui.diagram.layers import paint_overlay
from trainpath.gui.diagram.layers.rulers import sheet_box
from trainpath.gui.diagram.scene import Frame, Pointer, Scene
from trainpath.gui.diagram.sheet import SheetImage
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.viewport import ALL_PLACES, Viewport
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Box

_ZOOM_A_NOTCH = 1.25
_CLICK_PX = 4
_KEY_PAN_PX = 60
# So long after a pan by keys or wheel, the sheet is painted whole, with its labels placed afresh.
_REST_MS = 250
# So long an edit waits for its conflicts, which saves painting the sheet twice.
_CHECK_MS = 60
_MODIFIERS: dict[int, Qt.KeyboardModifier] = {
    Qt.Key.Key_Shift: Qt.KeyboardModifier.ShiftModifier,
    Qt.Key.Key_Control: Qt.KeyboardModifier.ControlModifier,
}
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class _LayersItem(pg.GraphicsObject):  # type: ignore[misc]
    """All layers as one item in pixel coordinates: an item a train is ten times slower."""

    def __init__(self, view: "DiagramView") -> None:
        super().__init__()
        self._paint = view.paint_layers

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, *_: object) -> None:
        self._paint(painter)


class DiagramView(pg.GraphicsView):  # type: ignore[misc]
    menu_wanted = Signal(QPointF)  # by a click of the right button

    def __init__(self, state: DiagramState, tool: Tool, grips: Sequence[Tool] = ()) -> None:
        """`grips` work with any tool, and are offered the pointer before it."""
        super().__init__(background=None)
        self.state, self.tool, self._grips = state, tool, grips
        self.pointer: Pointer | None = None
        self._frame: Frame | None = None
        self._sheet = SheetImage()
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self.redraw)
        self._last_seen = state.document.timetable
        self._awaiting = QTimer(self, singleShot=True, interval=_CHECK_MS)
        self._awaiting.timeout.connect(self.viewport().update)
        self._pressed: Qt.MouseButton | None = None
        self._pressed_at = self._last_at = QPointF()
        self._dragger: Tool | None = None
        self._panned = False
        self.addItem(_LayersItem(self))
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName("Time-distance diagram")
        self.setAcceptDrops(False)
        self.setMinimumSize(360, 200)
        state.changed.connect(self._state_changed)
        state.corridor_changed.connect(self.cancel_drag)
        state.wanted_in_view.connect(self._reveal)
        state.document.changed.connect(self.cancel_drag)

    @property
    def dragging(self) -> bool:
        return self._pressed is not None

    def frame(self) -> Frame | None:
        """The scene as it now lies in this widget."""
        scene, tab = self.state.scene(), self.state.tab
        if scene is None or tab is None:
            return None
        viewport = tab.viewport = self._fitted(scene, tab.viewport)
        if self._frame is None or (self._frame.scene, self._frame.viewport) != (scene, viewport):
            self._frame = Frame(scene, viewport)
        return self._frame

    def redraw(self) -> None:
        if self.state.checked or not self._awaiting.isActive():
            self._awaiting.stop()
            self.viewport().update()

    def set_tool(self, tool: Tool) -> None:
        self.cancel_drag()
        self.tool = tool
        self._point(None)

    def cancel_drag(self) -> None:
        tool, self._dragger, self._pressed = self._dragger, None, None
        if tool is not None:
            tool.cancel()
            tool.pointer = None
        self._point(None)

    def show_hours(self, times_s: tuple[float, float]) -> None:
        if frame := self.frame():
            self._move_to(frame.viewport.showing(times_s, ALL_PLACES))

    def fit_all(self) -> None:
        if frame := self.frame():
            self.show_hours(all_hours_s(frame.scene.traces))

    def zoom(self, notches: float) -> None:
        if frame := self.frame():
            box, factor = frame.viewport.box, _ZOOM_A_NOTCH**notches
            middle = box.left + box.width / 2, box.top + box.height / 2
            self._move_to(frame.viewport.zoomed(*middle, factor, factor))

    def paint_layers(self, painter: QPainter) -> None:
        frame, theme = self.frame(), self.state.theme
        if frame is None:
            Canvas(painter).fill(Box(0, 0, self.width(), self.height()), theme.paper)
            return
        panning = (self.dragging and self._panned) or self._resting.isActive()
        self._sheet.paint(painter, frame, self.size(), self.devicePixelRatioF(), panning=panning)
        overlay = replace(self.state.overlay(frame.scene.axis), pointer=self.pointer)
        paint_overlay(Canvas(painter), frame, overlay, [t.paint for t in (*self._grips, self.tool)])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if self.dragging or (frame := self.frame()) is None:
            return
        at = self._pressed_at = self._last_at = event.position()
        self._pressed, self._panned = event.button(), False
        for tool in self._offered(frame, at) if self._pressed == Qt.MouseButton.LeftButton else ():
            tool.modifiers = event.modifiers()
            if tool.press(frame, at.x(), at.y()):
                self._dragger = tool
                self._point(tool.pointer)
                break

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        frame, at = self.frame(), event.position()
        if (
            frame is not None
            and event.button() == Qt.MouseButton.LeftButton
            and any(tool.double_click(frame, at.x(), at.y()) for tool in self._offered(frame, at))
        ):
            return
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (frame := self.frame()) is None:
            return
        at = event.position()
        if self._dragger is not None:
            self._drag(at, event.modifiers())
        elif not self.dragging:
            pointers = (tool.hover(frame, at.x(), at.y()) for tool in self._offered(frame, at))
            self._point(next(filter(None, pointers), None))
        elif self._panned or (at - self._pressed_at).manhattanLength() > _CLICK_PX:
            if not self._panned:
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            step, self._last_at, self._panned = at - self._last_at, at, True
            self._pan(frame, step.x(), step.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != self._pressed or (frame := self.frame()) is None:
            return
        at = event.position()
        try:
            if (tool := self._dragger) is not None:
                self._drag(at, event.modifiers())
                tool.release()
            elif not self._panned and event.button() == Qt.MouseButton.LeftButton:
                self.tool.click(frame, at.x(), at.y())
        finally:
            self.cancel_drag()
        if not self._panned and event.button() == Qt.MouseButton.RightButton:
            self.menu_wanted.emit(at)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if (frame := self.frame()) is None:
            return
        keys, viewport = Qt.KeyboardModifier, frame.viewport
        held, turn, at = event.modifiers(), event.angleDelta(), event.position()
        if abs(turn.x()) > abs(turn.y()) and held == keys.NoModifier:
            self._pan(frame, turn.x() / 2, 0)
            return
        # Some systems turn the wheel sideways while Shift or Alt is held.
        factor = _ZOOM_A_NOTCH ** ((turn.y() or turn.x()) / 120)
        along_time, along_line = viewport.swap(at.x(), at.y())
        shift, control = bool(held & keys.ShiftModifier), bool(held & keys.ControlModifier)
        over_names = along_time < viewport.time_edges_px[0]
        over_times = not viewport.place_edges_px[0] <= along_line <= viewport.place_edges_px[1]
        line_only = bool(held & keys.AltModifier) or (shift and control) or over_names
        time_only = not line_only and (shift or over_times)
        factors = (1 if line_only else factor), (1 if time_only else factor)
        self._move_to(viewport.zoomed(at.x(), at.y(), *factors))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (way := _ARROWS.get(event.key())) and (frame := self.frame()):
            self._pan(frame, way[0] * _KEY_PAN_PX, way[1] * _KEY_PAN_PX)
        elif held := _MODIFIERS.get(event.key()):
            self._drag(self._last_at, event.modifiers() | held)
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if held := _MODIFIERS.get(event.key()):
            self._drag(self._last_at, event.modifiers() & ~held)

    def leaveEvent(self, _: QEvent) -> None:
        if not self.dragging:
            self._point(None)

    def _fitted(self, scene: Scene, old: Viewport | None) -> Viewport:
        down = scene.look.time_down
        box = sheet_box(scene.axis, Box(0, 0, self.width(), self.height()), down, scene.strip)
        if old is None:
            blank = Viewport(box=box, times_s=(0, DAY_S), time_down=down)
            return blank.showing(opening_hours_s(scene.traces))
        return old if (old.box, old.time_down) == (box, down) else old.resized(box, down)

    def _move_to(self, viewport: Viewport) -> None:
        if self._dragger is None and (tab := self.state.tab):
            tab.viewport, self.pointer = viewport, None
            self.redraw()

    def _pan(self, frame: Frame, dx: float, dy: float) -> None:
        if not self.dragging:
            self._resting.start()
        self._move_to(frame.viewport.panned(dx, dy))

    def _point(self, pointer: Pointer | None) -> None:
        self.pointer, cursor = pointer, pointer.cursor if pointer else None
        if self._dragger is None:
            self.viewport().setCursor(self.tool.cursor if cursor is None else cursor)
        self.redraw()

    def _offered(self, frame: Frame, at: QPointF) -> list[Tool]:
        return [*self._grips, *[self.tool] * frame.viewport.box.contains(at.x(), at.y())]

    def _drag(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if (tool := self._dragger) is not None and (frame := self.frame()):
            self._last_at, tool.modifiers = at, modifiers
            tool.drag(frame, at.x(), at.y())
            self._point(tool.pointer)

    def _state_changed(self) -> None:
        if self._last_seen is not (timetable := self.state.document.timetable):
            self._last_seen = timetable
            self._awaiting.start()
        self.redraw()

    def _reveal(self, times_s: tuple[int, int], places: tuple[float, float], closely: bool) -> None:
        if not self.dragging and (frame := self.frame()):
            margin = 0.05 * (places[1] - places[0])
            around = places[0] - margin, places[1] + margin
            viewport = frame.viewport.showing(times_s, around) if closely else frame.viewport
            self._move_to(viewport.revealing(times_s, places))
