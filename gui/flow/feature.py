"""The freight flow's dock."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.docks import BOTTOM, Dock
from trainpath.gui.feature import Entry, Feature, Place

if TYPE_CHECKING:
    from trainpath.gui.flow.panel import FlowPanel
    from trainpath.gui.window import MainWindow

_HEIGHT_PX = 310


class FreightFlow(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.dock = Dock(window, "flow", "Freight flow", self._panel, BOTTOM, _HEIGHT_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Freight &flow", "W"),)}

    def connect(self) -> None:
        self.dock.follow_openness(lambda panel, is_open: panel.switch(is_open))

    def _panel(self) -> "FlowPanel":
        from trainpath.gui.flow.panel import FlowPanel

        return FlowPanel(self.window)
