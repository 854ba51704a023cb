"""The diagram on a page of its own, drawn by the same layers as on the screen."""

import re

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from trainpath.engine.model import Corridor, InputError, Timetable, find_train, format_time
from trainpath.engine.rules import check
from trainpath.gui.diagram import legend
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.canvas import Canvas, Face, elided
from trainpath.gui.diagram.corridors import first_corridor
from trainpath.gui.diagram.framing import all_hours_s
from trainpath.gui.diagram.layers import paint_sheet
from trainpath.gui.diagram.layers.rulers import sheet_box
from trainpath.gui.diagram.scene import Frame, Look, Scene, conflict_areas
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.diagram.viewport import Box, Viewport
from trainpath.gui.theme import load_theme

# A3 at 96 px an inch.
_SIZE_PX = (1587, 1123)
_PX_PER_INCH = 96
_MARGIN_PX, _HEADER_PX = 32, 50
_PNG_RATIO = 2
# Qt escapes markup, but passes on the characters that XML forbids.
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


class Page:
    def __init__(
        self,
        timetable: Timetable,
        *,
        corridor: Corridor | None,
        window_s: tuple[int, int] | None,
        highlight: str | None,
        look: Look | None,
    ) -> None:
        corridor, look = corridor or first_corridor(timetable), look or Look()
        if corridor is None or len(corridor.stations) < 2:
            raise InputError("There is no line to draw: it takes two stations and a section.")
        if window_s is not None and window_s[1] <= window_s[0]:
            raise InputError("The hours to draw must end after they begin, such as 06:00-12:00.")
        if highlight is not None and highlight not in timetable.train_by_id:
            highlight = find_train(timetable, highlight).id
        traces = Traces(timetable, Axis(timetable, corridor, look.scale), timetable.trains)
        conflicts = check(timetable, trains=list(traces.index))
        self._scene = Scene(
            traces=traces,
            theme=load_theme("light"),
            look=look,
            conflicts=conflict_areas(traces, conflicts, inherited=False),
            inherited=conflict_areas(traces, conflicts, inherited=True),
            selected=highlight,
            strength=0.55 if highlight in traces.index else 1.0,
        )
        self._times_s = window_s or all_hours_s(traces)
        self._width, self._height = _SIZE_PX[::-1] if look.time_down else _SIZE_PX
        self._title = timetable.name or corridor.name

    def png(self) -> bytes:
        size = QSize(self._width, self._height) * _PNG_RATIO
        image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_RATIO)
        self._paint(image)
        buffer = _buffer()
        QImageWriter(buffer, b"png").write(image)
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        buffer, generator = _buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(_PX_PER_INCH)
        generator.setSize(QSize(self._width, self._height))
        generator.setViewBox(QRect(0, 0, self._width, self._height))
        generator.setTitle(self._title)
        generator.setDescription("A time-distance diagram")
        self._paint(generator)
        return _NOT_XML.sub(b" ", bytes(buffer.data().data()))

    def pdf(self) -> bytes:
        buffer = _buffer()
        writer = QPdfWriter(buffer)
        inches = QSizeF(self._width, self._height) / _PX_PER_INCH
        writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch))
        writer.setPageMargins(QMarginsF())
        writer.setResolution(_PX_PER_INCH)
        writer.setTitle(self._title)
        writer.setCreator("trainpath")
        self._paint(writer)
        return bytes(buffer.data().data())

    def _paint(self, device: QPaintDevice) -> None:
        scene, theme = self._scene, self._scene.theme
        width = self._width - 2 * _MARGIN_PX
        legend_px = legend.height_px(scene, width)
        top, bottom = _MARGIN_PX + _HEADER_PX, self._height - _MARGIN_PX - legend_px
        whole = Box(_MARGIN_PX, top, width, bottom - top - 8)
        down = scene.look.time_down
        box = sheet_box(scene.axis, whole, down)
        viewport = Viewport(box=box, times_s=self._times_s, time_down=down).showing(self._times_s)
        with QPainter(device) as painter:
            canvas = Canvas(painter, exact=True)
            canvas.fill(Box(0, 0, self._width, self._height), theme.paper)
            for y, text, colour, face in (
                (10, self._title, theme.ink, Face(20, bold=True)),
                (35, self._subtitle(viewport), theme.muted, Face(13)),
            ):
                canvas.text(_MARGIN_PX, _MARGIN_PX + y, elided(text, face, width), colour, face)
            paint_sheet(canvas, Frame(scene, viewport))
            legend.paint(canvas, scene, Box(_MARGIN_PX, bottom, width, legend_px))

    def _subtitle(self, viewport: Viewport) -> str:
        date = self._scene.timetable.date
        hours = " to ".join(format_time(round(t), seconds=False) for t in viewport.times_s)
        return f"{self._scene.axis.corridor.name}  ·  {date or 'daily'}  ·  {hours}"


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
