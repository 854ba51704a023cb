"""The marks' forecast and the responses to them: which are known, and which is on show."""

from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.dispatch import Forecast, Response
from trainpath.engine.model import Order, Timetable
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.scene import Outlook, Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.mark_phrases import noun
from trainpath.gui.document.marks import Mark, swapped
from trainpath.gui.features.dispatching import tasks
from trainpath.gui.features.dispatching.forecaster import Forecaster
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.jobs import solvers
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import REFRESH_MS, Latest
from trainpath.gui.jobs.scrutiny import Scrutiny
from trainpath.gui.wording import clock

_TITLES = {
    Column.NOTHING: "If nobody acts",
    Column.FIRST_COME: "First come, first served",
    Column.MINE: "My try",
    Column.BEST: "Best response",
}


@dataclass(eq=False)
class Responses:
    """All that has been heard about one timetable."""

    base: Timetable
    answers: dict[Column, Response] = field(default_factory=dict)
    cut_short: bool = False
    error: str = ""


class Dispatcher(QObject):
    changed = Signal()
    applied = Signal(str)  # the column

    def __init__(self, state: DiagramState, forecasts: Lane, searches: Lane, checks: Lane) -> None:
        super().__init__(state)
        self._state, self._document, self._lane = state, state.document, searches
        self.forecaster = Forecaster(self, forecasts)
        self.is_open = self.keeps_orders = False
        self.criterion, self.chosen = "cost", Column.BEST
        self.comparison: Responses | None = None  # never one for an earlier timetable
        self._searches = Latest(searches, self._publish)
        self._given: tuple[Timetable, Response] | None = None
        self._ordering = False  # whether what is in hand is an order
        # A held train lets others pass, which the forecast does not know: it only fills in.
        self._trials = Latest(searches, self._publish)
        self._trial: Response | None = None
        self._warm_process: int | None = None
        self._published: tuple[object, ...] = ()
        self._ticker = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._ticker.timeout.connect(self._publish)
        # A verdict is an edit, after which it searches again in any case.
        self.scrutiny = Scrutiny(self._document, checks)
        self.scrutiny.changed.connect(self._publish)
        self.forecaster.changed.connect(self._advance)
        self._document.opened.connect(self._opened)
        self._document.changed.connect(self.again)

    @property
    def columns(self) -> list[Column]:
        return [c for c in Column if c is not Column.MINE or self._document.timetable.orders]

    @property
    def forecast(self) -> Forecast | None:
        return self.forecaster.forecast

    @property
    def in_hand(self) -> bool:
        return self._state.marks_in_hand is not None

    @property
    def searching(self) -> bool:
        return not self._searches.settled

    @property
    def waiting(self) -> bool:
        """For the worker to load or compile its kernels."""
        running = self._lane.running
        return self.searching and running is not None and running.task in solvers.WARM_UPS

    @property
    def answer(self) -> Response | None:
        """The chosen column's, even if it only says why there is none."""
        return self.comparison.answers.get(self.chosen) if self.comparison else None

    @property
    def shown(self) -> Response | None:
        answer = self._trial if self.in_hand else self.answer
        return answer if answer and answer.status != "none" else None

    @property
    def given(self) -> Response | None:
        """The response that made the timetable what it is."""
        given = self._given
        return given[1] if given and given[0] is self._document.timetable else None

    @property
    def can_apply(self) -> bool:
        settled = not self.in_hand and not (self.searching and self.chosen is Column.BEST)
        return settled and self.shown is not None

    @property
    def has_choice(self) -> bool:
        return self.comparison is not None

    def set_open(self, is_open: bool) -> None:
        if is_open != self.is_open:
            self.is_open, self.chosen = is_open, Column.BEST
            self._state.set_dispatching(is_open)
            if is_open:
                self._warm_up()
            self.again()

    def mark(self, old: Mark | None, new: Mark | None) -> None:
        """Add, change or remove one, as an undo step. Raises InputError if it cannot be."""
        if new == old or (mark := new or old) is None:
            return
        timetable = swapped(self._document.timetable, old, new)
        if isinstance(new, Order):
            self.chosen = Column.BEST if self.keeps_orders else Column.MINE
        verb = "Remove" if new is None else "Add" if old is None else "Change"
        self._document.edit(f"{verb} {noun(mark)}", timetable)

    def set_now(self, now_s: int | None) -> None:
        if now_s != self._document.timetable.now_s:
            text = "Clear now" if now_s is None else f"Set now to {clock(now_s)}"
            timetable = swapped(replace(self._document.timetable, now_s=now_s), None, None)
            self._document.edit(text, timetable)

    def try_out(self, marked: Timetable | None, *, ordering: bool = False) -> None:
        """Follow a drag with the forecast; None when the drag is over."""
        if marked is self._state.marks_in_hand:
            return
        self._ordering = ordering
        self._state.show_marks_in_hand(marked)
        if marked is not None and self.searching:
            self._drop()  # leaves both cores to the drag
        if marked is not None and ordering:
            done = partial(setattr, self, "_trial")
            self._trials.ask(Job(tasks.try_orders, (), marked, done))
        else:
            self._trials.cancel()
            self._trial = None
        self._advance()

    def prepare(self, timetable: Timetable, train_id: str) -> None:
        self.forecaster.prepare(timetable, train_id)

    def choose(self, column: Column) -> None:
        if column in self.columns and column is not self.chosen:
            self.chosen = column
            self._advance()

    def choose_next(self, step: int) -> None:
        columns = self.columns
        self.choose(columns[(columns.index(self.chosen) + step) % len(columns)])

    def set_criterion(self, criterion: str) -> None:
        if criterion != self.criterion:
            self.criterion, self.chosen = criterion, Column.BEST
            self.again()

    def keep_orders(self, keep: bool) -> None:
        """Whether the search takes the user's orders as fixed, and completes them."""
        self.keeps_orders, self.chosen = keep, Column.BEST
        self.again()

    def again(self) -> None:
        self._drop()
        self._advance()

    def stop(self) -> None:
        """End the search, keeping the best so far."""
        if self.comparison is not None and self.searching:
            self.comparison.cut_short = True
            self._searches.stop()

    def apply(self) -> None:
        if (response := self.shown) is not None and self.can_apply:
            column, timetable = self.chosen, response.apply(self._document.timetable)
            self._given, self.chosen = (timetable, response), Column.BEST
            self._document.edit(f"Apply “{column}”", timetable)
            self.applied.emit(column.value)

    def _opened(self) -> None:
        self._given, self.keeps_orders, self.chosen = None, False, Column.BEST
        self.forecaster.clear()

    def _warm_up(self) -> None:
        """A job of its own: one that is cancelled while it compiles costs the whole process."""
        self._lane.start()
        if self._warm_process != self._lane.process_id:
            self._warm_process = self._lane.process_id
            self._lane.submit(Job(solvers.warm_up_dispatching))

    def _advance(self) -> None:
        """Ask for whatever is lacking: first the forecast, and if that is not empty, responses."""
        timetable = self._state.marks_in_hand or self._document.timetable
        if self.chosen not in self.columns:
            self.chosen = Column.BEST
        if not self.is_open:
            self.forecaster.clear()
        else:
            holds = self._ordering or self.chosen is Column.MINE
            self.forecaster.want(timetable, holds=holds)
            forecast = self.forecast
            known = forecast is not None and forecast.base is self._document.timetable
            needed = forecast is not None and (forecast.trains or timetable.orders)
            if known and needed and self.comparison is None and not self.in_hand:
                self._search(timetable)
        self._publish()

    def _search(self, base: Timetable) -> None:
        comparison = self.comparison = Responses(base)

        def hear(answer: tuple[Column, Response]) -> None:
            comparison.answers[answer[0]] = replace(answer[1], base=base)
            if not self._ticker.isActive():
                self._ticker.start()

        def failed(text: str) -> None:
            comparison.error = text

        self._warm_up()
        arguments = self.criterion, self.keeps_orders
        self._searches.ask(Job(tasks.respond, arguments, base, progress=hear, failed=failed))

    def _drop(self) -> None:
        self.comparison = None
        self._searches.cancel()

    def _publish(self) -> None:
        self.scrutiny.want(self.shown if self.can_apply else None)
        facts = self.scrutiny.facts, self.scrutiny.all_shown
        sources = (self.forecast, self.shown, self.chosen, *facts) if self.forecast else ()
        # Between letting go of an order and its answer, the forecast would only flicker up.
        if not self._awaits_my_try and not same_objects(sources, self._published):
            self._published = sources
            self._state.show_proposal(self._preview())
        self.changed.emit()

    @property
    def _awaits_my_try(self) -> bool:
        last = self._published[1] if self._published else None
        if self.forecast is None or last is None or self.chosen is not Column.MINE:
            return False
        pending = self.comparison is None or self.searching
        return pending and self.answer is None and not self.in_hand and not self.waiting

    def _preview(self) -> Preview | None:
        if (forecast := self.forecast) is None:
            return None
        response, holds = self.shown, self.forecaster.holds
        on_show, column = response or forecast, Column.MINE if self.in_hand else self.chosen
        title = "Forecast with my holds" if holds else "Forecast: if nobody acts"
        outlook = Outlook(
            title=_TITLES[column] if response else title,
            broken=on_show.broken,
            forecast=None if holds else forecast,
            acts=response is not None and column is not Column.NOTHING,
            instructions=response.instructions if response else (),
            now_s=forecast.now_s,
        )
        facts, listed = self.scrutiny.facts, self.scrutiny.listed
        return Preview(trains=on_show.trains, outlook=outlook, reliances=facts, numbered=listed)
