"""A path that follows a drag heedless of other trains, with its conflicts."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer

from trainpath.engine.model import Request, Train
from trainpath.engine.rules import check
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState


class Drafter(QObject):
    """The line is drawn at once; checking it gets at most half of the window's time."""

    def __init__(self, state: DiagramState) -> None:
        super().__init__(state)
        self._state = state
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._check)

    def show(self, train: Train, request: Request | None = None, caption: str = "") -> None:
        last = self._state.draft
        if last is None or not last.draft:
            last = Preview(trains=(), draft=True)
        self._state.show_draft(replace(last, trains=(train,), request=request, caption=caption))
        if not self._timer.isActive():
            self._timer.start()

    def clear(self) -> None:
        self._timer.stop()
        if self._state.draft is not None:
            self._state.show_draft(None)

    def _check(self) -> None:
        if (draft := self._state.draft) is None or not draft.draft:
            return
        began = time.perf_counter()
        timetable = self._state.document.timetable.with_trains(draft.trains)
        conflicts = [c for c in check(timetable, trains=[draft.trains[0].id]) if not c.inherited]
        self._timer.setInterval(min(250, round(1000 * (time.perf_counter() - began))))
        self._state.show_draft(replace(draft, conflicts=conflicts, checked=timetable))
