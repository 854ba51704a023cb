"""The alternatives to a proposal: pointing at one shows it, and a click or arrow key chooses it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtGui import QMouseEvent

from trainpath.engine.insertion import Alternative
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning.panels.findings import alternative_rows
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.search import Search
from trainpath.gui.widgets.rows import ShortList


class AlternativeList(ShortList):
    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__(state)
        self._planner = planner
        self._listed: tuple[Alternative, ...] = ()
        self._pointed: int | None = None
        self.setAccessibleName("Alternatives")
        self.setMouseTracking(True)

    def show_search(self, search: Search) -> None:
        if search.alternatives is not self._listed:
            self._listed, self._pointed = search.alternatives, None
            rows = enumerate(alternative_rows(search))
            self.show_rows([replace(row, go=partial(self._choose, k)) for k, row in rows])
        if self._listed and self.currentIndex().row() != search.chosen:
            self.setCurrentIndex(self.model().index(search.chosen, 0))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        index = self.indexAt(event.position().toPoint())
        self._point(index.row() if index.isValid() else None)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._point(None)
        return super().viewportEvent(event)

    def _point(self, row: int | None) -> None:
        if row != self._pointed:
            self._pointed = row
            self._planner.peek(row)

    def _choose(self, row: int) -> None:
        if (search := self._planner.search) and search.chosen != row:
            self._planner.choose(row)
