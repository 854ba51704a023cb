"""Pointing at the cost strip. A click takes that slot, and a drag along it tries each in turn."""

import numpy as np
from PySide6.QtCore import Qt

from trainpath.engine.insertion import draft_path
from trainpath.engine.model import InputError, Request, Train
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.strip import Slot, strip_box
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.planning.questions import leaving_at, shifted
from trainpath.gui.features.planning.slots import Slots
from trainpath.gui.features.planning.tools.path_drag import PathDrag
from trainpath.gui.wording import clock, minute, money


class SlotTool(Tool):
    def __init__(self, state: DiagramState, slots: Slots, path_drag: PathDrag) -> None:
        self._state, self._slots, self._path_drag = state, slots, path_drag
        self._held: tuple[Request, Train] | None = None

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if not strip_box(frame.viewport).contains(x, y) or not (found := self._at(frame, x, y)):
            return None
        (pointed, slot), timetable, axis = found, frame.scene.timetable, frame.scene.axis
        if slot is None:
            return Pointer(x=x, y=y, text="No path all day\nunless other trains wait")
        leaves, cost = clock(slot.departure_s), money(slot.cost, timetable)
        text = f"{leaves}  {cost}\nClick to take this slot"
        if slot.departure_s // 60 != pointed:
            text = f"{minute(60 * pointed)}  no free path\nClick to take {leaves} for {cost}"
        origin = axis.index.get(self._slots.request.origin) if self._slots.request else None
        handle = None if origin is None else (slot.departure_s, float(axis.places[origin]))
        return Pointer(x=x, y=y, text=text, handle=handle, cursor=Qt.CursorShape.PointingHandCursor)

    def press(self, frame: Frame, x: float, y: float) -> bool:
        request = self._slots.request
        if request is None or self.hover(frame, x, y) is None:
            return False
        try:
            self._held = request, draft_path(frame.scene.timetable, request)
        except InputError as error:
            self._held, self.pointer = None, Pointer(x=x, y=y, text=str(error))
        self.drag(frame, x, y)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        if self._held and (found := self._at(frame, x, y)) and (slot := found[1]):
            request, draft = self._held
            draft = shifted(draft, slot.departure_s - draft.departure_s)
            self._path_drag.pull(leaving_at(request, slot.departure_s), draft)
            self.pointer = Pointer(x=x, y=y, text="", live=True)

    def release(self) -> None:
        self._path_drag.drop()

    def cancel(self) -> None:
        self._held = None
        self._path_drag.let_go()

    def _at(self, frame: Frame, x: float, y: float) -> tuple[int, Slot | None] | None:
        """The minute pointed at, and the slot in it or nearest to it."""
        strip, viewport, daily = self._state.strip, frame.viewport, frame.scene.timetable.daily
        if strip is None or not frame.scene.strip:
            return None
        minutes = strip.minutes_at(viewport, np.array([viewport.swap(x, y)[0]]))
        if not strip.covers(minutes, daily)[0]:
            return None
        return int(minutes[0]), strip.nearest(int(minutes[0]), daily)
