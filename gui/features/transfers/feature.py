"""The dock for transfers."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell

if TYPE_CHECKING:
    from trainpath.gui.features.transfers.panel import TransfersPanel

_HEIGHT_PX = 310


class Transfers(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "transfers", "Transfers", self._panel, BOTTOM, _HEIGHT_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("&Transfers", "Y"),)}

    def connect(self) -> None:
        self.dock.follow_openness(lambda panel, is_open: panel.switch(is_open))

    def go_back(self) -> bool:
        return self.dock.is_open and self.dock.content.freedom.stop()

    def _panel(self) -> "TransfersPanel":
        from trainpath.gui.features.transfers.panel import TransfersPanel

        return TransfersPanel(self.shell)
