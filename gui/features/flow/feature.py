"""The freight flow's dock."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell

if TYPE_CHECKING:
    from trainpath.gui.features.flow.panel import FlowPanel

_HEIGHT_PX = 310


class FreightFlow(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "flow", "Freight flow", self._panel, BOTTOM, _HEIGHT_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Freight &flow", "W"),)}

    def connect(self) -> None:
        self.dock.follow_openness(lambda panel, is_open: panel.switch(is_open))

    def _panel(self) -> "FlowPanel":
        from trainpath.gui.features.flow.panel import FlowPanel

        return FlowPanel(self.shell)
