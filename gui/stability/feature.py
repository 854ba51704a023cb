"""The stability of advice in the window."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.docks import BOTTOM, Dock
from trainpath.gui.feature import Entry, Feature, Place

if TYPE_CHECKING:
    from trainpath.gui.stability.panel import StabilityPanel
    from trainpath.gui.window import MainWindow

_HEIGHT_PX = 420


class AdviceStability(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.dock = Dock(
            window, "stability", "Stability of advice", self._panel, BOTTOM, _HEIGHT_PX
        )

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Sta&bility of advice"),)}

    def go_back(self) -> bool:
        return self.dock.is_open and self.dock.content.stop()

    def _panel(self) -> "StabilityPanel":
        from trainpath.gui.stability.panel import StabilityPanel

        return StabilityPanel(self.window.state, self.window.pool.studies, self.window.saver)
