"""Marking a delay: pull a train's departure later."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from trainpath.engine.insertion import draft_delay
from trainpath.engine.model import DAY_S, Delay, InputError, format_time
from trainpath.gui.diagram.picking import Hit, pick
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.drafting import Drafter
from trainpath.gui.diagram.tools.tool import Tool


class DelayTool(Tool):
    hint = "Press on a train where it is held, and pull its departure later. Esc cancels."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(
        self, drafter: Drafter, pointed: Callable[[str, int], None], marked: Callable[[Delay], None]
    ) -> None:
        """`pointed` hears of a train and call that were clicked but not pulled."""
        self._drafter, self._pointed, self._marked = drafter, pointed, marked
        self._held: Hit | None = None
        self._pressed_s = 0.0
        self._delay: Delay | None = None

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        hit = _departure(frame, x, y)
        return _pointer(frame, hit, x, y, 0, "Pull it later") if hit else None

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._held, self._pressed_s = _departure(frame, x, y), frame.viewport.from_px(x, y)[0]
        return self._held is not None

    def drag(self, frame: Frame, x: float, y: float) -> None:
        if (hit := self._held) is None:
            return
        pulled_s = 60 * round((frame.viewport.from_px(x, y)[0] - self._pressed_s) / 60)
        if pulled_s <= 0:
            self.cancel()
            self.pointer = _pointer(frame, hit, x, y, 0, "Pull it later")
            return
        call = hit.train.calls[hit.call]
        late_s = call.departure_s - call.due_departure_s
        delay_s = min(DAY_S, 60 * round((max(0, late_s) + pulled_s) / 60))
        delay = Delay(train=hit.train.id, call=hit.call, delay_s=delay_s)
        note = f"+{delay_s // 60} min"
        if delay != self._delay:
            try:
                self._drafter.show(draft_delay(frame.scene.timetable, delay))
                self._delay = delay
            except InputError as error:
                self.cancel()
                note = str(error)
        self.pointer = _pointer(frame, hit, x, y, delay_s - late_s, note)

    def release(self) -> None:
        if self._delay is not None:
            self._marked(self._delay)
        elif self._held is not None:
            self._pointed(self._held.train.id, self._held.call)

    def cancel(self) -> None:
        self._delay = None
        self._drafter.clear()


def _departure(frame: Frame, x: float, y: float) -> Hit | None:
    return pick(frame.all_lines, frame.viewport, x, y, departures=True)


def _pointer(frame: Frame, hit: Hit, x: float, y: float, later_s: int, note: str) -> Pointer:
    axis = frame.scene.axis
    leaves_s = hit.train.calls[hit.call].departure_s + hit.shift_s + later_s
    when = format_time(leaves_s, seconds=False)
    return Pointer(
        x=x,
        y=y,
        text=f"{hit.train.name} leaves {axis.stations[hit.station].name} at {when}\n{note}",
        train=None if later_s else hit.train.id,
        handle=(leaves_s, float(axis.places[hit.station])),
    )
