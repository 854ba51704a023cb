"""The corridor chooser of the tool bar and the legend under the diagram."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Corridor
from trainpath.gui.diagram import legend
from trainpath.gui.diagram.scene import Outlook, Scene
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import literal_tip
from trainpath.gui.widgets.canvas import Canvas, Face, text_width
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.geometry import Box

_MARGIN_PX = 14
_TITLE_PX, _TITLE = 200, Face(12, bold=True)


class CorridorChooser(Choice):
    other_wanted = Signal()

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self._listed: tuple[list[Corridor], Corridor | None] | None = None
        self.setAccessibleName("Corridor")
        self.setMinimumContentsLength(30)
        self.activated.connect(self._chosen)
        state.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        corridors, shown = self._state.corridors, self._state.corridor
        if self._listed == (corridors, shown):
            return
        self._listed = corridors, shown
        self.clear()
        self.setEnabled(shown is not None)
        self.setToolTip(literal_tip(shown.name) if shown else "")
        if shown is not None:
            self.addItems([*(corridor.name for corridor in corridors), "Another corridor…"])
            self.setCurrentIndex(corridors.index(shown))

    def _chosen(self, index: int) -> None:
        corridors = self._state.corridors
        if index < len(corridors):
            self._state.show_corridor(corridors[index])
        else:
            self._listed = None
            self._refresh()
            self.other_wanted.emit()


class LegendBar(QWidget):
    """Shows the legend; while dispatching, also which forecast or response is on show."""

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self._scene: Scene | None = None
        self._outlook: Outlook | None = None
        self.setFixedHeight(legend.ROW_PX + 4)
        state.changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            canvas = Canvas(painter)
            canvas.fill(Box(0, 0, self.width(), self.height()), self._state.theme.paper)
            if self._scene is not None:
                box = Box(_MARGIN_PX, 0, self._room_px, self.height())
                legend.paint(canvas, self._scene, box)
            if (outlook := self._outlook) is not None:
                theme, width = self._state.theme, text_width(outlook.title, _TITLE) + 16
                chip = Box(self.width() - 12 - width, 0, width, legend.ROW_PX)
                canvas.fill(chip, theme.accent if outlook.acts else theme.ink)
                canvas.text(chip.left + 8, chip.height / 2, outlook.title, theme.paper, _TITLE)

    @property
    def _room_px(self) -> int:
        titled = self._scene is not None and self._scene.dispatching
        return self.width() - 2 * _MARGIN_PX - _TITLE_PX * titled

    def _refresh(self) -> None:
        preview = self._state.proposal
        outlook = preview.outlook if preview and preview.trains else None
        if outlook is not self._outlook:
            self._outlook = outlook
            self.update()
        if (scene := self._state.scene()) != self._scene or scene is None:
            self._scene = scene
            self._fit()
            self.update()

    def _fit(self) -> None:
        rows_px = legend.height_px(self._scene, self._room_px) if self._scene else 0
        self.setFixedHeight(min(max(rows_px, legend.ROW_PX), 3 * legend.ROW_PX) + 4)
