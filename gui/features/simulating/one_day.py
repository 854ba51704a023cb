"""The page that runs one day, and tells how the selected train fared."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox

from trainpath.engine.model import format_duration
from trainpath.engine.simulation.randomness import CALM
from trainpath.engine.simulation.recording import Recording
from trainpath.engine.simulation.robustness import PUNCTUAL_S
from trainpath.gui.features.simulating import tasks
from trainpath.gui.features.simulating.day_layer import DayLayer
from trainpath.gui.features.simulating.page import SimulationPage
from trainpath.gui.features.simulating.plots import RunPlot, curves
from trainpath.gui.jobs.conditions import Conditions
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.basics import button, label, row, stack
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.wording import counted


class OneDay(SimulationPage):
    invitation = "Drives the trains under block signals, and draws how they ran over the plan."

    def __init__(self, shell: Shell, conditions: ConditionsForm) -> None:
        super().__init__(shell, conditions)
        self.recording: Recording | None = None
        self.drawing: DayLayer | None = None
        self._told: tuple[object, ...] = ()
        self.random_button = button("Run a random day", self.run, primary=True)
        self.calm_button = button("Run a calm day", lambda: self.run(calm=True))
        self.stairways = QCheckBox("Blocking-time stairways")
        self.stairways.setChecked(True)
        self.train = label()
        state = shell.state
        self.speed, self.energy = RunPlot(state, "Speed, km/h"), RunPlot(state, "Energy, kWh")
        stack(self.controls, row(self.random_button, self.calm_button))
        stack(self.results, self.stairways, self.train, self.speed, self.energy)
        self.setFocusProxy(self.random_button)
        self.stairways.toggled.connect(self._draw_day)
        state.changed.connect(self._follow_selection)
        self.clear()

    def run(self, *, calm: bool = False) -> None:
        with self.checking_input():
            asked = self.conditions.read()
            asked = replace(asked, randomness=CALM) if calm else asked
            self.start(tasks.one_day, asked, done=self._done)

    def clear(self) -> None:
        self.recording = self.drawing = None
        self._told = ()
        super().clear()

    def _done(self, recording: Recording, asked: Conditions) -> None:
        self.recording, self.drawing = recording, DayLayer(recording)
        late = sum(run.late_s >= PUNCTUAL_S for run in recording.runs)
        self.say(
            "A calm day" if asked.randomness is CALM else f"The random day of seed {asked.seed}",
            f"{late:,} of {counted(len(recording.runs), 'train')} ended "
            f"{format_duration(PUNCTUAL_S)} late or more. The plan is drawn pale.",
        )
        self.results.show()
        self._draw_day()
        self._follow_selection()
        self.reveal(asked.span_s)

    def _draw_day(self) -> None:
        if self.drawing is not None:
            self.draw(self.drawing.layer(stairways=self.stairways.isChecked()))

    def _follow_selection(self) -> None:
        recording, train = self.recording, self.state.selected
        if recording is None or self._told == (recording, train):
            return
        self._told = recording, train
        numbers = recording.runs_of(train.id) if train else []
        for plot in self.speed, self.energy:
            plot.setVisible(bool(numbers))
        if train is None:
            self.train.setText("Select a train for its speed, energy and stairway.")
        elif not numbers:
            self.train.setText(f"{train.name} does not run in that span.")
        else:
            speed, limit, energy = curves(recording, numbers[0])
            self.speed.show_curve(speed, limit)
            self.energy.show_curve(energy)
            late_s = recording.runs[numbers[0]].late_s
            ending = f"{format_duration(late_s)} late" if late_s else "on time"
            self.train.setText(f"{train.name} ended {ending}, and used {energy[-1, 1]:z,.0f} kWh.")
