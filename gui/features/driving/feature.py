"""The driver's advice in the window, for the proposed path or else the selected train."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.engine.analysis.advice_sheet import advice_sheet
from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.driving import Drive
from trainpath.engine.solving.proposal import drive_of
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.features.driving import tasks
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.shell import Entry, Feature, Place, Shell
from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.widgets.basics import literal
from trainpath.gui.widgets.speed_curves import SpeedCurves

if TYPE_CHECKING:
    from trainpath.gui.features.driving.panel import AdvicePanel

_NOTHING = "Select a train, or find a path, to see how it is driven."


class Driving(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "drivers_advice", "Driver's advice", self._build, BOTTOM, 250)
        self._latest = Latest(shell.pool.analyses)
        self._subject: tuple[Timetable, Train] | None = None

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.PANELS: (self.dock.action("Dri&ver's advice", "J"),)}

    def connect(self) -> None:
        shell = self.shell
        shell.side.train.advice_wanted.connect(self.dock.open)
        for signal in shell.proposer.changed, shell.state.changed, self.dock.visibilityChanged:
            signal.connect(lambda *_: self._follow())

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        if train := self.shell.state.selected:
            menu.addAction(literal(f"Advice for the driver of {train.name}"), self.dock.open)

    def save(self) -> None:
        shell, curves = self.shell, self.dock.content.plot.curves
        if curves is None or self._subject is None:
            return
        timetable, train = self._subject[0], curves.train
        suffix = "-advice-" + re.sub(r"\W+", "-", train.name).strip("-")
        if path := shell.saver.ask_target(f"Advice for {train.name}", tasks.KINDS, suffix):
            done = partial(shell.say, f"Exported {path.name}")
            shell.saver.write(
                tasks.save, path, train, curves.drive, timetable=timetable, done=lambda _: done()
            )

    def _build(self) -> "AdvicePanel":
        from trainpath.gui.features.driving.panel import AdvicePanel

        panel = AdvicePanel(self.shell.state, self.save, self.shell.say)
        panel.show_nothing(_NOTHING)
        return panel

    def _follow(self) -> None:
        if not self.dock.is_open:
            return
        state = self.shell.state
        if shown := self.shell.proposer.shown_path:
            if self._turn_to((shown.base, shown.train)):
                self._show(drive_of(shown))
        elif (train := state.selected) is None:
            if self._turn_to(None):
                self.dock.content.show_nothing(_NOTHING)
        elif self._turn_to((timetable := state.document.timetable, train)):
            self.dock.content.show_nothing(f"Working out how {train.name} is driven…")
            self._latest.ask(Job(tasks.drive_train, (train.id,), timetable, self._show))

    def _turn_to(self, subject: tuple[Timetable, Train] | None) -> bool:
        """Whether it is another than the one on show. If so, an answer on its way is dropped."""
        if same_objects(subject or (), self._subject or ()):
            return False
        self._subject = subject
        self._latest.cancel()
        return True

    def _show(self, run: Drive) -> None:
        if self._subject is not None:
            sheet, curves = advice_sheet(*self._subject, run), SpeedCurves(*self._subject, run)
            self.dock.content.show_sheet(sheet, curves)
