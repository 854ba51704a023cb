"""The still layers, kept as an image. Panning slides that image and paints only what is new."""

import math

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from trainpath.gui.diagram.film import Film
from trainpath.gui.diagram.layers import paint_layers, paint_sheet, rulers
from trainpath.gui.diagram.scene import Frame, Uncovered
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Box

# So much is painted ahead of a pan: room for train numbers, yet quick to paint.
_AHEAD_PX = 112


class SheetImage:
    """The cached sheet. Rectangles are in device pixels, as in the last frame painted whole."""

    def __init__(self) -> None:
        self._whole: Frame | None = None
        self._image = QImage()
        self._ratio = 1.0
        self._film = Film()
        self._slid = QImage()
        self._corner = QPoint()  # where the slid image begins
        self._painted = QRect()  # the part of it that holds the diagram
        self._numbers: dict[int, QPoint] = {}  # where each train's number is

    def paint(
        self, painter: QPainter, frame: Frame, size: QSize, ratio: float, *, panning: bool
    ) -> None:
        whole = self._whole if (self._image.size(), self._ratio) == (size * ratio, ratio) else None
        if whole is not frame and whole is not None and panning and _slides(whole, frame):
            self._slide(painter, whole, frame, size)
            return
        if whole is not frame:
            self._paint_whole(frame, size, ratio)
        painter.drawImage(0, 0, self._image)

    def _paint_whole(self, frame: Frame, size: QSize, ratio: float) -> None:
        self._slid = QImage()
        if self._image.size() != size * ratio:
            self._image = QImage(size * ratio, QImage.Format.Format_RGB32)
        frame.film = self._film if frame.scene.selected else None
        self._whole, self._ratio = frame, ratio
        self._image.setDevicePixelRatio(ratio)
        self._image.fill(QColor(frame.scene.theme.paper))
        with QPainter(self._image) as painter:
            paint_sheet(Canvas(painter), frame)
        frame.film = None
        self._slid, self._corner, self._painted = self._image, QPoint(), self._inside(frame)
        self._numbers = {}
        self._note_numbers(frame, QPoint())

    def _inside(self, frame: Frame) -> QRect:
        """The sheet without its border."""
        box = frame.viewport.box
        inner = box.left + 1, box.top + 1, box.width - 1, box.height - 1
        return QRect(*(math.ceil(side * self._ratio) for side in inner))

    def _slide(self, painter: QPainter, whole: Frame, frame: Frame, size: QSize) -> None:
        ratio, box, inside = self._ratio, frame.viewport.box, self._inside(frame)
        x, y = whole.viewport.to_px(frame.viewport.times_s[0], frame.viewport.places[0])
        needed = inside.translated(round((x - box.left) * ratio), round((y - box.top) * ratio))
        if not self._painted.contains(needed):
            self._extend(whole, needed)
        for margin in _outside(QRect(QPoint(), size), QRectF(*box).toRect().adjusted(2, 2, 0, 0)):
            painter.fillRect(margin, QColor(frame.scene.theme.paper))
        source = QRectF(needed.translated(-self._corner))
        painter.drawImage(QPointF(inside.topLeft()) / ratio, self._slid, source)
        rulers.paint(Canvas(painter), frame)

    def _extend(self, whole: Frame, needed: QRect) -> None:
        old, ahead = self._painted, round(_AHEAD_PX * self._ratio)
        left, right = _reach(old.left(), old.right(), needed.left(), needed.right(), ahead)
        top, bottom = _reach(old.top(), old.bottom(), needed.top(), needed.bottom(), ahead)
        new = QRect(QPoint(left, top), QPoint(right, bottom))
        # A copy reaches past the old image where it must; those parts are painted over.
        image = self._slid.copy(new.translated(-self._corner))
        self._numbers = {train: at for train, at in self._numbers.items() if needed.contains(at)}
        with QPainter(image) as painter:
            for part in _outside(new, old):
                painter.resetTransform()
                painter.translate(QPointF(part.topLeft() - new.topLeft()) / self._ratio)
                self._paint_uncovered(painter, whole, part)
        self._slid, self._corner, self._painted = image, new.topLeft(), new

    def _paint_uncovered(self, painter: QPainter, whole: Frame, part: QRect) -> None:
        left, top, width, height = (
            side / self._ratio for side in (part.x(), part.y(), part.width(), part.height())
        )
        start = whole.viewport.from_px(left, top)
        end = whole.viewport.from_px(left + width, top + height)
        viewport = Viewport(
            box=Box(0, 0, width, height),
            times_s=(start[0], end[0]),
            places=(start[1], end[1]),
            time_down=whole.viewport.time_down,
        )
        share = width * height / (whole.viewport.box.width * whole.viewport.box.height)
        frame = Frame(whole.scene, viewport, Uncovered(whole, share, frozenset(self._numbers)))
        canvas = Canvas(painter)
        canvas.fill(viewport.box, whole.scene.theme.paper)
        paint_layers(canvas, frame)
        self._note_numbers(frame, part.topLeft())

    def _note_numbers(self, frame: Frame, corner: QPoint) -> None:
        for train, (x, y) in frame.numbers.items():
            self._numbers[train] = corner + QPoint(round(x * self._ratio), round(y * self._ratio))


def _slides(one: Frame, other: Frame) -> bool:
    a, b = one.viewport, other.viewport
    same = (one.scene, a.box, a.time_down) == (other.scene, b.box, b.time_down)
    scales = (a.px_per_s, b.px_per_s), (a.px_per_place, b.px_per_place)
    return same and all(math.isclose(*pair, rel_tol=1e-6) for pair in scales)


def _outside(outer: QRect, inner: QRect) -> list[QRect]:
    """The rest of a rectangle, in up to four pieces."""
    kept = outer & inner
    if kept.isEmpty():
        return [outer]
    left, right = kept.x() - outer.x(), outer.right() - kept.right()
    above, below = kept.y() - outer.y(), outer.bottom() - kept.bottom()
    pieces = (
        QRect(outer.x(), outer.y(), left, outer.height()),
        QRect(kept.right() + 1, outer.y(), right, outer.height()),
        QRect(kept.x(), outer.y(), kept.width(), above),
        QRect(kept.x(), kept.bottom() + 1, kept.width(), below),
    )
    return [piece for piece in pieces if not piece.isEmpty()]


def _reach(low: int, high: int, needed_low: int, needed_high: int, ahead: int) -> tuple[int, int]:
    """What to keep painted along one axis."""
    if needed_low < low:
        return needed_low - ahead, needed_high
    if needed_high > high:
        return needed_low, needed_high + ahead
    return low, high
