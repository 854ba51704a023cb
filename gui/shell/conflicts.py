"""The list of conflicts, with the inherited ones apart."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtGui import QShowEvent

from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.jobs.checking import Checker
from trainpath.gui.widgets.page import Page
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import counted, minute

_MOST_LISTED = 1000


def summary(checker: Checker) -> str:
    """The checker's verdict in a few words."""
    new = len(checker.ledger.new)
    inherited = len(checker.ledger) - new
    if not checker.complete:
        return "Not checked" if checker.failed else "Checking…"
    if not new and not inherited and checker.some_left_out:
        return "No other conflicts"
    if not new:
        return counted(inherited, "inherited conflict") if inherited else "No conflicts"
    return counted(new, "conflict") + (f", {inherited:,} inherited" if inherited else "")


class ConflictsPage(Page):
    def __init__(self, state: DiagramState, checker: Checker) -> None:
        super().__init__("Conflicts")
        self._state, self._checker = state, checker
        self.list = RowList(state)
        self.body.addWidget(self.list, 1)
        self.setFocusProxy(self.list)
        checker.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            self.list.show_rows(list(self._rows()))

    def _rows(self) -> Iterator[Row]:
        conflicts = self._checker.ledger
        inherited = conflicts.where(conflicts.is_inherited)
        yield from self._listed(conflicts.new)
        if len(inherited) == len(conflicts):
            nothing = "No new conflicts." if inherited else "No conflicts."
            if self._checker.some_left_out:
                nothing = "Nothing new but the disturbances, which the forecast shows."
            yield Row(nothing if self._checker.complete else summary(self._checker))
        if inherited:
            note = "These came with the import. A search never makes them worse."
            yield Row("Inherited", f"{len(inherited):,}", heading=True)
            yield Row("", text=note)
            yield from self._listed(inherited)

    def _listed(self, ledger: Ledger) -> Iterator[Row]:
        yield from map(self._row, ledger.by_time()[:_MOST_LISTED])
        if (more := len(ledger) - _MOST_LISTED) > 0:
            yield Row("", text=f"And {more:,} later ones. “trainpath check” lists them all.")

    def _row(self, conflict: Conflict) -> Row:
        return Row(
            conflict.place,
            minute(conflict.time_s),
            f"{conflict.kind.replace('-', ' ').capitalize()}: {conflict.text}",
            badge="!",
            tone="muted" if conflict.inherited else "conflict",
            go=partial(self._state.reveal_conflict, conflict),
        )
