"""The other scenario's trains, dashed. Those that are alike would only be hidden."""

from collections.abc import Iterable
from dataclasses import replace

from trainpath.engine.model import Train
from trainpath.gui.diagram.scene import Frame, Layer, Scene
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.widgets.canvas import Canvas


class Dashes:
    def __init__(
        self,
        name: str,
        trains: Iterable[Train],
        chosen: str | None = None,
        earlier: "Dashes | None" = None,
    ) -> None:
        self._trains, self._chosen = list(trains), chosen
        self._traces: Traces | None = None
        self._earlier: Traces | None = (earlier._traces or earlier._earlier) if earlier else None
        self._name = name

    @property
    def layer(self) -> Layer:
        return Layer(under=self._paint, dashed=self._name)

    def _paint(self, canvas: Canvas, frame: Frame) -> None:
        theme, lines = frame.scene.theme, self._traced(frame.scene).in_view(frame.viewport)
        chosen = lines.of([self._chosen or ""])
        ink = theme.faded(theme.muted, max(0.6, frame.scene.strength))
        canvas.stroke(lines.xy[~chosen], ink, 1, dashed=True)
        canvas.stroke(lines.xy[chosen], theme.ink, 2, dashed=True)

    def _traced(self, scene: Scene) -> Traces:
        if self._traces is None or self._traces.axis is not scene.axis:
            # All have one ink, but each needs a category that the timetable knows.
            usual = scene.timetable.categories[0]
            ids = {train.category for train in self._trains}
            blank = replace(scene.timetable, categories=tuple(replace(usual, id=i) for i in ids))
            self._traces, self._earlier = (
                Traces(blank, scene.axis, self._trains, self._earlier),
                None,
            )
        return self._traces
