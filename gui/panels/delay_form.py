"""A delay, typed or filled in by a drag."""

from PySide6.QtWidgets import QLineEdit

from trainpath.engine.model import Delay, InputError, Train, find_train, format_time
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.fields import Choice, NameField, SearchFields, number_in, number_text
from trainpath.gui.panels.page import FormPage
from trainpath.gui.panels.widgets import Fold, form, label
from trainpath.gui.planner import Planner


class DelayForm(FormPage):
    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__("Delay", "Find corrected path", self._find)
        self._state, self._planner = state, planner
        self._listed: Train | None = None
        self.train = NameField("Number or name")
        # A list of calls rather than a station's name: a train may come by twice.
        self.call = Choice()
        self.minutes = QLineEdit("10")
        self.search = SearchFields()
        self.lay_out(
            label("Pull a train's departure later in the diagram, or type it here.", "muted"),
            form(("Train", self.train), ("Held at", self.call), ("Minutes", self.minutes)),
            self.search.may_yield,
            Fold("Method", form(("Method", self.search.method))),
        )
        self.setFocusProxy(self.train)
        self.train.textChanged.connect(self._list_calls)
        state.document.opened.connect(self.train.clear)
        state.document.changed.connect(self._edited)

    def point_at(self, train_id: str, call: int) -> None:
        self.train.choose(self._state.document.timetable.train(train_id).name, train_id)
        self._list_calls()
        self.call.setCurrentIndex(call)
        self.complain("")

    def take(self, dragged: Delay) -> None:
        self.point_at(dragged.train, dragged.call)
        self.minutes.setText(number_text(dragged.delay_s / 60))
        self._planner.start(dragged, self.search.options())

    def _train(self) -> Train:
        timetable = self._state.document.timetable
        chosen = timetable.train_by_id.get(self.train.chosen_id or "")
        return chosen or find_train(timetable, self.train.text())

    def _find(self) -> None:
        train, minutes = self._train(), number_in(self.minutes, "The delay")
        if minutes is None:
            raise InputError("Give the delay in minutes.")
        delay = Delay(train=train.id, call=self.call.currentIndex(), delay_s=round(60 * minutes))
        self._planner.start(delay, self.search.options())
        if search := self._planner.search:
            self._state.reveal_run(search.draft, slice(delay.call, None))

    def _list_calls(self) -> None:
        try:
            train = self._train()
        except InputError:
            train = None
        if train is self._listed:
            return
        same = train and self._listed and train.id == self._listed.id
        self._listed, kept = train, self.call.currentIndex() if same else 0
        network = self._state.document.timetable.network
        self.call.clear()
        for call in train.calls[:-1] if train else ():
            due = format_time(call.due_departure_s, seconds=False)
            self.call.addItem(f"{network.place_name(call.station)}  {due}")
        self.call.setCurrentIndex(kept)

    def _edited(self) -> None:
        self.train.offer([t.name for t in self._state.document.timetable.trains if t.day == 0])
        self._list_calls()
