"""The train in hand. Wherever it is held, it lies on the cheapest legal path."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.cost import price_run
from trainpath.engine.model import Request, Train
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning import tasks
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import HeldPath
from trainpath.gui.features.planning.tools.drafting import Drafter
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.wording import money, run_times

# With no answer for this long, the draft takes over, so that something always follows the hand.
_PATIENCE_MS = 150


class PathDrag(QObject):
    """At most one question is with the worker. Of those that come up meanwhile, the last wins."""

    changed = Signal()  # another request is in hand, or none

    def __init__(
        self, state: DiagramState, planner: Planner, pool: Pool, options: Callable[[], Options]
    ) -> None:
        super().__init__(state)
        self._state, self._planner, self._options = state, planner, options
        self._lane, self._drafter = pool.live, Drafter(state, pool.drafts)
        self._asked: Request | HeldPath | None = None
        self._sent: Request | HeldPath | None = None
        self._draft: Train | None = None  # with nothing asked, it is carried rigidly
        self._follows = Latest(self._lane, self._send)
        self._lagging = False
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._lag)
        self._lane.worker.got_ready.connect(self._send)

    @property
    def request(self) -> Request | None:
        if isinstance(self._asked, HeldPath):
            return self._asked.request
        return self._asked or (self._draft.request if self._draft else None)

    @property
    def settled(self) -> bool:
        """Whether what shows is the answer to the last move."""
        return self._follows.settled and self._sent is self._asked

    def pull(self, asked: Request | HeldPath, draft: Train) -> None:
        """`draft` is the train as on an empty line, shown while there is nothing better."""
        if asked == self._asked:
            return
        self._planner.pause()
        self._asked, self._draft = asked, draft
        self._send()
        if self._lagging or not self._lane.worker.ready:
            self._lag()
        elif not self._patience.isActive():
            self._patience.start()
        self.changed.emit()

    def carry(self, train: Train) -> None:
        if self._asked is None and train == self._draft:
            return
        self._planner.pause()
        self._forget()
        self._draft, timetable = train, self._state.document.timetable
        cost = money(price_run(timetable, train).total, timetable)
        self._drafter.show(train, train.request, f"{cost}, as it lies\n{run_times(train)}")
        self.changed.emit()

    def drop(self) -> None:
        """Hand it to the planner."""
        shown = self._state.draft
        if self._asked is not None:
            self._planner.take(self._asked, self._options(), shown.trains[0] if shown else None)
        elif self._draft is not None:
            # As a rule the worker has checked it by now, which spares the window a stall.
            checked = shown.checked.train_by_id if shown and shown.checked else {}
            known = (
                shown.conflicts if shown and checked.get(self._draft.id) is self._draft else None
            )
            self._planner.lay_by_hand(self._draft, self._options(), known)

    def clear(self) -> None:
        if self._draft is not None:
            self._forget()
            self._drafter.clear()
            self.changed.emit()

    def let_go(self) -> None:
        self.clear()
        self._planner.resume()

    def _forget(self) -> None:
        self._asked = self._sent = self._draft = None
        self._lagging = False
        self._patience.stop()
        self._follows.cancel()

    def _send(self) -> None:
        if (asked := self._asked) is None or asked is self._sent or not self._follows.settled:
            return
        if not self._lane.worker.ready:
            self._lane.start()
            return
        timetable, done = self._state.document.timetable, partial(self._answered, asked)
        self._sent = asked
        self._follows.ask(Job(tasks.follow, (asked,), timetable, done, failed=self._refused))

    def _answered(self, asked: Request | HeldPath, proposal: Proposal) -> None:
        if self._lagging and asked is not self._asked:
            return
        self._lagging = False
        self._patience.stop()
        if proposal.cost is None:
            self._refused("No free path here. Let go to search further.")
            return
        train = proposal.train
        request = asked.rested(train) if isinstance(asked, HeldPath) else asked
        cost = money(proposal.cost.total, self._state.document.timetable)
        caption = f"{cost}\n{run_times(train)}"
        self._state.show_draft(Preview(trains=proposal.trains, request=request, caption=caption))

    def _lag(self) -> None:
        self._lagging = True
        ready = self._lane.worker.ready
        self._refused("Looking for a path…" if ready else "Getting the search ready…")

    def _refused(self, why: str) -> None:
        self._patience.stop()
        if self._draft is not None:
            asked = self._asked
            request = asked.rested(None) if isinstance(asked, HeldPath) else asked
            self._drafter.show(self._draft, request, why.replace(". ", ".\n"))
