"""The driver's advice panel: a large speed plot, and the sheet beside it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QHeaderView,
    QSizePolicy,
    QTableView,
    QWidget,
)

from trainpath.engine.analysis.advice_sheet import HEADINGS, AdviceLine, AdviceSheet
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import (
    MARGIN_PX,
    button,
    column,
    keeps_key,
    label,
    literal_tip,
    padded,
    set_up_as_list,
    show_text,
)
from trainpath.gui.widgets.canvas import translucent
from trainpath.gui.widgets.list_model import LEFT, ROLE, ListModel
from trainpath.gui.widgets.rows import Index
from trainpath.gui.widgets.speed_curves import SpeedCurves
from trainpath.gui.widgets.speed_plot import SpeedPlot

_COPY = QKeySequence.StandardKey.Copy
_OWN_KEYS = QKeySequence.StandardKey.MoveToNextLine, QKeySequence.StandardKey.MoveToPreviousLine


class AdviceModel(ListModel[AdviceLine]):
    """The lines of an advice sheet, with the coasting picked out."""

    headings = HEADINGS

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state

    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        line, theme = self.rows[index.row()], self._state.theme
        if role == ROLE.DisplayRole:
            return line.cells[index.column()]
        if role == ROLE.ToolTipRole:
            return literal_tip(f"{line.place}: {line.text}")
        if role == ROLE.BackgroundRole and line.action == "coast":
            return translucent(theme.good, 0.2)
        if role == ROLE.ForegroundRole and line.action in ("pass", "limit"):
            return QColor(theme.muted)
        return None


class AdviceTable(QTableView):
    def __init__(self, model: AdviceModel, copy: Callable[[], None]) -> None:
        super().__init__()
        self._copy = copy
        self.setModel(model)
        set_up_as_list(self, "Driver's advice", 21)
        header = self.horizontalHeader()
        header.setDefaultAlignment(LEFT)
        for section, text in enumerate(("0000.0", "00:00:00")):
            header.resizeSection(section, self.fontMetrics().horizontalAdvance(text) + 12)
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(3, QHeaderView.ResizeMode.ResizeToContents)

    def event(self, event: QEvent) -> bool:
        kept = keeps_key(event, lambda key: any(map(key.matches, (_COPY, *_OWN_KEYS))))
        return kept or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(_COPY):
            self._copy()
        else:
            super().keyPressEvent(event)


class AdvicePanel(QWidget):
    def __init__(
        self, state: DiagramState, save: Callable[[], None], say: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._say = say
        self.sheet: AdviceSheet | None = None
        self.summary, self.warning = label(role="muted", wrap=False), label(role="error")
        self.copy_button, self.save_button = button("Copy", self.copy), button("Save…", save)
        self.plot, self._model = SpeedPlot(state), AdviceModel(state)
        self.table = AdviceTable(self._model, self.copy)
        self.table.selectionModel().selectionChanged.connect(self._mark)
        self._lay_out()

    def show_sheet(self, sheet: AdviceSheet, curves: SpeedCurves) -> None:
        self._show(sheet, curves, f"{sheet.title}. {sheet.summary} {sheet.assumed}".strip())

    def show_nothing(self, why: str) -> None:
        self._show(None, None, why)

    def copy(self) -> None:
        """The whole sheet, with tabs between its cells."""
        if self.sheet is not None:
            QApplication.clipboard().setText(self.sheet.as_text())
            self._say("Copied the driver's advice")

    def _show(self, sheet: AdviceSheet | None, curves: SpeedCurves | None, text: str) -> None:
        self.sheet = sheet
        self.summary.setText(text)
        self.summary.setToolTip(literal_tip(f"{sheet.summary} {sheet.basis}") if sheet else "")
        show_text(self.warning, sheet.warning if sheet else "")
        self._model.show_rows(sheet.lines if sheet else ())
        self.plot.show_run(curves)
        for each in self.copy_button, self.save_button:
            each.setEnabled(sheet is not None)

    def _mark(self) -> None:
        chosen = self.table.selectionModel().selectedRows()
        line = self._model.rows[chosen[0].row()] if chosen else None
        self.plot.mark((line.from_km, line.to_km) if line else None)

    def _lay_out(self) -> None:
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.plot.setMinimumSize(220, 100)
        bar, both = QHBoxLayout(), QHBoxLayout()
        bar.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
        bar.addWidget(self.summary, 1)
        bar.addWidget(self.copy_button)
        bar.addWidget(self.save_button)
        left = padded(self.warning, self.plot)
        self.plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        both.addWidget(left, 11)
        both.addWidget(self.table, 9)
        layout = column(self)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addLayout(both, 1)
        self.setFocusProxy(self.table)
