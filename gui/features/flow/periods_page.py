"""The day's periods, and saving energy in the thin ones."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from trainpath.engine.analysis.flow.periods import Direction
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import button, column, label, side_by_side
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import counted, minute

_ABOUT = (
    "In the economy periods, each freight train's spare time is spread over its sections and "
    "needless stops go. It leaves and arrives as before, and no other train is touched."
)


class PeriodsPage(QWidget):
    def __init__(self, state: DiagramState, save: Callable[[], None]) -> None:
        super().__init__()
        self._state = state
        self.lists = RowList(state), RowList(state)
        self.drop_stops = QCheckBox("Booked freight stops may go too")
        self.drop_stops.setToolTip("For files that book a wait in a loop like any other stop")
        self.save_button = button("Save energy", save, primary=True)
        side = QWidget()
        side.setFixedWidth(270)
        inner = column(side)
        for widget in label(_ABOUT, "muted"), self.drop_stops, self.save_button:
            inner.addWidget(widget)
        inner.addStretch()
        inner.setContentsMargins(8, 10, 0, 0)
        for rows in self.lists:
            rows.setAccessibleName("Periods of one direction")
        side_by_side(self, (0, 0, 0, 0), *((rows, 1) for rows in self.lists), (side, 0))

    def show_periods(self, directions: tuple[Direction, ...]) -> None:
        for number, rows in enumerate(self.lists):
            rows.show_rows([row for way in directions[number:][:1] for row in self._rows(way)])

    def _rows(self, way: Direction) -> Iterator[Row]:
        network = self._state.document.timetable.network
        yield Row(f"From {network.place_name(way.stations[0])}", heading=True)
        for period in way.periods:
            flow = counted(period.trains, "train")
            if period.mean_headway_s is not None:
                flow += f", every {period.mean_headway_s / 60:.0f} min"
            span_s = period.from_s, period.until_s
            yield Row(
                f"{minute(period.from_s)} – {minute(period.until_s)}",
                flow,
                badge="I" if period.intensive else "E",
                tone="caution" if period.intensive else "good",
                go=partial(self._state.reveal_stretch, way.stations, span_s),
            )
