"""A timetable that is not open yet: its diagram over its report."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model import Corridor, Timetable
from trainpath.gui.diagram.bars import LegendBar
from trainpath.gui.diagram.corridors import lies_in
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.document.document import Document
from trainpath.gui.features.files.maps.table import MapTables
from trainpath.gui.jobs.checking import Checker
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.widgets.basics import stack
from trainpath.gui.widgets.rows import Row, RowList


class ImportPreview(QSplitter):
    def __init__(self, like: DiagramState, checks: Lane) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._like, self._document = like, Document(self)
        checker = Checker(self._document, checks)
        self.state = DiagramState(self._document, checker, like.theme, like.look)
        self.view = DiagramView(self.state, Tool())
        self.view.setMinimumSize(420, 200)
        self.report = RowList(self.state)
        self.wanted: Corridor | None = None  # shown again after each reading that still has it
        sheet = QWidget()
        stack(sheet, self.view, LegendBar(self.state), grows=self.view).setSpacing(0)
        self.addWidget(sheet)
        self.addWidget(self.report)
        self.setSizes([680, 320])
        self.map_tables = MapTables()
        self.addWidget(self.map_tables)
        self.map_tables.hide()

    def show_map(self, report: MapReport | None) -> None:
        self.map_tables.show_report(report)
        if self.map_tables.isHidden() and report is not None:
            self.map_tables.show()
            self.setSizes([450, 200, 350])
        self.map_tables.setVisible(report is not None)

    def clear(self) -> None:
        self.state.theme, self.state.look = self._like.theme, self._like.look
        self._document.open(Timetable())
        self.report.show_rows([])
        self.show_map(None)

    def show_timetable(self, timetable: Timetable) -> Iterator[None]:
        yield from self.state.prepare(timetable)
        self._document.open(timetable)
        if (wanted := self.wanted) is not None:
            own = (c for c in timetable.corridors if c.name == wanted.name)
            if (corridor := next(own, None)) is not None:
                self.state.show_corridor(corridor)
            elif lies_in(timetable.network, wanted):
                self.state.show_corridor(wanted)
        self.report.show_rows([Row(note) for note in timetable.notes])

    def opening_on_corridor(self, timetable: Timetable) -> Timetable:
        """A timetable opens on its first corridor, now and once it is saved."""
        shown = self.state.corridor
        if shown is None or timetable.corridors[:1] == (shown,):
            return timetable
        others = (corridor for corridor in timetable.corridors if corridor != shown)
        return replace(timetable, corridors=(shown, *others))
