"""Painted pages as the bytes of a file, or on a printer."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import (
    QImage,
    QImageWriter,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtSvg import QSvgGenerator

from trainpath.engine.model import InputError
from trainpath.gui.diagram.paper.setup import PX_PER_INCH
from trainpath.gui.widgets.canvas import Canvas

Paint = Callable[[Canvas], None]

_MM_PER_INCH = 25.4
# Qt escapes markup, but passes on the characters that XML forbids.
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


class Stationery(NamedTuple):
    title: str
    size_mm: tuple[float, float]

    @property
    def size_px(self) -> tuple[int, int]:
        width, height = (round(side * PX_PER_INCH / _MM_PER_INCH) for side in self.size_mm)
        return width, height

    def layout(self) -> QPageLayout:
        paper = QPageSize(QSizeF(*sorted(self.size_mm)), QPageSize.Unit.Millimeter)
        way = QPageLayout.Orientation
        wide = self.size_mm[0] > self.size_mm[1]
        return QPageLayout(paper, way.Landscape if wide else way.Portrait, QMarginsF())


@dataclass(frozen=True, kw_only=True)
class PrintOrder:
    """What was chosen in the system's print dialog, since a QPrinter cannot go to a worker."""

    printer: str
    file: str  # instead of the printer
    size_mm: tuple[float, float]
    pages: tuple[int, ...]  # from 0
    copies: int
    collate: bool
    duplex: QPrinter.DuplexMode
    colours: QPrinter.ColorMode

    @classmethod
    def of(cls, printer: QPrinter, count: int) -> "PrintOrder":
        ranges = printer.pageRanges()
        paper = printer.pageLayout().fullRect(QPageLayout.Unit.Millimeter)
        pages = [k for k in range(count) if ranges.isEmpty() or ranges.contains(k + 1)]
        if not pages:
            raise InputError(f"Nothing was printed: the pages are numbered 1 to {count}.")
        backwards = printer.pageOrder() == QPrinter.PageOrder.LastPageFirst
        return cls(
            printer=printer.printerName(),
            file=printer.outputFileName(),
            size_mm=(paper.width(), paper.height()),
            pages=tuple(sorted(pages, reverse=backwards)),
            copies=printer.copyCount(),
            collate=printer.collateCopies(),
            duplex=printer.duplex(),
            colours=printer.colorMode(),
        )


def png(stationery: Stationery, paint: Paint, ratio: float) -> bytes:
    """Paint one page as a PNG picture, with `ratio` dots to a pixel."""
    image = QImage(QSize(*stationery.size_px) * ratio, QImage.Format.Format_RGB32)
    dots_per_m = round(ratio * PX_PER_INCH / _MM_PER_INCH * 1000)
    image.setDevicePixelRatio(ratio)
    with QPainter(image) as painter:
        paint(Canvas(painter, exact=True))
    image.setDotsPerMeterX(dots_per_m)
    image.setDotsPerMeterY(dots_per_m)
    buffer = _buffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def svg(stationery: Stationery, paint: Paint) -> bytes:
    """Paint one page as an SVG drawing."""
    buffer, generator = _buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(PX_PER_INCH)
    generator.setSize(QSize(*stationery.size_px))
    generator.setViewBox(QRect(0, 0, *stationery.size_px))
    generator.setTitle(stationery.title)
    generator.setDescription("A time-distance diagram")
    with QPainter(generator) as painter:
        paint(Canvas(painter, exact=True))
    return _NOT_XML.sub(b" ", bytes(buffer.data().data()))


def pdf(stationery: Stationery, pages: Iterable[Paint]) -> bytes:
    """Paint pages as a PDF document."""
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setPageLayout(stationery.layout())
    writer.setResolution(PX_PER_INCH)
    writer.setTitle(stationery.title)
    writer.setCreator("trainpath")
    with QPainter(writer) as painter:
        _paint_pages(writer, painter, pages)
    return bytes(buffer.data().data())


def print_pages(stationery: Stationery, pages: Iterable[Paint], order: PrintOrder) -> None:
    """Print pages, scaled to fit the part of its paper that the printer can reach."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    if order.file:
        printer.setOutputFileName(order.file)
    elif order.printer in QPrinterInfo.availablePrinterNames():
        printer.setPrinterName(order.printer)
    else:
        raise InputError(f"There is no printer '{order.printer}'.")
    layout = stationery._replace(size_mm=order.size_mm).layout()
    printer.setPageSize(layout.pageSize())
    printer.setPageOrientation(layout.orientation())
    printer.setPageMargins(printer.pageLayout().minimumMargins())
    printer.setDocName(stationery.title)
    printer.setCopyCount(order.copies)
    printer.setCollateCopies(order.collate)
    printer.setDuplex(order.duplex)
    printer.setColorMode(order.colours)
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError(f"Cannot print to {order.file or order.printer}.")
    try:
        (width, height), room = stationery.size_px, painter.viewport()
        scale = min(room.width() / width, room.height() / height)
        painter.translate((room.width() - scale * width) / 2, (room.height() - scale * height) / 2)
        painter.scale(scale, scale)
        _paint_pages(printer, painter, pages)
    except BaseException:
        printer.abort()
        raise
    finally:
        painter.end()


def _paint_pages(device: QPagedPaintDevice, painter: QPainter, pages: Iterable[Paint]) -> None:
    for number, paint in enumerate(pages):
        if number:
            device.newPage()
        paint(Canvas(painter, exact=True))


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
