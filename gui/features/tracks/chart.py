"""The occupation chart: tracks down, the diagram's hours across, worked by mouse or keys."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QMenu, QToolTip

from trainpath.engine.analysis.station_tracks import TrackStay
from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.features.tracks.layout import Bar, ChartLayout
from trainpath.gui.features.tracks.occupation import StationOccupation
from trainpath.gui.features.tracks.painting import paint_chart
from trainpath.gui.widgets.basics import keeps_key, literal_tip
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.turnround_menu import add_turnround_actions

_RULER_PX, _NAMES_PX, _WIDEST_NAMES_PX = 20, 70, 560
_ROW_PX, _RIGHT_PX = (22, 40), 12
_ALONG: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_ACROSS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
# Delete is taken too: here it must not delete the train.
_RELEASE = Qt.Key.Key_Backspace, Qt.Key.Key_Delete


class Chart(QAbstractScrollArea):
    def __init__(self, occupation: StationOccupation, diagram: DiagramView) -> None:
        super().__init__()
        self._occupation, self._diagram = occupation, diagram
        self._layout: ChartLayout | None = None
        self._held: Bar | None = None
        self._target = 0  # the track that the held bar is over
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Track occupation chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(_ROW_PX[0])
        self.viewport().setMouseTracking(True)
        diagram.viewport().installEventFilter(self)
        occupation.changed.connect(self.viewport().update)
        occupation.state.document.changed.connect(self._let_go)

    def sizeHint(self) -> QSize:
        return QSize(600, _RULER_PX + 7 * _ROW_PX[0])

    def minimumSizeHint(self) -> QSize:
        return QSize(200, _RULER_PX + 4 * _ROW_PX[0] + 1)

    def laid_out(self) -> ChartLayout | None:
        occupation, sheet = self._occupation, self._sheet()
        if sheet is None or (station := occupation.station) is None:
            return None
        stays, scroll = occupation.stays, self.verticalScrollBar()
        rows = max([station.tracks, *(stay.track for stay in stays)])
        row_px = min(max((sheet.box.height - 1) // rows, _ROW_PX[0]), _ROW_PX[1])
        scroll.setRange(0, max(0, round(rows * row_px - sheet.box.height)))
        scroll.setPageStep(round(sheet.box.height))
        old = self._layout
        if (
            old is None
            or old.stays is not stays
            or old.conflicts is not occupation.conflicts
            or (old.viewport, old.scrolled_px) != (sheet, scroll.value())
        ):
            self._layout = ChartLayout(
                timetable=occupation.timetable,
                station=station,
                stays=stays,
                conflicts=occupation.conflicts,
                viewport=sheet,
                rows=rows,
                row_px=row_px,
                scrolled_px=scroll.value(),
            )
        return self._layout

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The diagram repaints whenever its hours change.
        painted = event.type() == QEvent.Type.Paint and self.isVisible()
        if painted and self._layout and self._layout.viewport != self._sheet():
            self.viewport().update()
        return False

    def paintEvent(self, _: QPaintEvent) -> None:
        theme, layout = self._occupation.state.theme, self.laid_out()
        with QPainter(self.viewport()) as painter:
            canvas = Canvas(painter)
            canvas.fill(Box(0, 0, self.width(), self.height()), theme.paper)
            if layout is not None:
                paint_chart(canvas, layout, theme, self._occupation.chosen, self._in_hand(layout))

    def event(self, event: QEvent) -> bool:
        return keeps_key(event, self._takes) or super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            bar = self._bar_at(event.pos())
            rows = self._occupation.describe(bar.stay) if bar else []
            tip = literal_tip("\n".join(rows)).replace("\n", "<br>") if rows else ""
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """For the turnround under the pointer, or by the menu key for the selected train's."""
        stay = self._occupation.chosen
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            stay = bar.stay if (bar := self._bar_at(event.pos())) else None
        if stay is not None and stay.turn is not None:
            menu, document = QMenu(self), self._occupation.state.document
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            document.changed.connect(menu.close)
            add_turnround_actions(menu, document, stay.turn.link)
            menu.popup(event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held = self._bar_at(event.position().toPoint())
            self._target = self._held.stay.track if self._held else 0
            if self._held is None:
                self._choose(None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if self._held is None:
            shapes = Qt.CursorShape
            self.viewport().setCursor(
                shapes.SizeVerCursor if self._bar_at(at) else shapes.ArrowCursor
            )
        elif layout := self.laid_out():
            own, row = self._held.stay.track, layout.row_box(self._held.stay.track)
            self._target = own if row.top <= at.y() < row.bottom else layout.track_at(at.y())
            self._scroll_to(layout, self._target)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (held := self._held):
            self._let_go()
            # Only now: selecting opens a panel, which would slide the chart under the drag.
            self._choose(held.stay)
            if self._target != held.stay.track:
                self._occupation.move(held.stay, self._target)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, occupation, layout = event.key(), self._occupation, self.laid_out()
        if layout is None or not self._takes(event):
            event.ignore()
            return
        self._let_go()
        stay, last = occupation.chosen, layout.station.tracks
        if key in _ALONG:
            self._step(layout, _ALONG[key])
        elif stay and key in _RELEASE:
            occupation.move(stay, None)
        elif stay and key in _ACROSS and 1 <= min(stay.track, last + 1) + _ACROSS[key] <= last:
            occupation.move(stay, min(stay.track, last + 1) + _ACROSS[key])
        if (stay := occupation.chosen) and (layout := self.laid_out()):
            self._scroll_to(layout, stay.track)

    def _takes(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_Escape:
            return self._held is not None
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return plain and event.key() in (*_ALONG, *_ACROSS, *_RELEASE)

    def _step(self, layout: ChartLayout, way: int) -> None:
        """To the next train by arrival; with none chosen, to the first in view."""
        stays, chosen = layout.stays, self._occupation.chosen
        if not stays:
            return
        if chosen is None:
            stay = layout.bars[0].stay if layout.bars else stays[0]
        else:
            stay = stays[([s.key for s in stays].index(chosen.key) + way) % len(stays)]
        self._choose(stay)
        if all(bar.stay is not stay for bar in layout.bars):
            time_s = stay.call.arrival_s
            state = self._occupation.state
            state.reveal_call(*stay.key, time_s % DAY_S if layout.timetable.daily else time_s)

    def _sheet(self) -> Viewport | None:
        """Under the diagram, each time lies straight below the same time there."""
        if (frame := self._diagram.frame()) is None:
            return None
        above, room = frame.viewport, self.viewport()
        left = room.mapFromGlobal(self._diagram.mapToGlobal(QPoint())).x() + above.box.left
        fits = _NAMES_PX <= left <= _WIDEST_NAMES_PX and left + above.box.width <= self.width()
        aligned = fits and not above.time_down
        left = left if aligned else _NAMES_PX
        width = max(1, room.width() - left - _RIGHT_PX)
        box = Box(left, _RULER_PX, width, room.height() - _RULER_PX)
        return above.resized(box, False) if aligned else Viewport(box=box, times_s=above.times_s)

    def _bar_at(self, at: QPoint) -> Bar | None:
        layout = self.laid_out()
        return layout.bar_at(at.x(), at.y(), self._occupation.chosen) if layout else None

    def _in_hand(self, layout: ChartLayout) -> Bar | None:
        if self._held is None or self._target == self._held.stay.track:
            return None
        stay, box, free_px = self._held
        moved = layout.bar(replace(stay, track=self._target), 0)
        return Bar(moved.stay, box._replace(top=moved.box.top), free_px)

    def _scroll_to(self, layout: ChartLayout, track: int) -> None:
        row, box, scroll = layout.row_box(track), layout.viewport.box, self.verticalScrollBar()
        by_px = min(0, row.top - box.top) or max(0, row.bottom - box.bottom)
        scroll.setValue(scroll.value() + round(by_px))

    def _choose(self, stay: TrackStay | None) -> None:
        self._occupation.choose(stay)
        self.setFocus()  # the window gives it to the diagram when the side panel changes

    def _let_go(self) -> None:
        self._held = None
        self.viewport().update()
