"""The dialog for a new train, or a whole service of them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from trainpath.engine.editing.services import (
    NewTrain,
    add_returns,
    add_train,
    never_served,
    repeat_train,
)
from trainpath.engine.model import InputError
from trainpath.engine.model.names import listed
from trainpath.engine.model.reversing import reversals
from trainpath.engine.model.routes import Routing, require_open
from trainpath.gui.features.editing import typed
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.features.editing.route_fields import RouteFields
from trainpath.gui.widgets.basics import form, label, link, row, stack
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import Choice, number_text
from trainpath.gui.wording import clock, counted, run_times

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class NewTrainDialog(Question):
    def __init__(self, editor: Editor, usual: NewTrain) -> None:
        self._editor, timetable = editor, editor.timetable
        self._route: tuple[str, ...] = ()
        self._never_served = never_served(timetable)
        self.departure = QLineEdit(clock(usual.departure_s))
        self.category = Choice([category.id for category in timetable.categories])
        self.category.setCurrentText(usual.category)
        self.number = QLineEdit()
        self.every = QLineEdit(placeholderText="once only")
        self.until = QLineEdit(placeholderText="last departure")
        self.turnround = QLineEdit(placeholderText="no return working")
        self.way = RouteFields(
            timetable.network,
            usual.route,
            self._routing,
            ("Leaves", self.departure),
            ("Category", self.category),
            ("Number", self.number),
            ("Repeat every, min", self.every),
            ("Repeat until", self.until),
            ("Return after, min", self.turnround),
        )
        self.stops = QListWidget()
        self.stops.setObjectName("ticks")
        self.stops.setAccessibleName("Stops")
        self.dwell = QLineEdit(typed.span_text(usual.dwell_s))
        self.supplement = QLineEdit(number_text(usual.supplement_percent))
        self.whole_minutes = QCheckBox("Leave stops on whole minutes")
        self.whole_minutes.setChecked(usual.whole_minutes)
        self.summary = label(role="muted")
        super().__init__(
            editor.shell.widget, "New train", "Add", self._add, self._sides(), self.summary
        )
        self.setMinimumWidth(680)
        self._follow_route()
        self.way.edited.connect(self._follow_route)
        self.category.currentTextChanged.connect(self._follow_route)
        self.category.currentTextChanged.connect(lambda: self._tick(self._usually_stops))
        for signal in self.stops.itemChanged, self.whole_minutes.toggled:
            signal.connect(self._summarise)
        for field in self.departure, self.number, self.dwell, self.supplement:
            field.textChanged.connect(self._summarise)
        self.departure.setFocus()
        self.departure.selectAll()

    def wanted(self) -> NewTrain:
        ticked = (
            k for k in range(self.stops.count()) if self.stops.item(k).checkState() == _TICKED
        )
        return NewTrain(
            route=self.way.route(),
            category=self.category.currentText(),
            departure_s=typed.time_s(self.departure.text()),
            name=self.number.text(),
            stops=frozenset(k + 1 for k in ticked),
            dwell_s=typed.span_s(self.dwell.text(), "A stop"),
            supplement_percent=typed.needed(self.supplement.text(), "The supplement"),
            whole_minutes=self.whole_minutes.isChecked(),
        )

    def _routing(self) -> Routing:
        timetable = self._editor.timetable
        category = timetable.category_by_id[self.category.currentText()]
        return Routing.of(category, timetable.stock_by_id[category.stock])

    def _usually_stops(self, station: str) -> bool:
        category = self._editor.timetable.category_by_id[self.category.currentText()]
        return category.passenger and station not in self._never_served

    def _sides(self) -> QWidget:
        right, both = QWidget(), QWidget()
        every = link("All", lambda: self._tick(lambda _: True))
        none = link("None", lambda: self._tick(lambda _: False))
        heading = row(label("Stops", "muted"), every, none)
        figures = form(("Stop for, min", self.dwell), ("Supplement, %", self.supplement))
        stack(right, heading, self.stops, figures, self.whole_minutes, grows=self.stops)
        sides = QHBoxLayout(both)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.setSpacing(20)
        sides.addWidget(self.way, 6, Qt.AlignmentFlag.AlignTop)
        sides.addWidget(right, 5)
        return both

    def _follow_route(self) -> None:
        try:
            route = self.way.route()
        except InputError:
            route = self._route
        if route != self._route:
            items = map(self.stops.item, range(self.stops.count()))
            chosen = {
                at: item.checkState() for at, item in zip(self._route[1:-1], items, strict=True)
            }
            self._route = route
            self.stops.clear()
            for station in route[1:-1]:
                item = QListWidgetItem(self._editor.timetable.network.place_name(station))
                usual = _TICKED if self._usually_stops(station) else _CLEAR
                item.setCheckState(chosen.get(station, usual))
                self.stops.addItem(item)
        self._summarise()

    def _tick(self, stops: Callable[[str], bool]) -> None:
        self.stops.blockSignals(True)
        for k, station in enumerate(self._route[1:-1]):
            self.stops.item(k).setCheckState(_TICKED if stops(station) else _CLEAR)
        self.stops.blockSignals(False)
        self._summarise()

    def _summarise(self) -> None:
        """What is half typed gets no complaint yet."""
        self.error.clear()
        try:
            timetable = add_train(self._editor.timetable, self.wanted())
        except InputError:
            self.summary.setText(" ")
            return
        train = timetable.trains[-1]
        self.number.setPlaceholderText(train.name)
        network, route = timetable.network, train.route
        text = f"{run_times(train)}, {network.distances_km(route)[-1]:.1f} km"
        if turns := [network.place_name(route[k]) for k in reversals(network, route)]:
            text += f". It reverses at {listed(turns)}"
        self.summary.setText(text)

    def _add(self) -> None:
        before, wanted = self._editor.timetable, self.wanted()
        require_open(before.network, wanted.route, wanted.category, "Name a via on another line.")
        timetable = add_train(before, wanted)
        first = timetable.trains[-1]
        if self.every.text().strip() or self.until.text().strip():
            if not self.until.text().strip():
                raise InputError("Say until when the train is to repeat.")
            every_s = typed.span_s(self.every.text(), "The interval")
            timetable = repeat_train(timetable, first.id, every_s, typed.time_s(self.until.text()))
        if self.turnround.text().strip():
            timetable = add_returns(
                timetable,
                [train.id for train in timetable.trains[len(before.trains) :]],
                typed.span_s(self.turnround.text(), "The turnround"),
                whole_minutes=wanted.whole_minutes,
            )
        more = len(timetable.trains) - len(before.trains) - 1
        name = f"Add {first.name}" + f" and {counted(more, 'more train')}" * bool(more)
        self._editor.commit(Edit(name, timetable, first.id), reveal=True)
