"""A transparent image of a layer, for as long as what it shows stays the same."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPainter

from trainpath.gui.widgets.canvas import Canvas


class Film:
    """Keeps a layer's pixels, so that while one train is edited the others are drawn only once."""

    def __init__(self) -> None:
        self._shows: object = None
        self._image = QImage()

    def paint(self, canvas: Canvas, shows: object, draw: Callable[[Canvas], None]) -> None:
        device = canvas.painter.device()
        size = QSize(device.width(), device.height())
        if self._shows != (shows := (shows, size, canvas.ratio)):
            self._shows = shows
            if self._image.size() != size:
                self._image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(canvas.ratio)
            self._image.fill(0)
            with QPainter(self._image) as painter:
                draw(Canvas(painter))
        canvas.painter.drawImage(0, 0, self._image)
