"""The dock for the stability of advice."""

from typing import TYPE_CHECKING

from trainpath.gui.shell.studies import StudyFeature

if TYPE_CHECKING:
    from trainpath.gui.features.stability.panel import StabilityPanel


class AdviceStability(StudyFeature["StabilityPanel"]):
    name, title, entry = "stability", "Stability of advice", ("Sta&bility of advice",)
    size_px = 420

    def build(self) -> "StabilityPanel":
        from trainpath.gui.features.stability.panel import StabilityPanel

        return StabilityPanel(self.shell)
