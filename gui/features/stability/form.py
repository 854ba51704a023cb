"""The settings of a stability study."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.simulation.stability import StabilitySettings
from trainpath.engine.simulation.stability.study import parse_horizons, parse_prices
from trainpath.gui.widgets.basics import Fold, form, padded, stack
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.widgets.fields import Choice, StationList, number_in, whole_number

_SWEEP = "0.25, 1, 100"


class StabilityForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        usual = StabilitySettings()
        self.horizons = QLineEdit(", ".join(map(str, usual.horizons_min)))
        self.days, self.sweep = QLineEdit(str(usual.runs)), QLineEdit(_SWEEP)
        self.interval, self.price = QLineEdit(str(usual.interval_min)), QLineEdit("0")
        self.iterations = QLineEdit(str(usual.iterations))
        self.loop, self.criterion, self.conditions = Choice(), Choice(), ConditionsForm()
        self.stations = StationList("+ Watch a station's exits")
        self.loop.set_entries({"Open: first plan only": False, "Closed: every plan": True})
        self.criterion.set_entries({each.label: name for name, each in CRITERIA.items()})
        self.criterion.setCurrentIndex(self.criterion.findData(usual.criterion))
        self.conditions.ask_for_runs(False)
        self.conditions.figures["late_share"].setText(f"{100 * usual.randomness.late_share:g}")
        self.conditions.figures["entry_scale_s"].setText(f"{usual.randomness.entry_scale_s:g}")
        self.conditions.span.setPlaceholderText("The busiest hour")
        self.sweep.setPlaceholderText("None")
        self.sweep.setToolTip("Prices of a reordering, in the criterion's unit, to plot delay for")
        self.price.setToolTip("Of a reordering, in the criterion's unit, at every horizon")
        self._lay_out()
        more = self.interval, self.price, self.iterations
        for field in self.horizons, self.days, self.sweep, *more:
            field.returnPressed.connect(self.submitted)
        self.conditions.submitted.connect(self.submitted)
        self.stations.submitted.connect(self.submitted)

    def read(self) -> StabilitySettings:
        """Raises InputError."""
        conditions = self.conditions.read()
        return StabilitySettings(
            horizons_min=parse_horizons(self.horizons.text()),
            runs=whole_number(self.days, "The number of days"),
            seed=conditions.seed,
            closed=self.loop.currentData(),
            price=number_in(self.price, "The price") or 0.0,
            sweep=parse_prices(self.sweep.text()),
            span_s=conditions.span_s,
            interval_min=whole_number(self.interval, "The interval"),
            stations=tuple(station for station, _ in self.stations.values()),
            criterion=self.criterion.currentData(),
            iterations=whole_number(self.iterations, "The number of iterations"),
            randomness=conditions.randomness,
        )

    def _lay_out(self) -> None:
        advice = form(
            ("Criterion", self.criterion),
            ("Every, min", self.interval),
            ("Price", self.price),
            ("Iterations", self.iterations),
        )
        self.fold = Fold("Advice and checkpoints", padded(advice, self.stations, margin_px=0))
        main = form(
            ("Ahead, min", self.horizons),
            ("Loop", self.loop),
            ("Days", self.days),
            ("Try prices", self.sweep),
        )
        stack(self, main, self.conditions, self.fold)
