"""The page that runs many random days, and lists the trains that fare worst."""

from functools import partial

from trainpath.engine.model import Train, format_duration
from trainpath.engine.simulation import PERCENTILES, Robustness, TrainFigures
from trainpath.gui.features.simulating import tasks
from trainpath.gui.features.simulating.band_layer import BandLayer
from trainpath.gui.features.simulating.page import SimulationPage
from trainpath.gui.jobs.conditions import ManyDayConditions
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.basics import button, label, stack
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import counted, minute

_LISTED = 10


class ManyDays(SimulationPage):
    invitation = "Runs many random days, and draws the band within which each train mostly runs."
    keeps_part = True

    def __init__(self, shell: Shell, conditions: ConditionsForm) -> None:
        super().__init__(shell, conditions)
        self.drawing: BandLayer | None = None
        self.run_button = button("Run the days", self.run, primary=True)
        stack(self.controls, self.run_button)
        low, _, high = PERCENTILES
        key = f"A band spans the {low}th to the {high}th percentile. Its fine line is the median."
        stack(self.results, label(key, "muted"))
        self.setFocusProxy(self.run_button)
        self.clear()

    def run(self) -> None:
        with self.checking_input():
            self.start(tasks.many_days, self.conditions.read_study(), done=self._done)

    def clear(self) -> None:
        self.drawing = None
        super().clear()

    def _done(self, found: Robustness, asked: ManyDayConditions) -> None:
        trains = found.trains
        delay_s = round(sum(train.delay_s for train in trains) / len(trains))
        knock_on_s = round(sum(train.knock_on_s for train in trains) / len(trains))
        self.say(
            f"{percent(found.punctuality, found.punctuality_error)} punctual",
            f"Arrivals under {format_duration(asked.late_s)} late, {days_run(found, asked)}",
        )
        worst = sorted(trains, key=lambda train: (train.punctuality, -train.delay_s))[:_LISTED]
        self.show_rows(
            Row("Punctual on a calm day", percent(found.calm_punctuality)),
            Row("Mean delay at the destination", format_duration(delay_s)),
            Row("Of that, knock-on delay", format_duration(knock_on_s)),
            Row("Energy a day", f"{sum(train.energy_kwh for train in trains):z,.0f} kWh"),
            Row("Least punctual trains", heading=True),
            *map(self._row, worst),
        )
        self.results.show()
        self.drawing = BandLayer(found.bands)
        self.draw(self.drawing.layer())
        self.reveal(asked.span_s)

    def _row(self, figures: TrainFigures) -> Row:
        train = self.state.document.timetable.train(figures.train)
        delay, knock_on = (format_duration(round(s)) for s in (figures.delay_s, figures.knock_on_s))
        return Row(
            f"{train.name} at {minute(train.departure_s)}",
            percent(figures.punctuality),
            f"Ends {delay} late, {knock_on} of it knock-on",
            go=partial(self._select, train),
        )

    def _select(self, train: Train) -> None:
        self.state.select(train.id)
        self.state.reveal_train(train)


def percent(share: float, error: float = 0.0) -> str:
    """Write a share of trains in per cent, with its margin of error if it has one."""
    return f"{100 * share:.1f}{f' ± {100 * error:.1f}' if error else ''} %"


def days_run(found: Robustness, asked: ManyDayConditions) -> str:
    """Say how many days a figure rests on, and whether the study was stopped early."""
    text = f"on {counted(found.runs, 'day')} of seed {asked.seed}."
    if found.runs > 1:
        text += " Intervals are for 95 %."
    return text if found.runs == asked.runs else f"{text} Stopped before all {asked.runs:,}."
