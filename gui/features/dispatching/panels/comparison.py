"""The responses side by side. A click on a column shows it; one on a criterion optimises that."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.dispatch import Response
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.widgets.theme import mix

GAIN = "gain"
_ROWS = (*CRITERIA, GAIN)
_GAIN_TIP = "The general cost saved plus the income restored, against doing nothing."
_ROW_PX, _HEAD_PX, _FIGURE_PX = 20, 36, 57
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class ComparisonTable(QTableWidget):
    """The headings are cells too, so that the chosen column is tinted from top to bottom."""

    def __init__(self, state: DiagramState, dispatcher: Dispatcher) -> None:
        super().__init__(len(_ROWS) + 1, len(Column) + 1)
        self._state, self._dispatcher = state, dispatcher
        self._shown: tuple[object, ...] = ()
        self.setAccessibleName("Responses compared")
        self.setShowGrid(False)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        for header, size_px in (
            (self.horizontalHeader(), _FIGURE_PX),
            (self.verticalHeader(), _ROW_PX),
        ):
            header.hide()
            header.setMinimumSectionSize(1)
            header.setDefaultSectionSize(size_px)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setRowHeight(0, _HEAD_PX)
        self.setFixedHeight(_HEAD_PX + len(_ROWS) * _ROW_PX + 2)
        self.cellClicked.connect(self._clicked)

    def figure(self, row: str, column: Column) -> str:
        item = self.item(_ROWS.index(row) + 1, list(Column).index(column) + 1)
        return item.text() if item else ""

    def refresh(self) -> None:
        dispatcher, theme = self._dispatcher, self._state.theme
        comparison = None if dispatcher.in_hand else dispatcher.comparison
        answers = comparison.answers if comparison else {}
        pending = dispatcher.searching or comparison is None
        currency, columns = self._state.document.timetable.prices.currency, dispatcher.columns
        # The page refreshes at every move of a drag, and most of those change nothing here.
        scored = {c: (r.status, r.scores, r.gain) for c, r in answers.items()}
        shown = scored, pending, currency, columns, dispatcher.chosen, dispatcher.criterion, theme
        if shown == self._shown:
            return
        self._shown = shown
        self._put(0, 0, "", theme.muted)
        for k, column in enumerate(Column, 1):
            self.setColumnHidden(k, column not in columns)
            self.setColumnWidth(k, _FIGURE_PX * len(Column) // len(columns))
            chosen = column is dispatcher.chosen
            self._put(
                0, k, column.replace(" ", "\n"), theme.accent if chosen else theme.ink, chosen
            )
        for row, key in enumerate(_ROWS, 1):
            name, unit = ("Gain ΔB", "") if key == GAIN else CRITERIA[key][1:]
            text = name if unit == "people" else f"{name}, {unit or currency}"
            optimised = key == dispatcher.criterion
            self._put(
                row, 0, text, theme.ink if optimised or key == GAIN else theme.muted, optimised
            )
            values = {c: _value(r, key) for c, r in answers.items() if r.status != "none"}
            texts = {column: _text(value, key) for column, value in values.items()}
            best = (max if key == GAIN else min)(values, key=values.__getitem__, default=None)
            for k, column in enumerate(Column, 1):
                wins = best and len(set(texts.values())) > 1 and texts.get(column) == texts[best]
                lacking = "…" if pending and column not in answers else "–"
                colour = theme.good if wins else theme.ink if column in texts else theme.muted
                self._put(row, k, texts.get(column, lacking), colour, optimised)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(event.key()):
            self._dispatcher.choose_next(step)
        else:
            event.ignore()

    def _put(self, row: int, k: int, text: str, colour: str, bold: bool = False) -> None:
        if (item := self.item(row, k)) is None:
            item = QTableWidgetItem()
            side = Qt.AlignmentFlag.AlignRight if k else Qt.AlignmentFlag.AlignLeft
            item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            if row and _ROWS[row - 1] == GAIN:
                item.setToolTip(_GAIN_TIP)
            self.setItem(row, k, item)
        theme, font = self._state.theme, self.font()
        chosen = k > 0 and list(Column)[k - 1] is self._dispatcher.chosen
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        font.setPixelSize(11)
        item.setText(text)
        item.setFont(font)
        item.setForeground(QColor(colour))
        item.setBackground(QColor(mix(theme.field, theme.accent, 0.14 * chosen)))

    def _clicked(self, row: int, k: int) -> None:
        if k:
            self._dispatcher.choose(list(Column)[k - 1])
        elif 0 < row <= len(CRITERIA):
            self._dispatcher.set_criterion(_ROWS[row - 1])


def _value(response: Response, key: str) -> float:
    return response.gain if key == GAIN else response.scores.by(key)


def _text(value: float, key: str) -> str:
    sign = "+" if key == GAIN and round(value) > 0 else ""
    if abs(value) >= 1e7:
        return f"{sign}{value / 1e6:,.0f}M"
    if abs(value) >= 1e5:
        return f"{sign}{value / 1e3:,.0f}k"
    return f"{sign}{value:z,.{int(key == 'consecutive')}f}"
