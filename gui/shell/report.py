"""Where the timetable comes from, and what its import inferred or left out."""

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.page import Page
from trainpath.gui.widgets.rows import Row, RowList


class ReportPage(Page):
    def __init__(self, state: DiagramState) -> None:
        super().__init__("About this timetable")
        self._document = state.document
        self.list = RowList(state)
        self.body.addWidget(self.list, 1)
        self._document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        timetable = self._document.timetable
        rows = [
            Row(timetable.name or self._document.title),
            Row("Runs", str(timetable.date or "daily")),
            Row("Trains", f"{sum(train.day == 0 for train in timetable.trains):,}"),
            Row("Stations", f"{len(timetable.network.stations):,}"),
        ]
        if timetable.notes:
            rows += [Row("Notes", heading=True), *(Row("", text=note) for note in timetable.notes)]
        self.list.show_rows(rows)
