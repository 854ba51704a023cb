"""The fields that give a train's route."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import InputError, Network
from trainpath.engine.model.routes import Routing, find_route, vias_for
from trainpath.gui.widgets.basics import column, form, link, row
from trainpath.gui.widgets.fields import StationField, StationList


class RouteFields(QWidget):
    edited = Signal()

    def __init__(
        self,
        network: Network,
        route: Sequence[str],
        routing: Callable[[], Routing],
        *more: tuple[str, QWidget],
    ) -> None:
        """`routing` tells of the train as it is chosen now. `more` are further rows of the form."""
        super().__init__()
        self._network, self._routing = network, routing
        self.origin, self.destination = StationField(network), StationField(network)
        self.via = StationList("Add a via")
        self.via.network = network
        self.swap = link("⇅", self._swap)
        self.swap.setAccessibleName("Swap the ends")
        self.swap.setToolTip("Swap the ends")
        ends = ("From", self.origin), ("To", row(self.destination, self.swap))
        self.destination.setAccessibleName("To")
        column(self).addWidget(form(*ends, ("Via", self.via), *more))
        self._show(route)
        for signal in self.origin.textChanged, self.destination.textChanged, self.via.edited:
            signal.connect(self.edited)

    def route(self) -> tuple[str, ...]:
        """Between two stations of the route first shown, it keeps to that unless vias change."""
        start, end, given = self.origin.station(), self.destination.station(), self._given
        vias = tuple(station for station, _ in self.via.values())
        if vias == self._vias and start in given and end in given:
            first, last = given.index(start), len(given) - 1 - given[::-1].index(end)
            return given[first : last + 1] if first <= last else given[last : first + 1][::-1]
        return find_route(self._network, (start, *vias, end), self._routing())

    def _show(self, route: Sequence[str]) -> None:
        self._given, self._vias = tuple(route), vias_for(self._network, route, self._routing())
        self.origin.set_station(route[0])
        self.destination.set_station(route[-1])
        self.via.set_values([(station, "") for station in self._vias])

    def _swap(self) -> None:
        with suppress(InputError):
            self._show(self.route()[::-1])
