"""Dragging the selected train: its line, its times and its ends."""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot

import numpy as np
from PySide6.QtCore import Qt

from trainpath.engine.editing import runs
from trainpath.engine.model import InputError, Train
from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.editing import edits
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.features.editing.handles import TimeHandle, handle_at, handles, nearest_station
from trainpath.gui.features.editing.preview import EditPreview
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.wording import clock

_KEYS = Qt.KeyboardModifier
_CLICK_PX = 3
# An end must be pulled this far along the line before the run gets longer or shorter.
_PULL_PX = 14


@dataclass
class _Drag:
    train: Train
    handle: TimeHandle | None  # None: the line
    x: float
    y: float
    begun: bool = False
    edit: Edit | None = None
    by_s: int = 0


class TrainGrip(Tool):
    hint = (
        "Drag the line to shift it, with Ctrl to copy. Drag a handle to move that time, "
        "with Shift all later too. Double-click a handle for a stop."
    )

    def __init__(self, editor: Editor, repeat: Callable[[int], None]) -> None:
        """`repeat` asks about a series at an interval."""
        self._editor, self._repeat = editor, repeat
        self._preview = EditPreview(editor.state, editor.shell.pool.drafts)
        self._drag: _Drag | None = None

    @property
    def train(self) -> Train | None:
        """The one that can be taken hold of."""
        state = self._editor.state
        free = self._editor.shell.tool_name == "select" and state.proposal is None
        return state.selected if free else None

    def paint(self, canvas: Canvas, frame: Frame) -> None:
        if self.train is None or (train := self._editor.on_show) is None:
            return
        theme, current = frame.scene.theme, self._editor.call
        found = handles(frame, train, current)
        for chosen, fill in (False, theme.paper), (True, theme.accent):
            points = [(h.x, h.y) for h in found if (h.call == current) == chosen]
            canvas.squares(np.array(points).reshape(-1, 2), 6, theme.accent, fill)

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if (train := self.train) is None or (handle := self._handle_at(frame, x, y)) is None:
            return None
        call, last = train.calls[handle.call], len(train.calls) - 1
        verb = "leaves" if call.stands or handle.call == 0 else "passes"
        if handle.event == "arrival" or handle.call == last:
            verb = "arrives"
        advice = f"Double-click to {'remove the' if call.stands else 'add a'} stop"
        if handle.call in (0, last):
            advice = "Drag to another station to extend or shorten the run"
        place = edits.place_of(frame.scene.timetable, train, handle.call)
        text = f"{place}: {train.name} {verb} {clock(handle.time_s)}\n{advice}"
        return Pointer(x=x, y=y, text=text, cursor=_cursor(frame))

    def press(self, frame: Frame, x: float, y: float) -> bool:
        if (train := self.train) is None:
            return False
        handle = self._handle_at(frame, x, y)
        if handle is None:
            own = pick(frame.selected, frame.viewport, x, y)
            if own is None:
                return False
        else:
            self._editor.choose_call(handle.call)
        self._drag = _Drag(train, None if self.copying else handle, x, y)
        return True

    def double_click(self, frame: Frame, x: float, y: float) -> bool:
        train, handle = self.train, self._handle_at(frame, x, y)
        if train is None or handle is None or handle.call in (0, len(train.calls) - 1):
            return False
        self._editor.toggle_stop(handle.call)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        if (drag := self._drag) is None:
            return
        at_start = hypot(x - drag.x, y - drag.y) <= _CLICK_PX
        if at_start and not drag.begun:
            self._select_nearest(frame, drag)
            return
        drag.begun, trouble = True, ""
        try:
            edit = None if at_start else self._edit_for(frame, drag, x, y)
        except InputError as error:
            edit, trouble = drag.edit, str(error)
        self._show(drag, edit)
        self.pointer = Pointer(x=x, y=y, text=trouble, live=True, cursor=_cursor(frame))

    def release(self) -> None:
        drag = self._drag
        self.cancel()
        if drag is None or drag.edit is None:
            return
        if drag.handle is None and self.copying:
            if self.rigid:
                self._repeat(abs(drag.by_s))
                return
            self._editor.copy_by_s = drag.by_s
        self._editor.commit(drag.edit)

    def cancel(self) -> None:
        if self._drag is not None:
            self._drag = None
            self._preview.clear()

    def _handle_at(self, frame: Frame, x: float, y: float) -> TimeHandle | None:
        train = self.train
        return handle_at(handles(frame, train, self._editor.call), x, y) if train else None

    def _select_nearest(self, frame: Frame, drag: _Drag) -> None:
        """A click on the line chooses the call nearest to it."""
        if drag.handle is None and (hit := pick(frame.selected, frame.viewport, drag.x, drag.y)):
            self._editor.choose_call(hit.call)

    def _edit_for(self, frame: Frame, drag: _Drag, x: float, y: float) -> Edit | None:
        timetable, train, handle = self._editor.timetable, drag.train, drag.handle
        viewport = frame.viewport
        moved_s = viewport.from_px(x, y)[0] - viewport.from_px(drag.x, drag.y)[0]
        held_s = train.departure_s if handle is None else handle.time_s
        by_s = self._editor.snapped_s(held_s + moved_s) - held_s
        if handle is None:
            if self.copying:
                # A copy keeps a round interval, whatever the seconds of the departure.
                by_s = self._editor.snapped_s(moved_s)
            drag.by_s = by_s
            make = edits.copy if self.copying else edits.shift
            return make(timetable, train, by_s) if by_s else None
        if handle.call in (0, len(train.calls) - 1):
            station = nearest_station(frame, x, y)
            pulled_px = abs(viewport.swap(x - drag.x, y - drag.y)[1])
            if station != handle.station and pulled_px > _PULL_PX:
                end = frame.scene.axis.stations[station].id
                return edits.move_end(timetable, train, end, start=handle.call == 0)
        elif self.modifiers & _KEYS.AltModifier:
            call = train.calls[handle.call]
            dwell_s = self._editor.snapped_s(call.departure_s - call.arrival_s + moved_s)
            return edits.stop(timetable, train, handle.call, dwell_s if dwell_s > 0 else None)
        least_s, most_s = runs.leeway_s(train, handle.call, handle.event, later=self.rigid)
        by_s = int(min(max(by_s, least_s), most_s))
        if not by_s:
            return None
        return edits.move_time(timetable, train, handle.call, handle.event, by_s, later=self.rigid)

    def _show(self, drag: _Drag, edit: Edit | None) -> None:
        last, drag.edit = drag.edit, edit
        if edit is None or edit.subject is None:
            self._preview.clear()
            return
        train = edit.timetable.train(edit.subject)
        if last is None or last.timetable.train_by_id.get(train.id) != train:
            self._preview.show(self._editor.timetable, edit, train)


def _cursor(frame: Frame) -> Qt.CursorShape:
    shapes = Qt.CursorShape
    return shapes.SizeVerCursor if frame.viewport.time_down else shapes.SizeHorCursor
