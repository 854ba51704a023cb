"""Plans of matched sections and stations, to be looked at."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPen, QPolygonF

from trainpath.engine.formats.maps.globe import headings
from trainpath.engine.formats.maps.graph import TrackSpot

_PX, _COLUMNS, _CAPTION_PX = 480, 4, 38
_COLOURS = {"running": "#555", "crossover": "#d08000", "siding": "#20a060"}


def draw(path, drawing, graph, stations, plans):
    """`stations` has each name's point. A plan is its caption, centre, width in m and routes."""
    application = QGuiApplication.instance() or QGuiApplication(["", "-platform", "offscreen"])
    rows = -(-len(plans) // _COLUMNS)
    image = QImage(_COLUMNS * _PX, rows * (_PX + _CAPTION_PX), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(application.font())
    for k, plan in enumerate(plans):
        painter.save()
        painter.translate(k % _COLUMNS * _PX, k // _COLUMNS * (_PX + _CAPTION_PX))
        _plan(painter, drawing, graph, stations, *plan)
        painter.restore()
    painter.end()
    image.save(str(path))


def _plan(painter, drawing, graph, stations, caption, centre, width_m, routes):
    east = headings(np.cross([0.0, 0.0, 1.0], centre))
    axes = np.array([east, -np.cross(headings(centre), east)]).T * _PX / width_m

    def placed(points):
        return [QPointF(x, y) for x, y in (np.array(points) - centre) @ axes + _PX / 2]

    painter.drawText(QRectF(4, 0, _PX - 8, _CAPTION_PX), Qt.TextFlag.TextWordWrap, caption)
    painter.translate(0, _CAPTION_PX)
    painter.drawRect(0, 0, _PX, _PX)
    painter.setClipRect(0, 0, _PX, _PX)
    for route, colour in zip(routes, ("#80ff3030", "#803070ff"), strict=False):
        spots = (TrackSpot(arc, m) for arc, a, b in route.parts for m in np.linspace(a, b, 60))
        painter.setPen(QPen(QColor(colour), 4))
        painter.drawPolyline(QPolygonF(placed([graph.place(spot)[0] for spot in spots])))
    for segment in graph.segments.around(centre, width_m):
        track = drawing.tracks[drawing.lines[segment]]
        colour = "#b080e0" if track.urban else _COLOURS.get(track.use, "#ccc")
        painter.setPen(QPen(QColor(colour), 1))
        painter.drawLine(*placed(drawing.points[segment : segment + 2]))
    painter.setPen(QColor("#0030a0"))
    for name, point in stations.items():
        if np.linalg.norm(point - centre) < width_m:
            painter.drawEllipse(at := placed([point])[0], 3, 3)
            painter.drawText(at + QPointF(5, -4), name)
