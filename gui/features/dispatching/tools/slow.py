"""Marking a slow train: press where it begins to crawl, and drag to where and when it arrives."""

from trainpath.engine.model import SlowTrain, Train
from trainpath.engine.physics.legs import legs_of
from trainpath.gui.diagram.flags import flag_at, on_show
from trainpath.gui.diagram.picking import Hit
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.marking import MarkingTool, train_at

_STEP_KMH = 5


class SlowTool(MarkingTool):
    hint = "Mark a slow train: press where it slows down, and drag to a later station and time."
    _train: Train
    _call: int
    _shift_s: int

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if flag := flag_at(frame, self._overlay(frame), x, y, SlowTrain):
            return self._about_mark(frame, flag.mark, x, y)
        if (hit := train_at(self._state, frame, x, y)) is None:
            return None
        station = frame.scene.timetable.network.place_name(hit.train.route[_first_call(hit)])
        return self._about_train(frame, hit, x, y, f"Drag to mark it as slow from {station}")

    def take_hold(self, frame: Frame, x: float, y: float) -> bool:
        overlay = self._overlay(frame)
        if flag := flag_at(frame, overlay, x, y, SlowTrain):
            self._train, self._old = on_show(frame, overlay, flag.mark.train), flag.mark
            self._call, self._shift_s = flag.mark.call, flag.shift_s
        elif hit := train_at(self._state, frame, x, y):
            self._train, self._call, self._shift_s = hit.train, _first_call(hit), hit.shift_s
        else:
            return False
        return True

    def shape(self, frame: Frame, x: float, y: float) -> SlowTrain | None:
        axis, timetable, first = frame.scene.axis, frame.scene.timetable, self._call
        time_s, place = frame.viewport.from_px(x, y)
        train = timetable.train(self._train.id)
        ahead = [k for k in range(first + 1, len(train.calls)) if train.route[k] in axis.index]
        if not ahead:
            return None
        last = min(ahead, key=lambda k: abs(axis.places[axis.index[train.route[k]]] - place))
        taken_s = time_s - self._shift_s - self._train.calls[first].departure_s
        if taken_s <= train.calls[last].arrival_s - train.calls[first].departure_s:
            return None
        # Starting and stopping come on top of the time at that speed.
        calls, stock = train.calls[first : last + 1], timetable.stock_of(train)
        lost_s = sum(call.departure_s - call.arrival_s for call in calls[1:-1])
        for k, leg in enumerate(legs_of(timetable, train)[first:last]):
            lost_s += leg.additions_s(calls[k].stands, calls[k + 1].stands)
        along_km = timetable.network.distances_km(train.route[first : last + 1])
        speed_kmh = 3600 * (along_km[-1] - along_km[0]) / max(1, taken_s - lost_s)
        speed_kmh = min(speed_kmh, stock.top_speed_kmh)
        return SlowTrain(
            train=train.id,
            call=first,
            speed_kmh=_STEP_KMH * max(1, round(speed_kmh / _STEP_KMH)),
            until_call=None if last == len(train.calls) - 1 else last,
        )


def _first_call(hit: Hit) -> int:
    return min(hit.call, len(hit.train.calls) - 2)
