"""The dispatcher's order tool and menu, with the orders going to the simulator."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Order, Timetable
from trainpath.engine.simulation.training.closures import open_tracks
from trainpath.engine.simulation.training.records import OtherTrack, Withdrawal
from trainpath.gui.diagram.flags import flag_at
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.marking import train_at
from trainpath.gui.document.marks import Mark
from trainpath.gui.features.training.session import Session
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.mark_forms import MarkDialog
from trainpath.gui.widgets.order_menu import add_entry, add_orders
from trainpath.gui.wording import minute


class Orders:
    """The `Marker` of an exercise. It neither forecasts nor gives the best response away."""

    def __init__(self, shell: Shell, session: Callable[[], Session | None]) -> None:
        self._shell, self._state, self._session = shell, shell.state, session

    def prepare(self, timetable: Timetable, train_id: str) -> None:
        """There is no forecast to get ready."""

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
        dialog = MarkDialog(
            self._shell.widget, shown, state.corridor, kind, partial(self.mark, None)
        )
        state.document.opened.connect(dialog.reject)
        if at := at or ((state.selected.id, 0) if state.selected else None):
            dialog.point_at(*at)
        dialog.open()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        if (session := self._session()) is None or session.view is None or not session.takes_orders:
            return
        session.set_running(False)
        if flag := flag_at(frame, self._state.overlay(frame.scene.axis), x, y, Order):
            add_entry(menu, "Withdraw the order", partial(self.mark, flag.mark, None))
        if (hit := train_at(self._state, frame, x, y)) is None:
            return
        shown, train = session.view.known.with_trains(session.view.trains), hit.train
        paths = None
        if train.request is not None and train.departure_s >= session.now_s:
            paths = QMenu("Give it a path at", menu)
            first_s = -60 * (-max(session.now_s, train.calls[0].due_departure_s) // 60)
            for time_s in range(first_s, first_s + 1800, 120):
                leave = Order(train=train.id, call=0, until_s=time_s)
                add_entry(paths, minute(time_s), partial(session.decide, leave))
        add_orders(menu, shown, (train.id, hit.call), session.decide, self.ask, paths)
        if open_tracks(shown, train.id):
            text = "Pass the closure on the other track"
            add_entry(menu, text, partial(session.decide, OtherTrack(train.id)))
