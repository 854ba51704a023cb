"""Marking a delay: pull a train's departure, arrival or entry later."""

from trainpath.engine.model import DAY_S, Delay, Train
from trainpath.engine.model.disturbances import DelayKind
from trainpath.gui.diagram.flags import flag_at, on_show, undelayed_s
from trainpath.gui.diagram.picking import Hit
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.marking import MarkingTool, train_at

# Further than this before a station, the pointer means the arrival there.
_AT_STATION_PX = 5


class DelayTool(MarkingTool):
    hint = (
        "Mark a delay: pull a train later at a station, or just before it for a late arrival. "
        "Shift makes it a longer stop. Right-click for more."
    )
    _train: Train
    _call: int
    _kind: DelayKind
    _time_s: int

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if flag := flag_at(frame, self._overlay(frame), x, y, Delay):
            return self._about_mark(frame, flag.mark, x, y)
        if (hit := train_at(self._state, frame, x, y)) is None:
            return None
        kind, station = _kind(frame, hit, x, y), frame.scene.axis.stations[hit.station].name
        advice = f"Drag to mark a late {kind} at {station}"
        return self._about_train(frame, hit, x, y, advice, _time_s(hit, kind))

    def take_hold(self, frame: Frame, x: float, y: float) -> bool:
        overlay = self._overlay(frame)
        if (flag := flag_at(frame, overlay, x, y, Delay)) and isinstance(flag.mark, Delay):
            self._train, self._old = on_show(frame, overlay, flag.mark.train), flag.mark
            self._call, self._kind, self._time_s = flag.mark.call, flag.mark.kind, flag.until_s
        elif hit := train_at(self._state, frame, x, y):
            self._train, self._call, self._kind = hit.train, hit.call, _kind(frame, hit, x, y)
            self._time_s = _time_s(hit, self._kind)
        else:
            return False
        return True

    def shape(self, frame: Frame, x: float, y: float) -> Delay | None:
        kind, pulled_s = self._kind, self._pulled_s(frame, x, y)
        if self._old is None and pulled_s < 30:
            return None
        if self.rigid and self._call < len(self._train.calls) - 1 and kind != "stop":
            # Counted from the stop as it is, whichever end of it was taken hold of.
            call, kind = self._train.calls[self._call], "stop"
            late_s = max(0, call.departure_s - undelayed_s(self._train, self._call, kind))
        else:
            late_s = self._time_s - undelayed_s(self._train, self._call, kind)
        delay_s = min(DAY_S, 60 * round((late_s + pulled_s) / 60))
        if delay_s <= 0:
            return None
        return Delay(train=self._train.id, call=self._call, delay_s=delay_s, kind=kind)


def _kind(frame: Frame, hit: Hit, x: float, y: float) -> DelayKind:
    if hit.call == 0:
        return "entry"
    viewport, call = frame.viewport, hit.train.calls[hit.call]
    off_px = viewport.swap(x, y)[1] - viewport.place_px(float(frame.scene.axis.places[hit.station]))
    before = viewport.from_px(x, y)[0] - hit.shift_s < (call.arrival_s + call.departure_s) / 2
    ends = hit.call == len(hit.train.calls) - 1
    return "arrival" if ends or (before and abs(off_px) > _AT_STATION_PX) else "departure"


def _time_s(hit: Hit, kind: DelayKind) -> int:
    call = hit.train.calls[hit.call]
    return call.departure_s if kind == "departure" else call.arrival_s
