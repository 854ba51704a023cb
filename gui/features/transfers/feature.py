"""The dock for transfers."""

from typing import TYPE_CHECKING

from trainpath.gui.shell.studies import StudyFeature

if TYPE_CHECKING:
    from trainpath.gui.features.transfers.panel import TransfersPanel


class Transfers(StudyFeature["TransfersPanel"]):
    name, title, entry = "transfers", "Transfers", ("&Transfers", "Y")

    def build(self) -> "TransfersPanel":
        from trainpath.gui.features.transfers.panel import TransfersPanel

        return TransfersPanel(self.shell)
