"""The request for a new path, typed or filled in by a drag."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit

from trainpath.engine.model import (
    DAY_S,
    InputError,
    Network,
    Request,
    Stop,
    format_time,
    parse_time,
    parse_window,
)
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.fields import (
    Choice,
    SearchFields,
    StationField,
    StationList,
    number_in,
    number_text,
)
from trainpath.gui.panels.page import FormPage
from trainpath.gui.panels.widgets import Fold, form, label
from trainpath.gui.planner import Planner, Search


def clock(time_s: int) -> str:
    return format_time(time_s, seconds=bool(time_s % 60))


class RequestForm(FormPage):
    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__("New path", "Find path", self._find)
        self._state, self._planner = state, planner
        self.origin, self.destination = StationField(Network()), StationField(Network())
        self._corridor_ends = "", ""
        self.timed = Choice(["departure", "arrival"])
        self.hours = QLineEdit(placeholderText="09:00-11:00")
        self.wanted = QLineEdit(placeholderText="any time in the window")
        self.category = Choice()
        self.via = StationList("Add a station", dwells=False)
        self.stops = StationList("Add a stop and its minutes", dwells=True)
        self.name = QLineEdit(placeholderText="the next free “Extra N”")
        self.mass, self.length, self.top_speed = QLineEdit(), QLineEdit(), QLineEdit()
        self.supplement = QLineEdit()
        self.search = SearchFields()
        self.route_fold = Fold("Via and stops", form(("Via", self.via), ("Stops", self.stops)))
        self.train_fold = Fold(
            "Train and method",
            form(
                ("Name", self.name),
                ("Mass, t", self.mass),
                ("Length, m", self.length),
                ("Top, km/h", self.top_speed),
                ("Margin, %", self.supplement),
                ("Method", self.search.method),
            ),
        )
        self.lay_out(
            label("Drag from one station to another in the diagram, or type it here.", "muted"),
            form(
                ("From", self.origin),
                ("To", self.destination),
                ("Window for", self.timed),
                ("Window", self.hours),
                ("Wanted", self.wanted),
                ("Type", self.category),
            ),
            self.search.may_yield,
            self.route_fold,
            self.train_fold,
        )
        self.setFocusProxy(self.origin)
        self.via.submitted.connect(self.submit)
        self.stops.submitted.connect(self.submit)
        self.category.currentTextChanged.connect(self._hint_at_stock)
        state.document.opened.connect(self._opened)
        state.corridor_changed.connect(self._follow_corridor)
        planner.applied.connect(self._applied)

    def request(self) -> Request:
        origin, destination = self.origin.station(), self.destination.station()
        if not self.hours.text().strip() and not self.wanted.text().strip():
            raise InputError("Give a window, such as 09:00-11:00.")
        earliest_s, latest_s = parse_window(self.hours.text().strip() or self.wanted.text())
        wanted_s = parse_time(self.wanted.text()) if self.wanted.text().strip() else None
        if wanted_s is not None and wanted_s < earliest_s and wanted_s + DAY_S <= latest_s:
            wanted_s += DAY_S
        bare = Request(
            origin=origin,
            destination=destination,
            earliest_s=earliest_s,
            latest_s=latest_s,
            wanted_s=wanted_s,
            timed="arrival" if self.timed.currentIndex() else "departure",
            via=tuple(stop.station for stop in self.via.stops()),
            stops=self.stops.stops(),
        )
        return self.with_train(bare)

    def with_train(self, request: Request) -> Request:
        """The request, for the sort of train that the form describes."""
        supplement = number_in(self.supplement, "The margin")
        return replace(
            request,
            category=self.category.currentText(),
            name=self.name.text().strip(),
            mass_t=number_in(self.mass, "The mass"),
            length_m=number_in(self.length, "The length"),
            top_speed_kmh=number_in(self.top_speed, "The top speed"),
            supplement_percent=request.supplement_percent if supplement is None else supplement,
        )

    def fill(self, request: Request) -> None:
        self.origin.set_station(request.origin)
        self.destination.set_station(request.destination)
        self.timed.setCurrentText(request.timed)
        self.hours.setText(f"{clock(request.earliest_s)} – {clock(request.latest_s)}")
        self.wanted.setText("" if request.wanted_s is None else clock(request.wanted_s))
        self.category.setCurrentText(request.category)
        self.via.set_stops([Stop(station=station) for station in request.via])
        self.stops.set_stops(request.stops)
        self.name.setText(request.name)
        self.mass.setText(number_text(request.mass_t))
        self.length.setText(number_text(request.length_m))
        self.top_speed.setText(number_text(request.top_speed_kmh))
        self.supplement.setText(number_text(request.supplement_percent))
        self.route_fold.unfold(bool(request.via or request.stops))
        self.complain("")

    def take(self, dragged: Request) -> None:
        self.fill(dragged)
        self._planner.start(dragged, self.search.options())

    def _find(self) -> None:
        self._planner.start(self.request(), self.search.options())
        if search := self._planner.search:
            self._state.reveal_run(search.draft)

    def _opened(self) -> None:
        timetable, corridor = self._state.document.timetable, self._state.corridor
        for field in self.origin, self.destination:
            field.set_network(timetable.network)
        self.via.network = self.stops.network = timetable.network
        self.category.clear()
        self.category.addItems(list(timetable.category_by_id))
        ends = (corridor.stations[0], corridor.stations[-1]) if corridor else ("", "")
        usual = Request(origin=ends[0], destination=ends[1], earliest_s=32400, latest_s=39600)
        self.fill(timetable.requests[0] if timetable.requests else usual)

    def _follow_corridor(self) -> None:
        """Ends that were only the last corridor's become this one's."""
        if corridor := self._state.corridor:
            ends = corridor.stations[0], corridor.stations[-1]
            typed = self.origin.chosen_id, self.destination.chosen_id
            if typed == self._corridor_ends and self._planner.search is None:
                self.origin.set_station(ends[0])
                self.destination.set_station(ends[1])
            self._corridor_ends = ends

    def _applied(self, search: Search) -> None:
        # The name is taken now.
        if isinstance(search.question, Request):
            self.name.clear()

    def _hint_at_stock(self, category_id: str) -> None:
        timetable = self._state.document.timetable
        if category := timetable.category_by_id.get(category_id):
            stock = timetable.stock_by_id[category.stock]
            self.mass.setPlaceholderText(number_text(stock.mass_t))
            self.length.setPlaceholderText(number_text(stock.length_m))
            self.top_speed.setPlaceholderText(number_text(stock.top_speed_kmh))
