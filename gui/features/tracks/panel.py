"""The station tracks panel: the choice of station, the selected train's track, and the chart."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from trainpath.engine.model import Corridor, Network, fold
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.features.tracks.chart import Chart
from trainpath.gui.features.tracks.occupation import StationOccupation
from trainpath.gui.features.tracks.painting import legend_width_px, paint_legend
from trainpath.gui.widgets.basics import MARGIN_PX, column, label
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.wording import counted

_HINT = "Drag a train to another track, or choose with ← → and move with ↑ ↓."


class TracksPanel(QWidget):
    def __init__(self, state: DiagramState, diagram: DiagramView) -> None:
        super().__init__()
        self.occupation = StationOccupation(state, self)
        self.station, self.track = Choice(), Choice()
        self.summary = label(role="muted", wrap=False)
        self.chart = Chart(self.occupation, diagram)
        self._listed: tuple[Network, Corridor | None] | None = None
        self._lay_out()
        self.station.activated.connect(self._station_picked)
        self.track.activated.connect(self._track_picked)
        self.occupation.changed.connect(self._refresh)

    def showEvent(self, _: QShowEvent) -> None:
        self._refresh()

    def _lay_out(self) -> None:
        self.station.setAccessibleName("Station")
        self.station.setMinimumContentsLength(16)
        self.track.setAccessibleName("Track of the selected train")
        self.track.setMinimumContentsLength(9)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        bar = QHBoxLayout()
        bar.setContentsMargins(MARGIN_PX, 0, 0, 0)
        bar.addWidget(self.station)
        bar.addWidget(self.track)
        bar.addWidget(self.summary, 1)
        bar.addWidget(_ChartLegend(self.occupation.state))
        layout = column(self)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.chart, 1)
        self.setFocusProxy(self.chart)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        occupation = self.occupation
        station, stay = occupation.station, occupation.chosen
        self._list_stations()
        self.station.setCurrentIndex(self.station.findData(station.id) if station else -1)
        if self.track.count() != 1 + (tracks := station.tracks if station else 0):
            self.track.clear()
            self.track.addItems(["Any track", *(f"Track {n + 1}" for n in range(tracks))])
        self.track.setEnabled(stay is not None)
        self.track.setCurrentIndex((stay.call.track or 0) if stay else 0)
        left_out = self._left_out()
        about = "" if left_out else _HINT
        if stay is not None:
            times, _, *troubles = occupation.describe(stay)
            about = ". ".join([times, *troubles])
        self.summary.setText(f"{left_out}{self._verdict()} {about}")

    def _left_out(self) -> str:
        """The chart is of the timetable, whatever the diagram previews."""
        preview = self.occupation.state.proposal
        if preview is None or not preview.trains:
            return ""
        outlook = preview.outlook
        what = "proposal" if outlook is None else "response" if outlook.acts else "forecast"
        return f"Shows the plan, without the {what}. "

    def _verdict(self) -> str:
        checker, conflicts = self.occupation.state.checker, self.occupation.conflicts
        if not checker.complete:
            return "Not checked." if checker.failed else "Checking…"
        inherited = sum(conflict.inherited for conflict in conflicts)
        new = len(conflicts) - inherited
        text = counted(new, "conflict") if new else "No conflicts"
        return f"{text}, {inherited} inherited." if inherited else f"{text}."

    def _list_stations(self) -> None:
        """The corridor's in its order, then the rest by name."""
        network, corridor = self.occupation.timetable.network, self.occupation.state.corridor
        if self._listed and self._listed[0] is network and self._listed[1] is corridor:
            return
        self._listed, known = (network, corridor), network.station_by_id
        by_name = sorted(known, key=lambda station: fold(known[station].name))
        self.station.clear()
        for station in dict.fromkeys([*(corridor.stations if corridor else ()), *by_name]):
            self.station.addItem(known[station].name, station)

    def _station_picked(self) -> None:
        self.occupation.show_station(self.station.currentData())

    def _track_picked(self, index: int) -> None:
        if stay := self.occupation.chosen:
            self.occupation.move(stay, index or None)


class _ChartLegend(QWidget):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state

    def sizeHint(self) -> QSize:
        return QSize(legend_width_px(), 20)

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_legend(Canvas(painter), self._state.theme, self.height() / 2)
