"""The freight flow's dock."""

from typing import TYPE_CHECKING

from trainpath.gui.shell.studies import StudyFeature

if TYPE_CHECKING:
    from trainpath.gui.features.flow.panel import FlowPanel


class FreightFlow(StudyFeature["FlowPanel"]):
    name, title, entry = "flow", "Freight flow", ("Freight &flow", "W")

    def build(self) -> "FlowPanel":
        from trainpath.gui.features.flow.panel import FlowPanel

        return FlowPanel(self.shell)
