"""The stability of advice in the window."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell

if TYPE_CHECKING:
    from trainpath.gui.features.stability.panel import StabilityPanel

_HEIGHT_PX = 420


class AdviceStability(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "stability", "Stability of advice", self._panel, BOTTOM, _HEIGHT_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Sta&bility of advice"),)}

    def go_back(self) -> bool:
        return self.dock.is_open and self.dock.content.stop()

    def _panel(self) -> "StabilityPanel":
        from trainpath.gui.features.stability.panel import StabilityPanel

        return StabilityPanel(self.shell.state, self.shell.pool.studies, self.shell.saver)
