"""Drawing a new path: press at a station and a time, drag to another station, release.

On the way there the pointer's time means nothing, so any stroke asks for the time pressed. Only
a deliberate move along the destination's line takes hold of the departure and slides it.
"""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt

from trainpath.engine.insertion import draft_path
from trainpath.engine.model import InputError, Request, Train
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.planning.questions import leaving_at, shifted
from trainpath.gui.features.planning.tools.path_drag import PathDrag
from trainpath.gui.wording import minute

_PULL_PX = 3
# A slide begins after so much sideways with so little across, and holds its station so firmly.
_SIDEWAYS_PX, _ACROSS_PX, _STICKY_PX = 40, 7, 26


class PathTool(Tool):
    hint = "Press at a station and a time, drag to another station and release. Esc cancels."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(
        self, state: DiagramState, path_drag: PathDrag, ask: Callable[[Sequence[str], int], Request]
    ) -> None:
        """`ask` makes the request for a route and a time."""
        self._state, self._path_drag, self._ask = state, path_drag, ask
        self._origin = self._destination = self._time_s = 0
        self._draft: Train | None = None
        self._request: Request | None = None
        self._rest_px = 0.0, 0.0  # along time and along the line
        self._lead_s: float | None = None  # while sliding, of the pointer over the departure
        self._leaves_s: int | None = None  # once slid
        self._text = ""

    def hover(self, frame: Frame, x: float, y: float) -> Pointer:
        time_s, station = _snapped(frame, x, y)
        axis = frame.scene.axis
        text = f"{axis.stations[station].name}  {minute(time_s)}"
        return Pointer(x=x, y=y, text=text, handle=(time_s, float(axis.places[station])))

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._time_s, self._origin = _snapped(frame, x, y)
        self._leaves_s = None
        self._aim(frame, self._origin, x, y)
        self.drag(frame, x, y)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        viewport, places = frame.viewport, frame.scene.axis.places
        off_px = viewport.swap(x, y)[1] - viewport.place_px(float(places[self._destination]))
        station = _snapped(frame, x, y)[1]
        if station != self._destination and (self._lead_s is None or abs(off_px) > _STICKY_PX):
            self._aim(frame, station, x, y)
        if self._request is None or self._draft is None:
            handle = self._time_s, float(places[self._origin])
            self.pointer = Pointer(x=x, y=y, text=self._text, handle=handle)
            return
        self._slide(frame, x, y)
        leaves_s = self._time_s if self._leaves_s is None else self._leaves_s
        draft = shifted(self._draft, leaves_s - self._draft.departure_s)
        if self.rigid:
            self._path_drag.carry(draft)
        elif self._leaves_s is None:
            self._path_drag.pull(self._request, draft)
        else:
            self._path_drag.pull(leaving_at(self._request, leaves_s), draft)
        advice = "\nSlide along this station to change the time" * (self._leaves_s is None)
        self.pointer = Pointer(x=x, y=y, text=self._text + advice, live=True)

    def release(self) -> None:
        self._path_drag.drop()

    def cancel(self) -> None:
        self._request = None
        self._path_drag.let_go()

    def _slide(self, frame: Frame, x: float, y: float) -> None:
        time_s = frame.viewport.from_px(x, y)[0]
        along_time, along_line = frame.viewport.swap(x, y)
        if self._lead_s is not None:
            self._leaves_s = 60 * round((time_s - self._lead_s) / 60)
        elif abs(along_line - self._rest_px[1]) > _ACROSS_PX:
            self._rest_px = along_time, along_line
        elif abs(along_time - self._rest_px[0]) > _SIDEWAYS_PX:
            # From where the path lies, so that taking hold of it does not make it jump.
            shown = self._state.draft
            self._leaves_s = shown.trains[0].departure_s if shown else self._time_s
            self._lead_s = time_s - self._leaves_s

    def _aim(self, frame: Frame, destination: int, x: float, y: float) -> None:
        timetable, route = frame.scene.timetable, frame.scene.axis.route(self._origin, destination)
        self._destination, self._request, self._lead_s = destination, None, None
        self._rest_px = frame.viewport.swap(x, y)
        if destination == self._origin:
            place = timetable.network.place_name(route[0])
            self._text = f"{place}  {minute(self._time_s)}\nDrag to another station"
            self._leaves_s = None
        else:
            try:
                request = self._ask(route, self._time_s)
                self._draft, self._request = draft_path(timetable, request), request
                self._text = (
                    f"{timetable.network.place_name(route[0], route[-1])}, {request.category}"
                )
            except InputError as error:
                self._text = str(error).replace(". ", ".\n")
        if self._request is None:
            self._path_drag.clear()


def _snapped(frame: Frame, x: float, y: float) -> tuple[int, int]:
    """The nearest whole minute and the nearest station; one whose name shows pulls harder."""
    time_s, place = frame.viewport.from_px(x, y)
    gaps_px = abs(frame.scene.axis.places - place) * frame.viewport.px_per_place
    gaps_px[frame.named_stations] -= _PULL_PX
    return 60 * round(time_s / 60), int(gaps_px.argmin())
