"""What the dispatcher's tools share: trains as they are on show, and a mark in hand."""

from typing import Protocol

from PySide6.QtCore import Qt

from trainpath.engine.model import InputError, Order, Timetable
from trainpath.gui.diagram.picking import Hit, pick_nearest
from trainpath.gui.diagram.scene import Frame, Overlay, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.traces import number_of
from trainpath.gui.document.mark_phrases import sentence
from trainpath.gui.document.marks import Mark, swapped
from trainpath.gui.wording import counted

_CLICK_PX = 4
_MOST_REASONS = 6


def train_at(state: DiagramState, frame: Frame, x: float, y: float) -> Hit | None:
    """The train under the pointer, at the times of the forecast or response on show."""
    traces = state.overlay(frame.scene.axis).traces
    previewed = [traces.in_view(frame.viewport)] if traces else []
    return pick_nearest([*previewed, frame.lines], frame.viewport, x, y)


class Marker(Protocol):
    """Who takes what a tool marks: the dispatcher, or an exercise."""

    def mark(self, old: Mark | None, new: Mark | None) -> None:
        """Add, change or remove one. Raises InputError if it cannot be."""

    def try_out(self, marked: Timetable | None, *, ordering: bool = False) -> None:
        """Follow a drag; None when it is over."""

    def prepare(self, timetable: Timetable, train_id: str) -> None:
        """The pointer is over this train, so a drag may follow."""


class MarkingTool(Tool):
    """A drag shapes one mark, new or old, and the forecast follows. A click selects a train."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, state: DiagramState, marker: Marker) -> None:
        self._state, self._marker = state, marker
        self._old: Mark | None = None
        self._new: Mark | None = None
        self._pressed_px = 0.0, 0.0
        self._moved = False
        self._frame: Frame | None = None

    def take_hold(self, frame: Frame, x: float, y: float) -> bool:
        """Whether there is anything here to drag. Sets `_old` if it is a mark."""
        raise NotImplementedError

    def shape(self, frame: Frame, x: float, y: float) -> Mark | None:
        """The mark with the pointer there; None if that comes to nothing."""
        raise NotImplementedError

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._old, self._pressed_px, self._moved, self._frame = None, (x, y), False, frame
        taken = self.take_hold(frame, x, y)
        self._new = self._old
        return taken

    def drag(self, frame: Frame, x: float, y: float) -> None:
        self._moved |= abs(x - self._pressed_px[0]) + abs(y - self._pressed_px[1]) > _CLICK_PX
        if not self._moved:
            return
        timetable = frame.scene.timetable
        try:
            if (new := self.shape(frame, x, y)) != self._new:
                marked = None if new == self._old else swapped(timetable, self._old, new)
                self._new = new
                self._marker.try_out(marked, ordering=isinstance(new or self._old, Order))
        except InputError as error:
            text = str(error)
        else:
            text = "Release to remove it" if self._old else "Pull it later"
            if new is not None:
                text = f"{'Order' if isinstance(new, Order) else 'Mark'}: "
                text += sentence(timetable, new)
        self.pointer = Pointer(x=x, y=y, text=text, live=True)

    def release(self) -> None:
        if self._moved:
            self._marker.mark(self._old, self._new)
        elif self._frame is not None:
            self.click(self._frame, *self._pressed_px)

    def cancel(self) -> None:
        self._frame = None
        self._marker.try_out(None)

    def click(self, frame: Frame, x: float, y: float) -> None:
        hit = train_at(self._state, frame, x, y)
        self._state.select(hit.train.id if hit else None)

    def _overlay(self, frame: Frame) -> Overlay:
        return self._state.overlay(frame.scene.axis)

    def _pulled_s(self, frame: Frame, x: float, y: float) -> float:
        return frame.viewport.from_px(x, y)[0] - frame.viewport.from_px(*self._pressed_px)[0]

    def _about_mark(self, frame: Frame, mark: Mark, x: float, y: float) -> Pointer:
        text = f"{sentence(frame.scene.timetable, mark)}\nDrag to change it; right-click for more"
        return Pointer(x=x, y=y, text=text, cursor=Qt.CursorShape.OpenHandCursor)

    def _about_train(
        self, frame: Frame, hit: Hit, x: float, y: float, advice: str, time_s: int | None = None
    ) -> Pointer:
        """Why it is late, and what a drag would do to its time `time_s` at the call."""
        train, place = hit.train, float(frame.scene.axis.places[hit.station])
        self._marker.prepare(frame.scene.timetable, train.id)
        rows = [f"{number_of(train, hit.call)} · {train.category}", *self._reasons(frame, hit)]
        return Pointer(
            x=x,
            y=y,
            text="\n".join([*rows, advice]),
            train=train.id,
            call=hit.call,
            handle=None if time_s is None else (time_s + hit.shift_s, place),
        )

    def _reasons(self, frame: Frame, hit: Hit) -> list[str]:
        if (outlook := self._overlay(frame).outlook) is None:
            return []
        holdups = outlook.causes(hit.train.id, hit.call)
        rows = [f"{number}. {holdup.text}" for number, holdup in enumerate(holdups, 1)]
        if len(rows) > _MOST_REASONS:
            left_out = counted(len(rows) - _MOST_REASONS + 1, "more train")
            rows[_MOST_REASONS - 2 : -1] = [f"… {left_out}; click to list them"]
        if not outlook.acts:
            return rows
        told = [order.text for order in outlook.instructions if order.train == hit.train.id]
        return told[:_MOST_REASONS] or (["If nobody acts:", *rows] if rows else [])
