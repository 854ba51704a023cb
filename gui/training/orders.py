"""The dispatcher's order tool and menu, with the orders going to the field."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Order, Timetable
from trainpath.engine.simulation.training.closures import open_tracks
from trainpath.engine.simulation.training.records import OtherTrack, Withdrawal
from trainpath.gui.diagram.flags import flag_at
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.marking import train_at
from trainpath.gui.dispatching.dispatcher import Dispatcher
from trainpath.gui.dispatching.marks import Mark
from trainpath.gui.dispatching.meetings import meetings
from trainpath.gui.panels.mark_forms import MarkDialog
from trainpath.gui.panels.widgets import literal
from trainpath.gui.training.session import Session
from trainpath.gui.wording import minute

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


class Orders(Dispatcher):
    """It is never opened, so it neither forecasts nor gives the best response away."""

    def __init__(self, window: "MainWindow", session: Callable[[], Session | None]) -> None:
        super().__init__(window.state, window.pool.drafts, window.pool.search, window.pool.checks)
        self._window, self._session = window, session

    def mark(self, old: Mark | None, new: Mark | None) -> None:
        if (session := self._session()) is None or new == old:
            return
        if isinstance(new, Order):
            session.decide(new)
        elif isinstance(old, Order):
            session.decide(Withdrawal(old))

    def try_out(self, marked: Timetable | None, *, ordering: bool = False) -> None:
        if (session := self._session()) is None or session.view is None:
            return
        known = session.view.known
        if marked is not None:
            session.set_running(False)
            known = replace(known, orders=(*known.orders, *marked.orders))
        self._state.show_marks_in_hand(known)

    def ask(self, kind: str, at: tuple[str, int] | None = None) -> None:
        if (session := self._session()) is None or session.view is None:
            return
        session.set_running(False)
        shown, state = session.view.known.with_trains(session.view.trains), self._state
        dialog = MarkDialog(self._window, shown, state.corridor, kind, partial(self.mark, None))
        state.document.opened.connect(dialog.reject)
        if at := at or ((state.selected.id, 0) if state.selected else None):
            dialog.point_at(*at)
        dialog.open()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        if (session := self._session()) is None or session.view is None or not session.takes_orders:
            return
        session.set_running(False)
        if flag := flag_at(frame, self._state.overlay(frame.scene.axis), x, y, Order):
            _add(menu, "Withdraw the order", partial(self.mark, flag.mark, None))
        if (hit := train_at(self._state, frame, x, y)) is None:
            return
        shown, train, call = (
            session.view.known.with_trains(session.view.trains),
            hit.train,
            hit.call,
        )
        station = shown.network.station(train.route[call])
        order, at = partial(Order, train=train.id, call=call), (train.id, call)
        menu.addAction(literal(f"{train.name} at {station.name}")).setEnabled(False)
        if train.request is not None and train.departure_s >= session.now_s:
            paths = menu.addMenu("Give it a path at")
            first_s = -60 * (-max(session.now_s, train.calls[0].due_departure_s) // 60)
            for time_s in range(first_s, first_s + 1800, 120):
                leave = Order(train=train.id, call=0, until_s=time_s)
                _add(paths, minute(time_s), partial(session.decide, leave))
        if call < len(train.calls) - 1:
            waits = menu.addMenu("Wait here for")
            for meeting in meetings(shown, *at):
                _add(waits, meeting.text, partial(session.decide, order(wait_for=meeting.train)))
            _add(waits, "Another train…", partial(self.ask, "wait", at))
            _add(menu, "Hold until…", partial(self.ask, "hold", at))
        if station.tracks > 1:
            tracks = menu.addMenu("Use track")
            for track in range(1, station.tracks + 1):
                _add(tracks, str(track), partial(session.decide, order(track=track)))
        if open_tracks(shown, train.id):
            text = "Pass the closure on the other track"
            _add(menu, text, partial(session.decide, OtherTrack(train.id)))


def _add(menu: QMenu, text: str, run: Callable[[], None]) -> None:
    menu.addAction(literal(text)).triggered.connect(lambda: run())
