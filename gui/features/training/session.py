"""An exercise in progress: its clock, its decisions, and what the worker last said."""

from collections import deque
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.simulation.training.exercise import Exercise
from trainpath.engine.simulation.training.records import (
    STEP_S,
    Debrief,
    Decision,
    Deed,
    Hint,
    PlayedDay,
    View,
)
from trainpath.gui.features.training import tasks
from trainpath.gui.jobs.lane import Job, Lane

SPEEDS = (10, 30, 60, 300)
_SHORTEST_TICK_MS = 200


class Session(QObject):
    """Plays an exercise. Steps go to the worker one by one, each from where the last one ended."""

    changed = Signal()
    heard = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject, lane: Lane, exercise: Exercise) -> None:
        super().__init__(parent)
        self._lane, self.exercise = lane, exercise
        self.decisions: tuple[Decision, ...] = ()
        self.view: View | None = None
        self.hint: Hint | None = None
        self.report: Debrief | None = None
        self.replaying: PlayedDay | None = None
        self.now_s, self.speed, self.doing = exercise.span_s[0], SPEEDS[1], ""
        self._job: Job | None = None
        self._steps: deque[Callable[[], None]] = deque()
        self._clock = QTimer(self)
        self._clock.timeout.connect(self._tick)
        self.set_speed(self.speed)
        self._look(self.now_s, "Setting the scene. The first time on a machine takes a while…")

    @property
    def running(self) -> bool:
        return self._clock.isActive()

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def takes_orders(self) -> bool:
        return self.view is not None and self.report is None

    def set_running(self, running: bool) -> None:
        if running and self.view is not None and self.now_s < self.exercise.span_s[1]:
            self.hint = None
            self._clock.start()
        else:
            self._clock.stop()
        self.changed.emit()

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self._clock.setInterval(max(_SHORTEST_TICK_MS, 1000 * STEP_S // speed))

    def skip(self) -> None:
        """To the next news, or to the end."""
        self.set_running(False)
        self._then(lambda: self._run(self.exercise.span_s[1]))

    def decide(self, deed: Deed) -> None:
        def done(view: View) -> None:
            self.decisions += (Decision(view.now_s, deed),)
            self._show(view)

        if self.takes_orders:
            self._then(lambda: self._ask("Giving the order…", tasks.decide, done, self.now_s, deed))

    def take_back(self) -> None:
        """The last decision, until the clock has moved on."""

        def step() -> None:
            if self.can_take_back:
                self.decisions = self.decisions[:-1]
                self._look(self.now_s)

        self._then(step)

    @property
    def can_take_back(self) -> bool:
        return self.takes_orders and any(d.time_s == self.now_s for d in self.decisions)

    def ask_hint(self) -> None:
        def done(hint: Hint) -> None:
            self.hint = hint

        self.set_running(False)
        self._then(lambda: self._ask("Searching…", tasks.hint, done, self.now_s))

    def drop_hint(self) -> None:
        self.hint = None
        self.changed.emit()

    def finish(self) -> None:
        def done(report: Debrief) -> None:
            self.report, self.hint = report, None
            self.replay(report.trainee, self.exercise.span_s[1])

        self.set_running(False)
        self._then(lambda: self._ask("Debriefing…", tasks.debrief, done))

    def replay(self, outcome: PlayedDay, from_s: int) -> None:
        def step() -> None:
            self.replaying, self.decisions = outcome, outcome.decisions
            self._look(from_s)

        self._then(step)

    def stop(self) -> None:
        """Only a debrief is long enough to be worth ending. Other answers are just not heard."""
        job, self._job, self.doing = self._job, None, ""
        self._steps.clear()
        if job is not None and job.task is tasks.debrief:
            self._lane.cancel(job)
        self.set_running(False)

    def _tick(self) -> None:
        if not self.busy:
            self._run(self.now_s + self.speed * self._clock.interval() // 1000 // STEP_S * STEP_S)

    def _run(self, until_s: int) -> None:
        def done(view: View) -> None:
            news = self.view is not None and len(view.news) > len(self.view.news)
            self._show(view)
            if news:
                self.set_running(False)
                self.heard.emit()
            elif view.now_s >= self.exercise.span_s[1]:
                self.finish()

        until_s = max(until_s, self.now_s + STEP_S)
        if self.report is None:
            self._ask("", tasks.run, done, self.now_s, until_s)
        else:
            self._look(until_s)

    def _look(self, now_s: int, doing: str = "") -> None:
        self._ask(doing, tasks.look, self._show, now_s)

    def _show(self, view: View) -> None:
        self.view, self.now_s, self.hint = view, view.now_s, None
        if view.now_s >= self.exercise.span_s[1]:
            self._clock.stop()

    def _then(self, step: Callable[[], None]) -> None:
        self._steps.append(step)
        self._go_on()

    def _go_on(self) -> None:
        while self._steps and not self.busy:
            self._steps.popleft()()
        self.changed.emit()

    def _ask(
        self, doing: str, task: Callable[..., object], done: Callable[[Any], None], *more: object
    ) -> None:
        def if_wanted(hear: Callable[..., None]) -> Callable[..., None]:
            return lambda *answer: hear(*answer) if self._job is job else None

        def progress(text: str) -> None:
            self.doing = text
            self.changed.emit()

        def failed(text: str) -> None:
            self._clock.stop()
            self.refused.emit(text)

        def ended() -> None:
            self._job, self.doing = None, ""
            self._go_on()

        arguments = self.exercise, self.decisions, *more
        hearers: tuple[Callable[..., None], ...] = done, progress, failed, ended
        job: Job = Job(task, arguments, None, *map(if_wanted, hearers))
        self._job, self.doing = job, doing
        self._lane.submit(job)
