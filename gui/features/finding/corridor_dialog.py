"""Choosing a corridor by clicking its stations on the schematic, or by typing them."""

from contextlib import suppress
from itertools import pairwise

from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Corridor, InputError
from trainpath.gui.diagram.corridors import through
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.finding.placing import place_stations
from trainpath.gui.features.finding.schematic import Schematic
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.widgets.basics import form, label, link, side_by_side, stack
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import StationField, StationList

_HELP = (
    "Click the two ends, or several stations in order to go by way of them. "
    "A second click takes one out. Scroll to zoom, drag to pan."
)


class CorridorDialog(Question):
    def __init__(self, parent: QWidget, state: DiagramState, lane: Lane) -> None:
        network = self._network = state.document.timetable.network
        body = QWidget()
        super().__init__(
            parent, "Choose a corridor", "Show", lambda: state.show_corridor(self._corridor()), body
        )
        self.schematic = Schematic(network, state.theme)
        self.origin, self.destination = StationField(network), StationField(network)
        self.via = StationList("Add a station")
        self.via.network = network
        self.summary = label()
        fields = QWidget()
        fields.setFixedWidth(290)
        route = form(("From", self.origin), ("To", self.destination), ("Via", self.via))
        again = link("Start again", lambda: self._fill([]))
        stack(fields, label(_HELP, "muted"), route, self.summary, again).addStretch()
        side_by_side(body, (0, 0, 0, 0), (self.schematic, 1), (fields, 0)).setSpacing(14)
        self.error.hide()
        self.resize(min(1100, parent.width() - 80), min(760, parent.height() - 40))
        self.origin.setFocus()
        for signal in self.origin.textChanged, self.destination.textChanged, self.via.edited:
            signal.connect(self._follow)
        self.schematic.clicked.connect(self._clicked)
        state.document.changed.connect(self.reject)
        job = lane.submit(Job(place_stations, (network,), done=self.schematic.show_points))
        self.finished.connect(lambda: lane.cancel(job))

    def _corridor(self) -> Corridor:
        via = [station for station, _ in self.via.values()]
        return through(self._network, [self.origin.station(), *via, self.destination.station()])

    def _named(self) -> list[str]:
        """Leaving out what is not yet the name of a station."""
        stations = []
        for field in self.origin, *(entry[1] for entry in self.via.entries), self.destination:
            with suppress(InputError):
                stations.append(field.station())
        return stations

    def _follow(self) -> None:
        named, route, text = self._named(), tuple[str, ...](), ""
        try:
            if len(named) > 1:
                route = through(self._network, named).stations
                km = sum(self._network.section(*pair).length_km for pair in pairwise(route))
                text = f"{len(route)} stations, {km:,.1f} km"
        except InputError as error:
            text = str(error)
        self.error.hide()
        self.summary.setText(text)
        self.schematic.show_route(route, named)

    def _clicked(self, station: str) -> None:
        """It becomes the far end, or goes wherever the line need not turn back for it."""
        named = self._named()
        if station in named:
            self._fill([other for other in named if other != station])
            return
        for k in range(len(named), -1, -1):
            with suppress(InputError):
                through(self._network, stations := [*named[:k], station, *named[k:]])
                self._fill(stations)
                return
        self._fill([*named, station])

    def _fill(self, stations: list[str]) -> None:
        self.origin.set_station(stations[0] if stations else "")
        self.destination.set_station(stations[-1] if len(stations) > 1 else "")
        self.via.set_values([(station, "") for station in stations[1:-1]])
        self._follow()
