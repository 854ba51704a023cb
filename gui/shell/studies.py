"""A study in the window: a dock with one panel, and its entry in the Studies menu."""

from collections.abc import Mapping, Sequence
from typing import Generic, TypeVar

from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell
from trainpath.gui.shell.study_panels import StudyPanel

Panel = TypeVar("Panel", bound=StudyPanel)


class StudyFeature(Feature, Generic[Panel]):
    name: str
    title: str
    entry: tuple[str, ...]  # its text in the menu, and any keys
    area, size_px = BOTTOM, 310

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, self.name, self.title, self.build, self.area, self.size_px)

    def build(self) -> Panel:
        """Import the panel only here, so that the window opens without the study's libraries."""
        raise NotImplementedError

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action(*self.entry),)}

    def connect(self) -> None:
        self.dock.follow_openness(lambda panel, is_open: panel.switch(is_open))

    def go_back(self) -> bool:
        return self.dock.is_open and self.dock.content.go_back()
