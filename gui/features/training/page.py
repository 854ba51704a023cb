"""The side panel while training: the exercises, then the clock and the log, then the debrief."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Protocol

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.model import format_time
from trainpath.engine.simulation.training.exercise import Exercise
from trainpath.engine.simulation.training.records import Debrief, FollowHint, View
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.training import phrases
from trainpath.gui.features.training.session import SPEEDS, Session
from trainpath.gui.widgets.basics import button, label, padded, row
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.page import Page
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import minute


class TrainingControls(Protocol):
    """What the page shows, and what its buttons do."""

    session: Session | None
    shipped: list[Exercise]

    def start(self, exercise: Exercise) -> None: ...
    def end(self) -> None: ...
    def with_session(self, step: Callable[[Session], None]) -> None: ...
    def toggle_clock(self) -> None: ...
    def choose_file(self) -> None: ...
    def ask_seed(self) -> None: ...
    def save_debrief(self) -> None: ...


class TrainingPage(Page):
    least_px = 330

    def __init__(self, state: DiagramState, training: TrainingControls) -> None:
        super().__init__("Training")
        self._training, act = training, training.with_session
        self.clock, self.status = label(role="title", wrap=False), label(role="muted")
        self.run_button = button("Run", training.toggle_clock, primary=True)
        self.speed = Choice([f"× {speed}" for speed in SPEEDS])
        self.speed.setAccessibleName("Speed of the clock")
        self.speed.activated.connect(lambda k: act(lambda s: s.set_speed(SPEEDS[k])))
        self.rows = RowList(state)
        self.skip_button = button("Skip ahead", partial(act, Session.skip))
        self.hint_button = button("Hint", partial(act, Session.ask_hint))
        self.back_button = button("Take back", partial(act, Session.take_back))
        self.finish_button = button("Finish", partial(act, Session.finish))
        self.follow_button = button(
            "Follow the hint", lambda: act(lambda s: s.decide(FollowHint())), primary=True
        )
        self.pdf_button = button("Save as PDF…", training.save_debrief)
        self._clock_row = padded(row(self.clock, self.speed, self.run_button))
        self._playing = padded(
            row(self.hint_button, self.back_button), row(self.skip_button, self.finish_button)
        )
        self._hinting = padded(
            row(button("Not now", partial(act, Session.drop_hint)), self.follow_button)
        )
        self._debriefed = padded(row(self.pdf_button, button("Exercises", training.end)))
        self._choosing = padded(
            row(button("Open…", training.choose_file), button("From a seed…", training.ask_seed))
        )
        self.body.addWidget(self._clock_row)
        self.body.addWidget(padded(self.status))
        self.body.addWidget(self.rows, 1)
        for part in self._playing, self._hinting, self._debriefed, self._choosing:
            self.body.addWidget(part)
        self._listed: object = None

    def refresh(self) -> None:
        session = self._training.session
        view = session.view if session else None
        hinting = bool(session and session.hint)
        self._choosing.setVisible(session is None)
        self._clock_row.setVisible(view is not None)
        self._hinting.setVisible(hinting)
        self._playing.setVisible(bool(session and session.takes_orders and not hinting))
        self._debriefed.setVisible(bool(session and session.report))
        self.title.setText(session.exercise.title if session else "Training")
        if session is None or view is None:
            choose = "Click an exercise. What will go wrong in it stays hidden until it happens."
            self.status.setText(session.doing if session else choose)
            self._list([] if session else list(self._exercises()))
            return
        self.clock.setText(format_time(session.now_s))
        self.speed.setCurrentIndex(SPEEDS.index(session.speed))
        self.run_button.setText(
            "Pause" if session.running else "Replay" if session.report else "Run"
        )
        self.back_button.setEnabled(session.can_take_back)
        criterion = session.exercise.criterion
        expected = phrases.amount(view.score, criterion, view.known)
        status = f"{CRITERIA[criterion].label}, as expected now: {expected}"
        if report := session.report:
            self.status.setText(phrases.verdict(report))
            self._list(list(_debrief(session, report)))
        else:
            self.status.setText(session.doing or status)
            self._list(list(_log(session, view)))

    def _exercises(self) -> Iterator[Row]:
        for exercise in self._training.shipped:
            yield Row(
                exercise.title,
                f"Grade {exercise.grade}",
                exercise.briefing,
                badge="▶",
                tone="accent",
                go=partial(self._training.start, exercise),
            )

    def _list(self, rows: list[Row]) -> None:
        """Only if they differ, so that a tick of the clock does not scroll them back."""
        texts = [(row.title, row.value, row.text, row.badge) for row in rows]
        if texts != self._listed:
            self._listed = texts
            self.rows.show_rows(rows)


def _log(session: Session, view: View) -> Iterator[Row]:
    exercise, known = session.exercise, view.known
    if hint := session.hint:
        score = phrases.amount(hint.score, exercise.criterion, known)
        yield Row("Hint", f"{score} if followed", heading=True)
        for text in hint.instructions or ["Nothing needs an order now."]:
            yield Row(text)
        return
    log = [(n.time_s, "!", phrases.incident_text(known, n.incident)) for n in view.news]
    log += ((d.time_s, "✓", phrases.deed_text(known, d.deed)) for d in session.decisions)
    for time_s, badge, text in sorted(log, key=lambda entry: entry[0])[::-1]:
        yield Row(minute(time_s), "", text, badge, "conflict" if badge == "!" else "accent")
    yield Row("Briefing", "–".join(map(minute, exercise.span_s)), exercise.briefing)


def _debrief(session: Session, report: Debrief) -> Iterator[Row]:
    criterion, end_s = session.exercise.criterion, session.exercise.span_s[1]
    yield Row(CRITERIA[criterion].label, heading=True)
    for name, outcome in phrases.days(report).items():
        yield Row(
            name,
            phrases.amount(outcome.score, criterion, outcome.as_run),
            badge="●" if outcome is session.replaying else "○",
            tone="accent",
            go=partial(session.replay, outcome, end_s),
        )
    if report.findings:
        yield Row("Decisions, the dearest first", heading=True)
    for finding in report.findings:
        time_s = finding.decision.time_s
        day = report.solver if finding.missed else report.trainee
        effect, text = phrases.finding_texts(report, finding, criterion)
        yield Row(minute(time_s), effect, text, go=partial(session.replay, day, time_s))
