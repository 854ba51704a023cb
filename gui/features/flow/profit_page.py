"""The profit curve of the selected train."""

import numpy as np
from PySide6.QtWidgets import QLineEdit

from trainpath.engine.analysis.flow.profit import Profit
from trainpath.engine.model import Delay, Train
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.flow import tasks
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import form, label, scrolling, side_by_side
from trainpath.gui.widgets.fields import Choice, number_in
from trainpath.gui.widgets.plot import Legend, Plot, series_ink


class ProfitPage(StudyPanel):
    def __init__(self, state: DiagramState, lane: Lane) -> None:
        super().__init__(state, lane)
        self._asked: object = None
        self.profit: Profit | None = None
        self.name, self.verdict = label(role="heading"), label()
        self.name.setIndent(0)
        self.income, self.minutes, self.station = QLineEdit(), QLineEdit("15"), Choice()
        self.curves = Plot("Profit so far, by km")
        self.apart = Plot("Against the plan, by km")
        self._legend = Legend()
        self._fields = form(
            ("Income", self.income), ("If held at", self.station), ("For, min", self.minutes)
        )
        side = scrolling(self.name, self._fields, self.verdict)
        side.setFixedWidth(300)
        self._plots = self.curves.titled(self._legend), self.apart.titled()
        cells = ((cell, 100) for cell in self._plots)
        side_by_side(self, (0, 4, 0, 0), *cells, (side, 0)).addStretch(1)
        self.curves.getAxis("left").setWidth(44)
        edits = self.income.editingFinished, self.minutes.editingFinished, self.station.activated
        for signal in *edits, state.changed:
            signal.connect(self.follow)
        state.theme_changed.connect(self._draw)

    def follow(self) -> None:
        if not self.isVisible():
            return
        timetable, train = self.state.document.timetable, self.state.selected
        self._fields.setVisible(train is not None)
        self.name.setText(train.name if train else "Click a train on the diagram")
        if train is not None:
            names = map(timetable.network.place_name, train.route[:-1])
            calls = {f"{k + 1}. {name}": k for k, name in enumerate(names)}
            self.station.set_entries({"Nowhere": None, **calls})
        texts = self.income.text(), self.minutes.text(), self.station.currentData()
        asked = id(timetable), train and train.id, texts
        if asked == self._asked:
            return
        self._asked, self._timetable = asked, timetable  # kept, so that its id stays its own
        self.cancel()
        if train is None:
            self.complain("Its profit along the route is then drawn here.")
            return
        with self.checking_input():
            income = number_in(self.income, "The income")
            self.ask(tasks.profit, train.id, income, self._delay(train), done=self._show)
            self.verdict.setText(self.once_ready("Working it out…"))

    def complain(self, text: str) -> None:
        self.profit = None
        self.verdict.setText(text)
        self._draw()

    def _delay(self, train: Train) -> Delay | None:
        if (call := self.station.currentData()) is None:
            return None
        minutes = number_in(self.minutes, "The time held") or 0
        return Delay(train=train.id, call=call, delay_s=round(60 * minutes))

    def _show(self, profit: Profit) -> None:
        self.profit = profit
        self.verdict.setText(profit.verdict)
        if not self.income.text():
            self.income.setPlaceholderText(f"{profit.income:,.0f}, made up")
        self._draw()

    def _draw(self) -> None:
        theme, profit = self.state.theme, self.profit
        for cell in self._plots:
            cell.setVisible(profit is not None)
        if profit is None:
            return
        series = (
            ("Planned", profit.planned, theme.muted),
            ("Actual", profit.actual, series_ink(theme, 5)),
            ("Adjusted", profit.adjusted, series_ink(theme, 0)),
        )
        for plot, base in (self.curves, 0.0), (self.apart, np.array(profit.planned)):
            plot.start(theme)
            for name, values, ink in series[::-1]:
                plot.line(
                    profit.distances_km, np.array(values) - base, ink, dashed=name == "Planned"
                )
            plot.enableAutoRange()
        self._legend.show_keys([(name, ink) for name, _, ink in series])
