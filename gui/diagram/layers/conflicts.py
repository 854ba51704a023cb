"""Conflicts, as red areas under the lines. Inherited ones are paler."""

from PySide6.QtGui import QColor, QPainter, QPen

from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.widgets.canvas import Canvas, translucent

STRENGTH, INHERITED_STRENGTH = 0.42, 0.17


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the timetable's conflicts."""
    scene = frame.scene
    for areas, strength in (scene.inherited, INHERITED_STRENGTH), (scene.conflicts, STRENGTH):
        colour = QColor(scene.theme.faded(scene.theme.conflict, strength))
        for corners in areas.in_view(frame.viewport):
            canvas.polygon(corners, colour)


def paint_live(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw a preview's conflicts, and outline the one that is chosen in the list."""
    theme = frame.scene.theme
    if overlay.conflicts is not None:
        # The trains are already on the cached sheet; blending keeps them on top.
        modes = QPainter.CompositionMode
        blend = modes.CompositionMode_Lighten if theme.dark else modes.CompositionMode_Darken
        canvas.painter.setCompositionMode(blend)
        for corners in overlay.conflicts.in_view(frame.viewport):
            canvas.polygon(corners, QColor(theme.faded(theme.conflict, STRENGTH)))
        canvas.painter.setCompositionMode(modes.CompositionMode_SourceOver)
    if overlay.focus is not None:
        edge = QPen(QColor(theme.conflict), 2)
        for corners in overlay.focus.in_view(frame.viewport):
            canvas.polygon(corners, translucent(theme.conflict, 0.08), edge)
