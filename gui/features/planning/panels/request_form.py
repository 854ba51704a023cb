"""The request for a new path, typed or filled in by a drag."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QScrollArea

from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.asking import spelt_out
from trainpath.engine.model import (
    DAY_S,
    InputError,
    Network,
    Pin,
    Request,
    Stop,
    Train,
    parse_time,
    parse_window,
)
from trainpath.engine.model.routes import require_open, routing_for
from trainpath.gui.diagram.corridors import vias_along
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning.panels.train_fields import TrainFields
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import pin_time_s, with_pin
from trainpath.gui.features.planning.search import Search
from trainpath.gui.widgets.basics import Fold, form, label
from trainpath.gui.widgets.fields import (
    Choice,
    SearchFields,
    StationField,
    StationList,
    number_in,
    number_text,
)
from trainpath.gui.widgets.page import FormPage
from trainpath.gui.wording import clock

# A dragged train may leave this long before or after the time pressed.
LEEWAY_S = 3600


class RequestForm(FormPage):
    edited = Signal()

    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__("Plan a path", "Find path", self._find)
        self._state, self._planner = state, planner
        self.origin, self.destination = StationField(Network()), StationField(Network())
        self._corridor_ends = "", ""
        self.timed = Choice(["departure", "arrival"])
        self.hours = QLineEdit(placeholderText="09:00-11:00")
        self.wanted = QLineEdit(placeholderText="any time in the window")
        self.train = train = TrainFields(state.document, self)
        self.via = StationList("Add a station")
        self.stops = StationList("Add a stop and its minutes", "usual")
        self.pins = StationList("Add a station and its time", "HH:MM")
        self.name = QLineEdit(placeholderText="the next free “Extra N”")
        self.search = SearchFields()
        self.route_fold = Fold(
            "Via, stops and pins",
            form(("Via", self.via), ("Stops", self.stops), ("Pins", self.pins)),
        )
        self.train_fold = Fold(
            "Train and method",
            form(
                ("Name", self.name),
                ("Stock", train.stock),
                ("Mass, t", train.mass),
                ("Length, m", train.length),
                ("Top, km/h", train.top_speed),
                ("Margin, %", train.supplement),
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
                ("Type", train.category),
            ),
            train.like_row,
            self.search.may_yield,
            self.route_fold,
            self.train_fold,
        )
        self.setFocusProxy(self.origin)
        for stations in self.via, self.stops, self.pins:
            stations.submitted.connect(self.submit)
            stations.edited.connect(self.edited)
        for field in self.findChildren(QLineEdit):
            field.textChanged.connect(self.edited)
        train.edited.connect(self.edited)
        planner.rephrased.connect(self.fill)
        state.document.opened.connect(self._opened)
        state.document.changed.connect(self._follow_edit)
        state.corridor_changed.connect(self._follow_corridor)
        planner.applied.connect(self._applied)

    def show_train(self) -> None:
        """Bring the train's load into view, ready to be typed."""
        self.train_fold.unfold(True)
        self.train.mass.setFocus()
        if area := self.findChild(QScrollArea):
            QTimer.singleShot(0, self, lambda: area.ensureWidgetVisible(self.train.mass))

    def request(self) -> Request:
        request = self.at_any_time()
        if not self.hours.text().strip() and not self.wanted.text().strip():
            raise InputError("Give a window, such as 09:00-11:00.")
        earliest_s, latest_s = parse_window(self.hours.text().strip() or self.wanted.text())
        wanted_s = parse_time(self.wanted.text()) if self.wanted.text().strip() else None
        if wanted_s is not None and wanted_s < earliest_s and wanted_s + DAY_S <= latest_s:
            wanted_s += DAY_S
        timed = replace(
            request,
            earliest_s=earliest_s,
            latest_s=latest_s,
            wanted_s=wanted_s,
            timed="arrival" if self.timed.currentIndex() else "departure",
        )
        return self._with_pins(timed)

    def at_any_time(self) -> Request:
        """The route and the train, whatever is wrong with the times typed."""
        bare = Request(
            origin=self.origin.station(),
            destination=self.destination.station(),
            earliest_s=0,
            latest_s=2 * LEEWAY_S,
            via=tuple(station for station, _ in self.via.values()),
            stops=self._stops(),
            name=self.name.text().strip(),
        )
        return self.train.on(bare)

    def along(self, route: Sequence[str], time_s: int) -> Request:
        """For a drag. The vias and stops that lie on its route are kept."""
        self.train.suggest_type(route)
        named = {station for station, _ in self.via.values()}
        stops = (stop for stop in self._stops() if stop.station in route[1:-1])
        bare = Request(
            origin=route[0],
            destination=route[-1],
            earliest_s=time_s - LEEWAY_S,
            latest_s=time_s + LEEWAY_S,
            wanted_s=time_s,
            stops=tuple(sorted(stops, key=lambda stop: route.index(stop.station))),
            name=self.name.text().strip(),
        )
        timetable, request = self._state.document.timetable, self.train.on(bare)
        routing = routing_for(timetable, request)
        # A way round would leave the line that the hand is drawing on.
        require_open(timetable.network, route, routing.category, "Choose another type or line.")
        return replace(request, via=vias_along(timetable.network, route, named, routing))

    def ask_like(self, model: Train) -> None:
        """Search for another such train, to leave in the hour after it."""
        from_s = 60 * math.ceil(model.departure_s / 60)
        self.fill(
            Request(
                origin="",
                destination="",
                earliest_s=from_s,
                latest_s=from_s + LEEWAY_S,
                like=model.id,
            )
        )
        self.submit()

    def fill(self, request: Request) -> None:
        if request.like:
            with suppress(InputError):
                request = spelt_out(self._state.document.timetable, request)
        self.blockSignals(True)
        self.origin.set_station(request.origin)
        self.destination.set_station(request.destination)
        self.timed.setCurrentText(request.timed)
        self.hours.setText(f"{clock(request.earliest_s)} – {clock(request.latest_s)}")
        self.wanted.setText("" if request.wanted_s is None else clock(request.wanted_s))
        self.train.fill(request)
        self.via.set_values([(station, "") for station in request.via])
        self.stops.set_values(
            [(s.station, "" if s.usual else number_text(s.dwell_s / 60)) for s in request.stops]
        )
        route = self._route(request) if request.pins else ()
        pins = (pin for pin in request.pins if pin.call < len(route))
        self.pins.set_values([(route[pin.call], clock(pin.time_s)) for pin in pins])
        self.name.setText(request.name)
        self.route_fold.unfold(bool(request.via or request.stops or request.pins))
        self.complain("")
        self.blockSignals(False)
        self.edited.emit()

    def _stops(self) -> tuple[Stop, ...]:
        return tuple(
            Stop(station=station, usual=True)
            if (minutes := number_in(dwell, "A dwell")) is None
            else Stop(station=station, dwell_s=round(60 * minutes))
            for station, dwell in self.stops.values()
        )

    def _route(self, request: Request) -> tuple[str, ...]:
        try:
            bare = replace(request, pins=(), name="")
            return draft_path(self._state.document.timetable, bare).route
        except InputError:
            return ()

    def _with_pins(self, request: Request) -> Request:
        """Of two visits to a station, a pin is for the one nearer to its time."""
        if not (typed := self.pins.values()):
            return request
        timetable = self._state.document.timetable
        draft = draft_path(timetable, request)
        for station, field in typed:
            time_s = parse_time(field.text())
            # In a window that runs over midnight, 00:10 is the one after it.
            time_s += DAY_S * (0 <= time_s < draft.departure_s - DAY_S // 2)
            visits = [k for k, visited in enumerate(draft.route) if visited == station]
            if not visits:
                place = timetable.network.place_name(station)
                raise InputError(f"The pin at {place} is not on the route.")
            call = min((abs(pin_time_s(draft, k) - time_s), k) for k in visits)[1]
            request = with_pin(request, Pin(call=call, time_s=time_s))
        return request

    def _find(self) -> None:
        self._planner.start(self.request(), self.search.options())
        if (search := self._planner.search) and search.subject:
            self._state.reveal_run(search.subject)

    def _opened(self) -> None:
        timetable, corridor = self._state.document.timetable, self._state.corridor
        for field in self.origin, self.destination:
            field.set_network(timetable.network)
        self._follow_edit()
        ends = (corridor.stations[0], corridor.stations[-1]) if corridor else ("", "")
        usual = Request(origin=ends[0], destination=ends[1], earliest_s=32400, latest_s=39600)
        self.fill(timetable.requests[0] if timetable.requests else usual)
        self.train.leave_type_open(not timetable.requests)
        self.train.suggest_type(corridor.stations if corridor else ())

    def _follow_edit(self) -> None:
        timetable = self._state.document.timetable
        for field in self.origin, self.destination, self.via, self.stops, self.pins:
            field.follow(timetable.network)
        self.train.follow_edit()

    def _follow_corridor(self) -> None:
        """Ends that were only the last corridor's become this one's."""
        if corridor := self._state.corridor:
            ends = corridor.stations[0], corridor.stations[-1]
            self._follow_edit()
            typed = self.origin.chosen_id, self.destination.chosen_id
            blank = not self.origin.text() or not self.destination.text()
            if (blank or typed == self._corridor_ends) and self._planner.search is None:
                self.origin.set_station(ends[0])
                self.destination.set_station(ends[1])
                self.train.suggest_type(corridor.stations)
            self._corridor_ends = ends

    def _applied(self, search: Search) -> None:
        # The name is taken now, and so are the pinned times.
        if search.request is not None:
            self.name.clear()
            self.pins.set_values([])
