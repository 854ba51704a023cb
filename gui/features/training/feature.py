"""Training in the window. The document is the booked timetable, and the day is drawn over it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Timetable
from trainpath.engine.rules import inherit_conflicts
from trainpath.engine.simulation.training.exercise import Exercise
from trainpath.engine.simulation.training.records import View
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.scene import Frame, Outlook, Preview
from trainpath.gui.diagram.tools.order import OrderTool
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.training import phrases, tasks
from trainpath.gui.features.training.orders import Orders
from trainpath.gui.features.training.page import TrainingPage
from trainpath.gui.features.training.session import Session
from trainpath.gui.features.training.writing import SeedDialog, WritingDialog
from trainpath.gui.jobs.lane import Job
from trainpath.gui.shell import Action, Entry, Feature, Place, Shell
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.page import Page

_TOOL = "training"
_BEFORE_S, _AFTER_S = 300, 2400


class Training(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.session: Session | None = None
        self.shipped: list[Exercise] = []
        self._booked: Timetable | None = None  # the document, once it is the exercise's
        self._drawn: tuple[object, ...] = ()
        self._orders = Orders(shell, lambda: self.session if self._on_show else None)
        self.page = TrainingPage(shell.state, self)
        shell.side.addWidget(self.page)

    @property
    def is_open(self) -> bool:
        return self.shell.tool_name == _TOOL

    @property
    def _on_show(self) -> bool:
        return self.is_open and self._booked is self.shell.document.timetable

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        def playing(_: Shell) -> bool:
            return self._on_show and self.session is not None and self.session.takes_orders

        def step(name: str, text: str, run: Callable[[Session], None], *keys: str) -> Action:
            return Action(name, text, lambda _: self.with_session(run), keys, enabled=playing)

        entries = (
            Action(
                "training",
                "&Training",
                lambda w: w.use_tool("select" if self.is_open else _TOOL),
                icon="ph.graduation-cap",
                ticked=lambda _: self.is_open,
            ),
            Action.plain("open_exercise", "&Open an exercise…", self.choose_file),
            Action.plain("draw_exercise", "&Draw one from a seed…", self.ask_seed),
            None,
            Action.plain(
                "run_clock",
                "&Run or pause the clock",
                self.toggle_clock,
                "Shift+R",
                enabled=lambda _: self._on_show,
            ),
            step("skip_ahead", "S&kip ahead", Session.skip),
            step("trainee_order", "Type &an order…", lambda _: self._orders.ask("wait")),
            step("hint", "&Hint", Session.ask_hint, "Shift+H"),
            step("finish_exercise", "&Finish and debrief", Session.finish),
            Action.plain(
                "end_exercise", "&Leave the exercise", self.end, enabled=lambda _: self.session
            ),
            None,
            Action.on_line("write_exercise", "&Write an exercise…", self.write),
            Action(
                "save_exercise",
                "&Save this exercise…",
                lambda _: self.with_session(lambda session: self._save(session.exercise)),
                enabled=lambda _: self.session,
            ),
        )
        return {Place.TRAINING: entries}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        return {_TOOL: (OrderTool(self.shell.state, self._orders), self.page)}

    def connect(self) -> None:
        self.page.closed.connect(lambda: self.shell.use_tool("select"))
        self.shell.document.changed.connect(self._follow_document)

    def follow_tool(self, name: str) -> None:
        if name == _TOOL:
            if not self.shipped:
                self._fetch(tasks.shipped, done=self._list)
            if self._booked is not None and not self._on_show:
                self.end()
        elif self.session is not None:
            self.session.set_running(False)
        self._refresh()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        self._orders.fill_menu(menu, frame, x, y)

    def hint(self) -> str:
        if self.is_open and not (self.session and self.session.takes_orders):
            return "Click a day or a decision to see it." if self.session else "Choose an exercise."
        return ""

    def go_back(self) -> bool:
        session = self.session
        if not self.is_open or session is None:
            return False
        if session.view is None:
            self.end()
        elif session.hint:
            session.drop_hint()
        elif session.running or session.doing:
            session.stop()
        else:
            return False
        return True

    def with_session(self, step: Callable[[Session], None]) -> None:
        if self.session is not None:
            step(self.session)

    def toggle_clock(self) -> None:
        if (session := self.session) is not None:
            from_s, until_s = session.exercise.span_s
            if session.replaying and session.now_s >= until_s:
                session.replay(session.replaying, from_s)
                session.now_s = from_s
            session.set_running(not session.running)

    def start(self, exercise: Exercise) -> None:
        if self.session is not None and self.session.view is None:
            return
        self.end()
        self.shell.use_tool(_TOOL)
        self.session = session = Session(self.page, self.shell.pool.search, exercise)
        session.changed.connect(self._refresh)
        session.heard.connect(self._announce)
        session.refused.connect(self._refused)
        self._refresh()

    def end(self) -> None:
        session, self.session, self._booked = self.session, None, None
        if session is not None:
            session.stop()
            session.deleteLater()
        self._refresh()

    def choose_file(self) -> None:
        shell = self.shell
        folder = shell.settings.folder
        if name := dialogs.ask_file(shell.widget, "Open an exercise", folder, "Exercise (*.json)"):
            self._fetch(tasks.read, Path(name), done=self.start)

    def ask_seed(self) -> None:
        draw = partial(self._fetch, tasks.draw, done=self.start)
        SeedDialog(self.shell.widget, self.shell.files.samples or ["utrecht"], draw).open()

    def write(self) -> None:
        marked, frame = self.shell.document.timetable, self.shell.view.frame()
        marks_s = [marked.train(d.train).calls[d.call].due_arrival_s for d in marked.delays]
        marks_s += (item.from_s for item in marked.restrictions)
        first_s = min(marks_s, default=int(frame.viewport.times_s[0]) if frame else 0)
        from_s = max(0, first_s // 300 - 1) * 300
        WritingDialog(self.shell.widget, marked, from_s, self._save).open()

    def save_debrief(self) -> None:
        session, saver = self.session, self.shell.saver
        if session and (path := saver.ask_target("Save the debrief", {".pdf": "PDF"}, "-debrief")):
            self._write(tasks.write_debrief, path, session.exercise, session.report)

    def _save(self, exercise: Exercise) -> None:
        kinds = {".json": "Exercise"}
        if path := self.shell.saver.ask_target("Save the exercise", kinds, "-exercise"):
            self._write(tasks.write, path, exercise)

    def _write(self, task: Callable[..., None], path: Path, *more: object) -> None:
        shell = self.shell
        shell.saver.write(task, path, *more, done=lambda _: shell.say(f"Saved {path.name}"))

    def _fetch(
        self, task: Callable[..., object], *more: object, done: Callable[[Any], None]
    ) -> None:
        self.shell.pool.files.submit(Job(task, more, done=done))

    def _list(self, exercises: list[Exercise]) -> None:
        self.shipped = exercises
        self._refresh()

    def _refused(self, text: str) -> None:
        if self.session is not None and self.session.view is None:
            self.end()
        self.shell.complain(text)

    def _announce(self) -> None:
        if self.session is not None and (view := self.session.view) is not None:
            self._refresh()
            news = (item.incident for item in view.news if item.time_s == view.now_s)
            texts = (f"{phrases.incident_text(view.known, incident)}." for incident in news)
            # A banner would cover the station at which the trainee has to act.
            self.shell.say(" ".join([*texts, "The clock is paused."]))

    def _follow_document(self) -> None:
        """Another timetable ends the exercise. An edit puts it aside until that is undone."""
        document = self.shell.document
        if self._booked is not None and document.timetable is not self._booked:
            if not document.history.count() and not document.modified:
                self.end()
            if self.is_open:
                self.shell.use_tool("select")

    def _refresh(self) -> None:
        session = self.session
        view = session.view if session else None
        if session and view and self.is_open:
            if self._booked is None:
                self._take_over(session, view)
                return
            if self._on_show and len(self._booked.trains) != len(view.known.trains):
                self._open(session, view)
        self._draw(session if self._on_show else None)
        if self.is_open:
            self.page.refresh()
            self.shell.refresh_actions()

    def _take_over(self, session: Session, view: View) -> None:
        """Until the user has agreed, there is no exercise, so that Cancel leaves nothing."""

        def agreed() -> None:
            self.session = session
            self._open(session, view)
            self.shell.use_tool(_TOOL)

        self.session = None
        self._refresh()
        self.shell.saver.unless_unsaved(agreed)

    def _open(self, session: Session, view: View) -> None:
        shell, (from_s, until_s) = self.shell, session.exercise.span_s
        frame = shell.view.frame() if self._booked else None
        booked = replace(view.known, restrictions=(), delays=(), slow_trains=(), orders=())
        # A request is drawn where it asks to run, whatever is there.
        booked = inherit_conflicts(replace(booked, name=session.exercise.title, now_s=None))
        self._booked, self._drawn = booked, ()
        shell.files.replace_document(lambda: shell.document.open(booked))
        hours_s = frame.viewport.times_s if frame else (from_s - _BEFORE_S, until_s + _AFTER_S)
        shell.view.show_hours(hours_s)

    def _draw(self, session: Session | None) -> None:
        state, view = self.shell.state, session.view if session else None
        drawn = (view, session.hint) if session else ()
        if same_objects(drawn, self._drawn):
            return
        self._drawn = drawn
        state.set_dispatching(view is not None)
        state.show_marks_in_hand(view.known if view else None)
        if session is None or view is None:
            state.show_proposal(None)
            return
        title = "With the hint" if session.hint else "As run, and as expected"
        outlook = Outlook(title=title, now_s=view.now_s)
        state.show_proposal(Preview(trains=(session.hint or view).trains, outlook=outlook))
