"""The dispatcher's own try: pull a departure later to hold the train until then."""

from dataclasses import replace

from trainpath.engine.model import Order
from trainpath.gui.diagram.flags import flag_at
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.marking import MarkingTool, train_at


class OrderTool(MarkingTool):
    hint = (
        "Give an order: pull a departure later to hold the train. "
        "Right-click it to make it wait for another, or to choose its track."
    )
    _order: Order  # as it is when taken hold of
    _soonest_s: int  # a hold until then or earlier is none

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if flag := flag_at(frame, self._overlay(frame), x, y, Order):
            return self._about_mark(frame, flag.mark, x, y)
        if (hit := train_at(self._state, frame, x, y)) is None:
            return None
        station = frame.scene.axis.stations[hit.station].name
        if hit.call == len(hit.train.calls) - 1:
            return self._about_train(frame, hit, x, y, f"It ends at {station}")
        leaves_s = hit.train.calls[hit.call].departure_s
        return self._about_train(frame, hit, x, y, f"Drag to order a hold at {station}", leaves_s)

    def take_hold(self, frame: Frame, x: float, y: float) -> bool:
        flag = flag_at(frame, self._overlay(frame), x, y, Order)
        if flag and isinstance(flag.mark, Order) and flag.mark.until_s is not None:
            self._old = self._order = flag.mark
            train = frame.scene.timetable.train(flag.mark.train)
            self._soonest_s = train.calls[flag.mark.call].departure_s
            return True
        hit = train_at(self._state, frame, x, y)
        if hit is None or hit.call == len(hit.train.calls) - 1:
            return False
        self._soonest_s = hit.train.calls[hit.call].departure_s
        self._order = Order(train=hit.train.id, call=hit.call, until_s=self._soonest_s)
        return True

    def shape(self, frame: Frame, x: float, y: float) -> Order | None:
        order = self._order
        until_s = 60 * round(((order.until_s or 0) + self._pulled_s(frame, x, y)) / 60)
        if until_s > self._soonest_s:
            return replace(order, until_s=until_s)
        only_a_hold = order.wait_for is None and order.track is None
        return None if only_a_hold else replace(order, until_s=None)
