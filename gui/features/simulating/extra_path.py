"""The page that tells what an ad hoc path does to the other trains' punctuality."""

from trainpath.engine.model import InputError, format_duration
from trainpath.engine.simulation import Effect, Robustness
from trainpath.gui.features.simulating import tasks
from trainpath.gui.features.simulating.many_days import days_run, percent
from trainpath.gui.features.simulating.page import SimulationPage
from trainpath.gui.jobs.conditions import ManyDayConditions
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.basics import button, label, stack
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import minute

_NO_PATH = "Find a path for one extra train first, or select a train that was inserted."


class ExtraPath(SimulationPage):
    invitation = "Runs the same random days with an ad hoc path and without it."
    keeps_part = True

    def __init__(self, shell: Shell, conditions: ConditionsForm) -> None:
        super().__init__(shell, conditions)
        self._proposer = shell.proposer
        self._path: tasks.AdHocPath | None = None
        self.subject = label(_NO_PATH)
        self.run_button = button("Compare with and without", self.run, primary=True)
        self.run_button.setEnabled(False)
        stack(self.controls, self.subject, self.run_button)
        self.setFocusProxy(self.run_button)
        shell.proposer.changed.connect(self._follow_path)
        shell.state.changed.connect(self._follow_path)
        self.clear()
        self._follow_path()

    def run(self) -> None:
        with self.checking_input():
            if self._path is None:
                raise InputError(_NO_PATH)
            self.start(tasks.extra_path, self.conditions.read_study(), self._path, done=self._done)

    def _in_hand(self) -> tasks.AdHocPath | None:
        offer, selected = self._proposer.offer, self.state.selected
        if offer is not None:
            return tasks.AdHocPath(offer.train, offer.trains)
        if selected and selected.request:
            return tasks.AdHocPath(selected)
        # A click on the background does not lose the figures of an inserted train.
        last, trains = self._path, self.state.document.timetable.train_by_id
        kept = last and trains.get(last.train.id) is last.train and not self._proposer.asked
        return last if kept else None

    def _follow_path(self) -> None:
        if (path := self._in_hand()) == self._path:
            return
        self._path = path
        self.clear()
        self.run_button.setEnabled(path is not None)
        if path is None:
            self.subject.setText(_NO_PATH)
        else:
            kind, train = "proposed" if path.proposed else "inserted", path.train
            self.subject.setText(f"{train.name}, {kind} to leave at {minute(train.departure_s)}")

    def _done(self, found: Robustness, asked: ManyDayConditions, _: tasks.AdHocPath) -> None:
        if (effect := found.effect) is None:
            return
        self.say(_verdict(effect, found.runs), f"Measured {days_run(found, asked)}")
        delay, error = (
            format_duration(round(s)) for s in (effect.added_delay_s, effect.added_delay_error_s)
        )
        change = f"{100 * effect.change:+z.2f} ± {100 * effect.change_error:.2f} points"
        self.show_rows(
            Row("The other trains", heading=True),
            Row("Punctual without it", percent(effect.others_without)),
            Row("Punctual with it", percent(effect.others_with)),
            Row("Change", change),
            Row("Added delay a day", f"{delay} ± {error}", "Summed over their destinations"),
            Row("The path itself", heading=True),
            Row("Punctual", percent(effect.own, effect.own_error)),
        )


def _verdict(effect: Effect, runs: int) -> str:
    if runs == 1 or abs(effect.change) <= effect.change_error:
        return "No clear effect on punctuality"
    return f"The other trains are {'less' if effect.change < 0 else 'more'} punctual"
