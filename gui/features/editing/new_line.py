"""The dialog for a new line, which shows how the list is understood as it is typed."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from trainpath.engine.editing.lines import NewLine, with_line
from trainpath.engine.editing.station_list import read_stations
from trainpath.engine.model import InputError, Station, Timetable
from trainpath.gui.features.editing import typed
from trainpath.gui.widgets.basics import captioned, form, label, row, set_up_as_list
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.wording import counted

_EXAMPLE = "Aston 0\nBrook 7.5\nCarlby 12.8 (halt)\nDenholm 21, 3 tracks"
_DISTANCES = {
    "km along the line": (False, False),
    "miles along the line": (True, False),
    "km from the station before": (False, True),
    "miles from the station before": (True, True),
}


class StationPreview(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, 3)
        set_up_as_list(self, "Stations", 22)
        self.setHorizontalHeaderLabels(["Station", "km", "Tracks"])
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWordWrap(True)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setDefaultSectionSize(72)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def show_stations(self, stations: tuple[Station, ...]) -> None:
        muted: QColor = self.palette().placeholderText().color()
        self.setRowCount(len(stations))
        for k, station in enumerate(stations):
            cells = {"name": station.name, "km": f"{station.km:g}", "tracks": str(station.tracks)}
            for kind, (field, text) in enumerate(cells.items()):
                item = QTableWidgetItem("≈" * (field in station.inferred) + text)
                if field in station.inferred:
                    item.setForeground(muted)
                self.setItem(k, kind, item)


class NewLineDialog(Question):
    def __init__(
        self, parent: QWidget, empty: Timetable, made: Callable[[Timetable], None]
    ) -> None:
        self._empty = empty
        self.stations = QPlainTextEdit(placeholderText=_EXAMPLE, tabChangesFocus=True)
        self.stations.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.preview = StationPreview()
        self.line_name = QLineEdit(placeholderText="Its two ends")
        self.distances = Choice(list(_DISTANCES))
        self.tracks = Choice(["Single track", "Double track"])
        self.speed, self.headway = QLineEdit("120"), QLineEdit("3")
        self.summary = label(role="muted")
        lists = row(
            captioned("Stations in order: name, distance, tracks", self.stations),
            captioned("As understood; ≈ is assumed", self.preview),
        )
        super().__init__(
            parent,
            "New line",
            "Create",
            lambda: made(self._timetable()),
            lists,
            row(
                form(
                    ("Name", self.line_name), ("Distances", self.distances), ("Line", self.tracks)
                ),
                form(("Speed, km/h", self.speed), ("Headway, min", self.headway)),
            ),
            self.summary,
        )
        self.resize(720, 500)
        for keys in "Ctrl+Return", "Ctrl+Enter":
            QShortcut(QKeySequence(keys), self).activated.connect(self.accept)
        self.stations.textChanged.connect(self._understand)
        for choice in self.distances, self.tracks:
            choice.currentIndexChanged.connect(self._understand)
        for field in self.speed, self.headway:
            field.textChanged.connect(self._understand)
        self._understand()
        self.stations.setFocus()

    def _timetable(self) -> Timetable:
        miles, stepwise = _DISTANCES[self.distances.currentText()]
        line = NewLine(
            stations=read_stations(self.stations.toPlainText(), miles=miles),
            name=self.line_name.text(),
            tracks=self.tracks.currentIndex() + 1,
            speed_kmh=typed.needed(self.speed.text(), "The speed"),
            headway_s=typed.span_s(self.headway.text(), "The headway"),
            stepwise=stepwise,
        )
        return with_line(self._empty, line)

    def _understand(self) -> None:
        self.error.clear()
        try:
            network = self._timetable().network
        except InputError as error:
            self.preview.setEnabled(False)
            self.summary.setText(str(error))
            return
        self.preview.setEnabled(True)
        self.preview.show_stations(network.stations)
        length_km = sum(section.length_km for section in network.sections)
        self.summary.setText(
            f"{counted(len(network.stations), 'station')}, {length_km:.1f} km. "
            "Tracks count main tracks and loops together. Ctrl+Enter creates the line."
        )

    def accept(self) -> None:
        # The reason is about to be given in red.
        self.summary.clear()
        super().accept()
