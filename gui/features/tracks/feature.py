"""Station tracks in the window."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.shell import Entry, Feature, Place, Shell
from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.widgets.basics import literal

if TYPE_CHECKING:
    from trainpath.gui.features.tracks.panel import TracksPanel


class Tracks(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "station_tracks", "Station tracks", self._build, BOTTOM, 230)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.PANELS: (self.dock.action("Station trac&ks", "G"),)}

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        axis, (_, place) = frame.scene.axis, frame.viewport.from_px(x, y)
        station = axis.stations[int(abs(axis.places - place).argmin())]
        menu.addAction(literal(f"Tracks at {station.name}"), lambda: self.show(station.id))

    def show(self, station_id: str) -> None:
        self.dock.content.occupation.show_station(station_id)
        self.dock.open()

    def _build(self) -> "TracksPanel":
        from trainpath.gui.features.tracks.panel import TracksPanel

        return TracksPanel(self.shell.state, self.shell.view)
