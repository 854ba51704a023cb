"""Drawing a new train from a station and a time to another station."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from trainpath.engine.editing.services import NewTrain, add_train
from trainpath.engine.model import InputError
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.features.editing.handles import nearest_station
from trainpath.gui.features.editing.preview import EditPreview
from trainpath.gui.wording import clock


class DrawTool(Tool):
    hint = "Press at a station and a time, and drag to the train's destination."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(
        self,
        editor: Editor,
        usual: Callable[[tuple[str, ...], int], NewTrain],
        drawn: Callable[[NewTrain], None],
    ) -> None:
        """`usual` gives the train for a route and a departure."""
        self._editor, self._usual, self._drawn = editor, usual, drawn
        self._preview = EditPreview(editor.state, editor.shell.pool.drafts)
        self._start: tuple[int, int] | None = None  # index on the axis, and time
        self._last: int | None = None  # where the pointer is, on the axis
        self._wanted: NewTrain | None = None

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        (station, time_s), axis = self._spot(frame, x, y), frame.scene.axis
        text = f"Leave {axis.stations[station].name} at {clock(time_s)}"
        return Pointer(x=x, y=y, text=text, handle=(time_s, float(axis.places[station])))

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._start = self._spot(frame, x, y)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        if self._start is None:
            return
        (first, departure_s), last = self._start, nearest_station(frame, x, y)
        self.pointer = Pointer(x=x, y=y, text="", live=True)
        if last == self._last:
            return
        self._last = last
        wanted = self._usual(frame.scene.axis.route(first, last), departure_s)
        try:
            edited = add_train(self._editor.timetable, wanted)
        except InputError:
            self._wanted = None
            self._preview.clear()
            return
        self._wanted, train = wanted, edited.trains[-1]
        ends = frame.scene.timetable.network.place_name(train.route[0], train.route[-1])
        self._preview.show(self._editor.timetable, Edit(ends, edited, train.id), train)

    def release(self) -> None:
        if self._wanted is not None:
            self._drawn(self._wanted)

    def cancel(self) -> None:
        self._start = self._last = self._wanted = None
        self._preview.clear()

    def _spot(self, frame: Frame, x: float, y: float) -> tuple[int, int]:
        return nearest_station(frame, x, y), self._editor.snapped_s(frame.viewport.from_px(x, y)[0])
