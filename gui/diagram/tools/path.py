"""Drawing a new path: press at a station and a time, drag to another station, release."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt

from trainpath.engine.insertion.draft import draft_path
from trainpath.engine.model import InputError, Request, format_time
from trainpath.gui.diagram.corridors import vias_for
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.drafting import Drafter, window_of
from trainpath.gui.diagram.tools.tool import Tool

# A dragged train may leave this long before or after the time pressed.
LEEWAY_S = 3600
_PULL_PX = 3


class PathTool(Tool):
    hint = "Press at a station and a time, drag to another station and release. Esc cancels."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(
        self,
        drafter: Drafter,
        with_train: Callable[[Request], Request],
        requested: Callable[[Request], None],
    ) -> None:
        """`with_train` fills in what sort of train it is to be."""
        self._drafter, self._with_train, self._requested = drafter, with_train, requested
        self._origin = self._destination = self._time_s = 0
        self._request: Request | None = None
        self._text = ""

    def hover(self, frame: Frame, x: float, y: float) -> Pointer:
        time_s, station = _snapped(frame, x, y)
        axis = frame.scene.axis
        text = f"{axis.stations[station].name}  {format_time(time_s, seconds=False)}"
        return Pointer(x=x, y=y, text=text, handle=(time_s, float(axis.places[station])))

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._time_s, self._origin = _snapped(frame, x, y)
        self._aim(frame, self._origin)
        self.drag(frame, x, y)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        station = _snapped(frame, x, y)[1]
        if station != self._destination:
            self._aim(frame, station)
        handle = self._time_s, float(frame.scene.axis.places[self._origin])
        self.pointer = Pointer(x=x, y=y, text=self._text, handle=handle)

    def release(self) -> None:
        if self._request is not None:
            self._requested(self._request)

    def cancel(self) -> None:
        self._request = None
        self._drafter.clear()

    def _aim(self, frame: Frame, destination: int) -> None:
        timetable, stations = frame.scene.timetable, frame.scene.axis.corridor.stations
        self._destination = destination
        leaves = format_time(self._time_s, seconds=False)
        if destination == self._origin:
            place = timetable.network.place_name(stations[destination])
            self._text = f"{place}  {leaves}\nDrag to another station"
            self.cancel()
            return
        way = 1 if destination > self._origin else -1
        route = [stations[k] for k in range(self._origin, destination + way, way)]
        try:
            bare = Request(
                origin=route[0],
                destination=route[-1],
                earliest_s=self._time_s - LEEWAY_S,
                latest_s=self._time_s + LEEWAY_S,
                wanted_s=self._time_s,
            )
            self._request = self._with_train(replace(bare, via=vias_for(timetable.network, route)))
            train = draft_path(timetable, self._request)
        except InputError as error:
            self._text = str(error).replace(". ", ".\n")
            self.cancel()
            return
        self._drafter.show(train, window_of(self._request))
        self._text = (
            f"{timetable.network.place_name(route[0], route[-1])}\n"
            f"{train.category}, {leaves} to about {format_time(train.arrival_s, seconds=False)}"
        )


def _snapped(frame: Frame, x: float, y: float) -> tuple[int, int]:
    """The nearest whole minute and the nearest station; one whose name shows pulls harder."""
    time_s, place = frame.viewport.from_px(x, y)
    gaps_px = abs(frame.scene.axis.places - place) * frame.viewport.px_per_place
    gaps_px[frame.named_stations] -= _PULL_PX
    return 60 * round(time_s / 60), int(gaps_px.argmin())
