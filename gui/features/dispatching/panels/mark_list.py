"""The disturbances and the user's own orders. Each row can be gone to, edited and removed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from trainpath.engine.model import Order, SlowTrain
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.mark_phrases import sentence
from trainpath.gui.document.marks import Mark, Works, marks_of
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.widgets.rows import Row, ShortList

_EDIT, _REMOVE = "Edit  ", "  ✕ "
_TALLEST_PX = 104
_BADGES = {Order: "■", Works: "▨"}


class MarkList(ShortList):
    def __init__(
        self, state: DiagramState, dispatcher: Dispatcher, edit: Callable[[Mark], None]
    ) -> None:
        super().__init__(state)
        self._state = state
        self._dispatcher, self._edit = dispatcher, edit
        self.marks: tuple[Mark, ...] = ()
        self.setAccessibleName("Disturbances and orders")
        self.setMaximumHeight(_TALLEST_PX)
        state.document.changed.connect(self._refresh)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at, width = event.position().toPoint(), self.fontMetrics().horizontalAdvance
        index, from_right_px = self.indexAt(at), self.viewport().width() - 4 - at.x()
        if not index.isValid() or from_right_px > width(_EDIT + _REMOVE) + 4:
            super().mouseReleaseEvent(event)
        elif from_right_px <= width(_REMOVE):
            self._dispatcher.mark(self.marks[index.row()], None)
        else:
            self._edit(self.marks[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, keys = self.currentIndex(), Qt.Key
        if index.isValid() and event.key() in (keys.Key_Delete, keys.Key_Backspace):
            self._dispatcher.mark(self.marks[index.row()], None)
        elif index.isValid() and event.key() in (keys.Key_Return, keys.Key_Enter, keys.Key_F2):
            self._edit(self.marks[index.row()])
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        timetable = self._state.document.timetable
        before, self.marks = self.marks, marks_of(timetable)
        self.show_rows(
            [
                Row(
                    sentence(timetable, mark),
                    _EDIT + _REMOVE,
                    mark.reason if isinstance(mark, Works) else "",
                    badge=_BADGES.get(type(mark), "▶"),
                    tone="accent" if isinstance(mark, Order) else "caution",
                    go=partial(reveal, self._state, mark),
                )
                for mark in self.marks
            ]
        )
        self.setVisible(bool(self.marks))
        if before and len(self.marks) == len(before) + 1:
            pairs = enumerate(zip(before, self.marks, strict=False))
            added = next((k for k, (old, new) in pairs if old != new), len(before))
            self.scrollTo(self.model().index(added, 0))


def reveal(state: DiagramState, mark: Mark) -> None:
    """Bring a mark into view on the diagram."""
    if isinstance(mark, Works):
        state.reveal_stretch(mark.route, (mark.from_s, mark.until_s))
    else:
        last = mark.until_call if isinstance(mark, SlowTrain) else mark.call
        train = state.document.timetable.train(mark.train)
        state.reveal_run(train, slice(mark.call, None if last is None else last + 1))
