"""A run's speed against distance, with a read-out under the pointer. The wheel zooms it."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Train
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.speed_chart import SpeedChart
from trainpath.gui.widgets.speed_curves import SpeedCurves
from trainpath.gui.widgets.theme import Themed

_ZOOM, _LEAST_KM = 0.7, 1.0  # for each click of the wheel; the shortest span


class SpeedPlot(QWidget):
    """It only draws: the run comes ready from a worker."""

    def __init__(self, state: Themed) -> None:
        super().__init__()
        self._state = state
        self.curves: SpeedCurves | None = None
        self.band_km: tuple[float, float] | None = None
        self._beside: SpeedCurves | None = None
        self._pointer_px: float | None = None
        self._span_km: tuple[float, float] | None = None
        self.setMouseTracking(True)
        self.setAccessibleName("Speed against distance")

    @property
    def train(self) -> Train | None:
        return self.curves.train if self.curves else None

    @property
    def chart(self) -> SpeedChart | None:
        room = Box(0, 0, self.width(), self.height())
        if self.curves is None:
            return None
        return SpeedChart(self.curves, room, self._state.theme, self._span_km)

    @property
    def read_out(self) -> str:
        """What holds under the pointer."""
        if self._pointer_px is None or self.curves is None or (chart := self.chart) is None:
            return ""
        return self.curves.read_out(chart.km_at(self._pointer_px))

    def show_run(self, curves: SpeedCurves | None, beside: SpeedCurves | None = None) -> None:
        if not (curves and self.curves and curves.train.route == self.curves.train.route) or (
            self._span_km and self._span_km[1] > curves.length_km
        ):
            self._span_km = None
        self.curves, self._beside, self.band_km = curves, beside, None
        self.update()

    def mark(self, band_km: tuple[float, float] | None) -> None:
        """Shade a stretch of the run."""
        self.band_km = band_km
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer_px = event.position().x()
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The place under the pointer stays there."""
        if self.curves is None or (chart := self.chart) is None:
            return
        (from_km, to_km), whole_km = chart.span_km, self.curves.length_km
        held_km, was_km = chart.km_at(event.position().x()), to_km - from_km
        now_km = min(whole_km, max(_LEAST_KM, was_km * _ZOOM ** (event.angleDelta().y() / 120)))
        from_km = min(max(0.0, held_km - (held_km - from_km) * now_km / was_km), whole_km - now_km)
        self._span_km = from_km, from_km + now_km
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer_px = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (chart := self.chart) is None:
            return
        with QPainter(self) as painter:
            canvas = Canvas(painter)
            if self.band_km is not None:
                chart.paint_band(canvas, *self.band_km)
            chart.paint(canvas, self._beside)
            if self._pointer_px is None:
                chart.paint_key(canvas)
            else:
                chart.paint_read_out(canvas, chart.km_at(self._pointer_px))
