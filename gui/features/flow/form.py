"""The assumptions about the flow."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.analysis.flow.settings import FlowSettings
from trainpath.engine.model.errors import require_range
from trainpath.gui.widgets.basics import Fold, form, stack
from trainpath.gui.widgets.fields import Choice, number_in, whole_number

_LAWS = {
    "Best fit": "auto",
    "Exponential": "exponential",
    "Weibull": "weibull",
    "Gamma": "gamma",
    "The sample as it is": "sample",
}


class FlowForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        usual = FlowSettings()
        self.risk, self.stops = QLineEdit(f"{100 * usual.risk:g}"), QLineEdit(str(usual.stops))
        self.safe, self.rate = QLineEdit(), QLineEdit(placeholderText="From the records")
        self.every = QLineEdit(f"{1 / usual.stops_per_hour:g}")
        self.law, self.way = Choice(), Choice()
        self.risk.setToolTip("The accepted probability of so many knock-on stops, or more")
        self.stops.setToolTip("The trains behind that one unscheduled stop brings to a halt")
        self.every.setToolTip("The hours that a freight train runs between two unscheduled stops")
        main = form(
            ("Risk, %", self.risk), ("Knock-on stops", self.stops), ("Shade periods", self.way)
        )
        more = form(
            ("Law", self.law),
            ("Safe headway, s", self.safe),
            ("Or λ, per min", self.rate),
            ("A stop every, h", self.every),
        )
        self.fold = Fold("Law and safe headway", more)
        stack(self, main, self.fold)
        for field in self.risk, self.stops, self.safe, self.rate, self.every:
            field.editingFinished.connect(self.edited)
        self.law.activated.connect(self.edited)

    def offer_laws(self, recorded: bool) -> None:
        self.law.set_entries(_LAWS if recorded else {"Exponential": "auto"})
        self.law.setEnabled(recorded)
        self.rate.setPlaceholderText("From the records" if recorded else "0.26, the paper's")

    def read(self) -> FlowSettings:
        """Raises InputError."""
        percent = number_in(self.risk, "The risk") or 0.0
        hours = number_in(self.every, "The time between stops") or 0.0
        require_range("Freight flow", "the risk in %", percent, 0.01, 99.99)
        require_range("Freight flow", "the hours between stops", hours, 0.1, 10_000)
        safe_s = number_in(self.safe, "The safe headway")
        return FlowSettings(
            risk=percent / 100,
            stops=whole_number(self.stops, "The number of knock-on stops"),
            safe_headway_s=None if safe_s is None else round(safe_s),
            law=self.law.currentData(),
            rate_per_min=number_in(self.rate, "λ"),
            stops_per_hour=1 / hours,
        )
