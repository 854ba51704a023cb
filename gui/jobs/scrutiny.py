"""The buffers of the answer on show, the inferred facts that it needs, and verdicts on those."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from trainpath.engine.editing.reliances import confirm_reliance, without_fact
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.checker import inheriting
from trainpath.engine.solving import Buffer, Proposal
from trainpath.engine.solving.reliances import Reliance
from trainpath.gui.document.document import Document
from trainpath.gui.jobs import reliances
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.jobs.reliances import Findings
from trainpath.gui.wording import counted

_MOST_KEPT, _MOST_LISTED = 8, 4


class Scrutiny(QObject):
    """They are found in a worker, once a search has settled."""

    changed = Signal()
    judged = Signal()  # the document has a verdict
    busy = Signal(str)
    told = Signal(str)
    failed = Signal(str)

    def __init__(self, document: Document, lane: Lane) -> None:
        super().__init__(document)
        self._document = document
        self._finder = Latest(lane, self.changed.emit)
        self._wanted: Proposal | None = None
        # For the alternatives and the columns, between which one goes to and fro.
        self._known: list[tuple[Proposal, Findings]] = []
        self._denials = Latest(lane)
        self.facts: tuple[Reliance, ...] = ()
        self.buffers: tuple[Buffer, ...] = ()
        self.all_shown = False
        document.changed.connect(self._forget)

    @property
    def settled(self) -> bool:
        return self._finder.settled and self._denials.settled

    @property
    def listed(self) -> int:
        """How many of the facts are shown in full. The rest would drown the reader."""
        count = len(self.facts)
        return count if self.all_shown or count <= _MOST_LISTED + 1 else _MOST_LISTED

    def report_to(self, *hearers: Callable[[str], None]) -> None:
        """Who hears that it is busy, what a verdict has brought, and that one has failed."""
        for signal, hearer in zip((self.busy, self.told, self.failed), hearers, strict=True):
            signal.connect(hearer)

    def want(self, proposal: Proposal | None, *, of_one_path: bool = False) -> None:
        """Turn to this proposal: at once if it is known, else with `changed`."""
        if proposal is self._wanted:
            return
        self._wanted, self.facts, self.buffers = proposal, (), ()
        if proposal is None or not proposal.trains:
            return
        for known, found in self._known:
            if known.base is proposal.base and known.trains == proposal.trains:
                self.facts, self.buffers = found
                return

        def done(found: Findings) -> None:
            if proposal.base is self._document.timetable:
                self._known = [*self._known[1 - _MOST_KEPT :], (proposal, found)]
            if proposal is self._wanted:
                self.facts, self.buffers = found

        self._finder.ask(Job(reliances.find, (proposal.trains, of_one_path), proposal.base, done))

    def show_all(self) -> None:
        self.all_shown = not self.all_shown
        self.changed.emit()

    def confirm(self, fact: Reliance) -> None:
        if self._may_judge(fact):
            self._judge("Confirm", fact, lambda now: confirm_reliance(now, fact), "")

    def deny(self, fact: Reliance) -> None:
        """Its conflicts are found first, so that they are inherited in the same undo step."""
        if not self._may_judge(fact):
            return
        base = self._document.timetable

        def done(conflicts: list[Conflict]) -> None:
            def denied(now: Timetable) -> Timetable:
                return inheriting(without_fact(now, fact), conflicts)

            if base is self._document.timetable:
                self._judge("Deny", fact, denied, f"{fact.denial} {_brought(conflicts)}")

        self._denials.ask(Job(reliances.conflicts_of_denial, (fact,), base, done))
        self.busy.emit("Checking what that means for the published trains…")

    def _may_judge(self, fact: Reliance) -> bool:
        """Not twice for a double click, nor for an answer that the timetable has left behind."""
        current = self._wanted is not None and self._wanted.base is self._document.timetable
        return current and self._denials.settled and fact in self.facts

    def _judge(
        self, verb: str, fact: Reliance, edit: Callable[[Timetable], Timetable], news: str
    ) -> None:
        try:
            timetable = edit(self._document.timetable)
        except InputError as error:
            self.failed.emit(str(error))
            return
        self._document.edit(f"{verb} “{fact.claim}”", timetable)
        if news:
            self.told.emit(news)
        self.judged.emit()

    def _forget(self) -> None:
        self._known, self.all_shown = [], False


def _brought(conflicts: list[Conflict]) -> str:
    if not conflicts:
        return "No published train conflicts with that."
    trains = len({train for conflict in conflicts for train in conflict.trains})
    return (
        f"That brings {counted(len(conflicts), 'conflict')} to "
        f"{counted(trains, 'published train')}, listed as inherited (C). Undo takes it back."
    )
