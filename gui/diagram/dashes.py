"""The other scenario's trains, dashed. Those that are alike would only be hidden."""

from collections.abc import Sequence
from dataclasses import replace

from trainpath.engine.model import Train
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.scene import Frame, Layer, Scene
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.widgets.canvas import Canvas


def dashed_layer(
    name: str, trains: Sequence[Train], traced: Derived[Traces], chosen: str | None = None
) -> Layer:
    """Draw another scenario's trains under the timetable's. `traced` may be an earlier layer's."""

    def trace(scene: Scene) -> Traces:
        # All have one ink, but each needs a category that the timetable knows.
        usual, ids = scene.timetable.categories[0], {train.category for train in trains}
        blank = replace(scene.timetable, categories=tuple(replace(usual, id=i) for i in ids))
        return Traces(blank, scene.axis, trains, traced.last)

    def paint(canvas: Canvas, frame: Frame) -> None:
        scene, theme = frame.scene, frame.scene.theme
        lines = traced.get(lambda: trace(scene), scene.axis, trains).in_view(frame.viewport)
        own = lines.of([chosen or ""])
        ink = theme.faded(theme.muted, max(0.6, scene.strength))
        canvas.stroke(lines.xy[~own], ink, 1, dashed=True)
        canvas.stroke(lines.xy[own], theme.ink, 2, dashed=True)

    return Layer(under=paint, dashed=name)
