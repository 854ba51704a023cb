"""One search at a time, whatever the question, and what becomes of its proposal."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.cost import price_change
from trainpath.engine.insertion import Alternative, Batch, draft_path
from trainpath.engine.model import InputError, Pin, Request, Timetable, Train
from trainpath.engine.physics.driving import drive
from trainpath.engine.rules import Conflict, added_conflicts
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning import tasks
from trainpath.gui.features.planning.questions import (
    HeldPath,
    Repath,
    Several,
    moved,
    timed_call,
    towed,
    with_pin,
    without_pin,
)
from trainpath.gui.features.planning.search import BY_HAND, Question, Search
from trainpath.gui.jobs import solvers
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import REFRESH_MS, Latest
from trainpath.gui.jobs.scrutiny import Scrutiny
from trainpath.gui.shell.proposing import Study


class Planner(QObject):
    changed = Signal()
    started = Signal()
    rephrased = Signal(object)  # a request that was made or altered outside the form
    applied = Signal(object)  # the search

    def __init__(self, state: DiagramState, lane: Lane, checks: Lane) -> None:
        super().__init__(state)
        self._state, self._document, self._lane = state, state.document, lane
        self.search: Search | None = None
        self._searches, self._comparisons = Latest(lane, self._settle), Latest(lane, self._publish)
        self._published: tuple[object, ...] = ()
        self._paused: Search | None = None
        self._ticker = QTimer(self, interval=REFRESH_MS)
        self._ticker.timeout.connect(self._publish)
        self.scrutiny = Scrutiny(self._document, checks)
        self.scrutiny.changed.connect(self._publish)
        self.scrutiny.judged.connect(self._judged)
        self._document.opened.connect(self._opened)
        self._document.changed.connect(self._edited)

    @property
    def searching(self) -> bool:
        return self.search is not None and self.search.running

    @property
    def comparing(self) -> bool:
        """Looking for alternatives to a settled path."""
        return not self._comparisons.settled

    @property
    def waiting(self) -> bool:
        """For the worker to load or compile its kernels."""
        running = self._lane.running
        return self.searching and running is not None and running.task in solvers.WARM_UPS

    @property
    def stale(self) -> bool:
        return self.search is not None and self.search.base is not self._document.timetable

    @property
    def can_apply(self) -> bool:
        return bool(self.search and self.search.found) and not self.searching and not self.stale

    @property
    def has_choice(self) -> bool:
        return self.search is not None and len(self.search.alternatives) > 1

    def start(self, question: Question, options: Options, *, loose: bool = False) -> None:
        """Raises InputError at once for a question that makes no sense."""
        base = self._document.timetable
        self._run(Search(question, options, base, _draft(base, question), loose), question)

    def take(self, asked: Request | HeldPath, options: Options, held: Train | None = None) -> None:
        """Search on from what a hand has let go of. `held` is the path as it last showed."""
        base = self._document.timetable
        request = asked.rested(None) if isinstance(asked, HeldPath) else asked
        loose = isinstance(asked, HeldPath) and asked.whole
        self._run(Search(request, options, base, held or draft_path(base, request), loose), asked)
        self.rephrased.emit(request)

    def lay_by_hand(
        self, train: Train, options: Options, conflicts: Sequence[Conflict] | None = None
    ) -> None:
        """Propose a new train exactly as it is. Its conflicts are found here unless given."""
        if train.request is None:
            return
        base = self._document.timetable
        after = base.with_trains([train])
        search = Search(train.request, options, base, train, running=False)
        search.conflicts = tuple(added_conflicts(base, after) if conflicts is None else conflicts)
        cost, run = price_change(base, after), drive(after, train)
        search.best = Proposal(
            status="feasible",
            base=base,
            trains=(train,),
            cost=cost,
            method=BY_HAND,
            _drive=run,
        )
        self._begin(search)
        self.rephrased.emit(train.request)

    def again(self) -> None:
        """For a path laid by hand, look for a legal one from the same time."""
        if (search := self.search) is None:
            return
        if search.by_hand and (request := search.request):
            call = timed_call(request, search.draft)
            self.take(moved(request, search.draft, call, 0), search.options)
        else:
            self.start(search.question, search.options, loose=search.loose)

    def pin(self, pin: Pin) -> None:
        if self.search and (request := self.search.request):
            held = self.search.found.train if self.search.found else None
            self.take(with_pin(request, pin), self.search.options, held)

    def unpin(self, call: int | None = None) -> None:
        """Search again without that pin, or without any."""
        if self.search and (request := self.search.request):
            free = replace(request, pins=()) if call is None else without_pin(request, call)
            self.take(free, self.search.options)

    def take_nearest(self) -> None:
        """Ask for the departure that a refusal has named."""
        search = self.search
        if not search or not (request := search.request) or not (blockage := search.blockage):
            return
        arrives = request.timed == "arrival"
        time_s = blockage.nearest_arrival_s if arrives else blockage.nearest_departure_s
        if time_s is not None:
            # Not snapped again: it may be a time for which other trains have to wait.
            pin = Pin(call=timed_call(request, search.draft), time_s=time_s)
            request = replace(towed(request, time_s), pins=(pin,))
            self.start(request, search.options, loose=True)
            self.rephrased.emit(request)
            self._state.reveal_run(draft_path(search.base, request))

    def choose(self, alternative: int) -> None:
        if (search := self.search) and search.alternatives:
            search.chosen, search.peeked = alternative % len(search.alternatives), None
            self._publish()

    def choose_next(self, step: int) -> None:
        if self.search:
            self.choose(self.search.chosen + step)

    def peek(self, alternative: int | None) -> None:
        if (search := self.search) and search.alternatives:
            search.peeked = None if alternative == search.chosen else alternative
            self._publish()

    def stop(self) -> None:
        """End the search, keeping the best path so far."""
        if self.search is not None and not self._searches.settled:
            self.search.cut_short = True
            if self.search.found:
                self._searches.stop()
            else:
                self._searches.cancel()
                self._settle()

    def pause(self) -> None:
        """Leave both cores to a drag."""
        if (self.comparing or not self._searches.settled) and not self.waiting:
            self._paused = self.search
            self._searches.cancel()
            self._comparisons.cancel()

    def resume(self) -> None:
        """The drag is over. If it has started nothing new, what it interrupted goes on."""
        search, self._paused = self._paused, None
        if search is None or search is not self.search:
            return
        if self.stale:
            self._settle()
        elif search.running:
            self.again()
        else:
            self._compare(search)

    def discard(self) -> None:
        self._drop()
        self._publish()

    def apply(self) -> None:
        search = self.search
        if search is None or search.found is None or not self.can_apply:
            return
        train, timetable = search.found.train, search.found.apply(self._document.timetable)
        self.discard()
        added = len(timetable.trains) - len(search.base.trains)
        text = f"{'Insert' if added else 'Move'} {f'{added} trains' if added > 1 else train.name}"
        self._document.edit(search.study.title if search.study else text, timetable)
        self._state.select(None if added > 1 or search.study else train.id)
        self.applied.emit(search)

    def _begin(self, search: Search) -> None:
        self._drop()
        self.search = search
        self._state.select(None)
        self.started.emit()
        self._publish()

    def _run(self, search: Search, asked: Question | HeldPath) -> None:
        def hear(answer: Request | Proposal | Batch) -> None:
            if isinstance(answer, Request):
                search.question = answer
                self.rephrased.emit(answer)
                return
            first = search.best is None
            if isinstance(answer, Batch):
                search.batch, answer = answer, answer.proposal
            search.hear(answer)
            if first:
                self._publish()

        self._begin(search)
        task = tasks.study if search.study else tasks.search
        arguments = search.study.solve if search.study else asked, search.options
        self._ticker.start()
        self._searches.ask(Job(task, arguments, search.base, hear, hear))

    def _settle(self) -> None:
        if (search := self.search) is None:
            return
        search.running = False
        self._ticker.stop()
        if search.best is None:
            self.search = None
        elif not search.cut_short and not self.stale:
            self._compare(search)
        self._publish()

    def _compare(self, search: Search) -> None:
        def done(found: list[Alternative]) -> None:
            search.alternatives = tuple(
                replace(each, proposal=replace(each.proposal, base=search.base)) for each in found
            )

        if search.request and search.found:
            arguments = search.request, search.options, solvers.bare(search.found)
            self._comparisons.ask(Job(tasks.alternatives, arguments, search.base, done))

    def _drop(self) -> None:
        self.search = None
        self._ticker.stop()
        self._searches.cancel()
        self._comparisons.cancel()

    def _opened(self) -> None:
        self.discard()
        self._lane.submit(Job(solvers.hold, timetable=self._document.timetable))

    def _edited(self) -> None:
        if self.search is not None:
            self.stop()
            self._publish()

    def _judged(self) -> None:
        """Ask the same of the timetable that has the verdict."""
        try:
            request = self.search.request if self.search else None
            if self.search and request and not self._keeps_route(self.search, request):
                # Pins go by the position of a call, which means nothing on another route.
                self.take(replace(request, pins=()), self.search.options)
            else:
                self.again()
        except InputError as error:
            self.scrutiny.failed.emit(str(error))

    def _keeps_route(self, search: Search, request: Request) -> bool:
        draft = draft_path(self._document.timetable, replace(request, pins=()))
        return draft.route == search.draft.route

    def _publish(self) -> None:
        search = None if self.stale else self.search
        settled = search is not None and not search.running and search.study is None
        one = search is not None and not isinstance(search.question, Several)
        self.scrutiny.want(search.shown if search and settled else None, of_one_path=one)
        facts = self.scrutiny.facts, self.scrutiny.all_shown, self.scrutiny.buffers
        sources = (search, search.question, search.shown, search.best, *facts) if search else ()
        if not same_objects(sources, self._published):
            self._published = sources
            self._state.show_proposal(_preview(search, self.scrutiny) if search else None)
        self.changed.emit()


def _draft(base: Timetable, question: Question) -> Train | None:
    match question:
        case Study():
            return None
        case Request():
            return draft_path(base, question)
        case Repath():
            return base.train(question.train)
        case Several(requests=()):
            raise InputError("There are no requests.")
        case Several():
            return draft_path(base, question.requests[0])


def _preview(search: Search, scrutiny: Scrutiny) -> Preview | None:
    shown, found = search.shown, search.found
    if shown is None:
        if search.request is None and not search.blockage:
            return None
        return Preview(
            trains=(search.draft,), draft=True, request=search.request, blockage=search.blockage
        )
    return Preview(
        trains=shown.trains,
        alike=search.study is not None,
        request=search.request,
        beside=found.train if found and found is not shown else None,
        conflicts=search.conflicts,
        checked=search.base.with_trains(shown.trains) if search.conflicts else None,
        reliances=scrutiny.facts,
        numbered=scrutiny.listed,
        buffers=scrutiny.buffers,
    )
