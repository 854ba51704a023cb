"""Capacity in the window: the heat map with its panel, and the count of further paths."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.shell import Entry, Feature, Place, Shell
from trainpath.gui.shell.docks import RIGHT, Dock

if TYPE_CHECKING:
    from trainpath.gui.features.capacity.occupancy import OccupancyPanel
    from trainpath.gui.features.capacity.spare import SparePanel

_WIDTH_PX = 340


class Capacity(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.occupancy = Dock(shell, "capacity", "Capacity", self._occupancy, RIGHT, _WIDTH_PX)
        self.spare = Dock(shell, "more_paths", "More paths", self._spare, RIGHT, _WIDTH_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {
            Place.STUDIES: (
                self.occupancy.action("Ca&pacity heat map", "K"),
                self.spare.action("How many &more paths", "Shift+K"),
            )
        }

    def grips(self) -> Sequence[Tool]:
        return (_CellHover(self),)

    def connect(self) -> None:
        self.occupancy.follow_openness(lambda panel, is_open: panel.switch(is_open))
        self.spare.follow_openness(lambda panel, is_open: panel.switch(is_open))

    def go_back(self) -> bool:
        return self.spare.is_open and self.spare.content.go_back()

    def _occupancy(self) -> "OccupancyPanel":
        from trainpath.gui.features.capacity.occupancy import OccupancyPanel

        panel = OccupancyPanel(self.shell.state, self.shell.pool.analyses, self.shell.settings)
        panel.switch(True)
        return panel

    def _spare(self) -> "SparePanel":
        from trainpath.gui.features.capacity.spare import SparePanel

        return SparePanel(self.shell.state, self.shell.pool.studies)


class _CellHover(Tool):
    """Tells a cell's figures, after those of any train under the pointer."""

    def __init__(self, feature: Capacity) -> None:
        self._feature = feature

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        dock, selecting = self._feature.occupancy, self._feature.shell.tool_name == "select"
        heat = dock.content.heat if dock.is_open and selecting else None
        if heat is None or not (text := heat.describe(frame, x, y)):
            return None
        if train := self._feature.shell.view.tool.hover(frame, x, y):
            return replace(train, text=f"{train.text}\n{text}")
        return Pointer(x=x, y=y, text=text)
