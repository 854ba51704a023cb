"""The dispatcher's page: the marks, the responses compared, and the orders of the chosen one."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QProgressBar, QSizePolicy

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.marks import Mark
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.features.dispatching.panels import advice
from trainpath.gui.features.dispatching.panels.comparison import ComparisonTable
from trainpath.gui.features.dispatching.panels.mark_list import MarkList
from trainpath.gui.shell import reliance_rows
from trainpath.gui.widgets.basics import button, label, link, padded, row
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.page import AnswerPage
from trainpath.gui.widgets.rows import RowList

_EMPTY = (
    "Pull a train later in the diagram, and see the delay spread. Or choose another kind of "
    "disturbance in the bar above it."
)
_ANSWERED = "The timetable allows for all that is marked, so there is nothing to answer."


class DispatchPage(AnswerPage):
    least_px = 440

    def __init__(
        self,
        state: DiagramState,
        dispatcher: Dispatcher,
        edit: Callable[[Mark], None],
        edit_figures: Callable[[], None],
    ) -> None:
        super().__init__("Dispatch", RowList(state))
        self._state, self._dispatcher = state, dispatcher
        self._listed: tuple[object, ...] = ()
        self.marks, self.note = MarkList(state, dispatcher, edit), label(role="muted")
        self.keep = QCheckBox("Complete my try: “Best” keeps my orders")
        self.criterion = Choice([criterion.label for criterion in CRITERIA.values()])
        self.criterion.setAccessibleName("Criterion")
        self.criterion.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.figures_button = link("Passengers and prices…", edit_figures)
        self.table = ComparisonTable(state, dispatcher)
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        room = self._bar.sizePolicy()
        room.setRetainSizeWhenHidden(True)
        self._bar.setSizePolicy(room)
        self.status, self.problem = label(role="muted"), label(role="error")
        self.facts_button = link("", lambda: self.go_to(reliance_rows.HEADING))
        self.stop_button = button("Stop", dispatcher.stop)
        self.again_button = button("Search again", dispatcher.again)
        self.apply_button = button("Apply", dispatcher.apply, primary=True)
        self._note_row = padded(self.note)
        chooser = row(label("Least", "muted", wrap=False), self.criterion, self.figures_button)
        self._compared = padded(
            self.keep, chooser, self.table, self._bar, self.status, self.problem, self.facts_button
        )
        self._foot = padded(row(self.stop_button, self.again_button, self.apply_button))
        self.lay_out(self.marks, self._note_row, self._compared, foot=self._foot)
        self.marks.hide()
        self.keep.clicked.connect(dispatcher.keep_orders)
        self.criterion.activated.connect(lambda k: dispatcher.set_criterion(list(CRITERIA)[k]))
        dispatcher.changed.connect(self.refresh)
        state.changed.connect(self._list_details)

    def refresh(self) -> None:
        dispatcher, timetable = self._dispatcher, self._state.document.timetable
        if not dispatcher.is_open:
            return
        forecast, comparison = dispatcher.forecast, dispatcher.comparison
        disturbed = bool(comparison or timetable.orders or (forecast and forecast.trains))
        answered = _ANSWERED if forecast and forecast.base is timetable else ""
        self.note.setText(answered if self.marks.marks else _EMPTY)
        self.status.setText(advice.status(dispatcher))
        self.problem.setText(advice.problem(dispatcher))
        facts = reliance_rows.summary(dispatcher.scrutiny)
        self.facts_button.setText(facts and f"Relies on {facts}")
        self.keep.setChecked(dispatcher.keeps_orders)
        self.criterion.setCurrentIndex(list(CRITERIA).index(dispatcher.criterion))
        self.apply_button.setText(f"Apply “{dispatcher.chosen}”")
        self.apply_button.setEnabled(dispatcher.can_apply)
        unfinished = comparison and (comparison.cut_short or comparison.error)
        for part, visible in (
            (self._note_row, not disturbed),
            (self._compared, disturbed),
            (self._foot, disturbed),
            (self.keep, timetable.orders),
            (self._bar, dispatcher.searching),
            (self.status, self.status.text() and not self.problem.text()),
            (self.problem, self.problem.text()),
            (self.facts_button, self.facts_button.text()),
            (self.stop_button, dispatcher.searching),
            (self.again_button, unfinished and not dispatcher.searching),
        ):
            part.setVisible(bool(visible))
        self.table.refresh()
        self._list_details()

    def _list_details(self) -> None:
        dispatcher = self._dispatcher
        forecast, trains = dispatcher.forecast, self._state.document.timetable.trains
        if forecast is not None and forecast.base.trains is not trains:
            return  # the dispatcher has yet to hear of the edit
        scrutiny = dispatcher.scrutiny
        on_show = forecast, dispatcher.shown, dispatcher.given
        sources = (
            *on_show,
            dispatcher.chosen,
            self._state.selected,
            scrutiny.facts,
            scrutiny.all_shown,
        )
        if not same_objects(sources, self._listed):
            same = same_objects(sources[:-2], self._listed[:-2])
            self._listed = sources
            rows = list(advice.detail_rows(self._state, dispatcher))
            self.details.show_rows(rows, in_place=same)
