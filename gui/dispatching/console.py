"""The dispatcher's tools, bar, page, forms and menu, put together."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Delay, Order, SlowTrain, Timetable
from trainpath.gui.diagram.flags import block_at, flag_at
from trainpath.gui.diagram.picking import Hit
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.delay import DelayTool
from trainpath.gui.diagram.tools.marking import train_at
from trainpath.gui.diagram.tools.now import NowTool
from trainpath.gui.diagram.tools.order import OrderTool
from trainpath.gui.diagram.tools.slow import SlowTool
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.tools.works import WorksTool
from trainpath.gui.dispatching.actions import ENTRIES
from trainpath.gui.dispatching.marks import Mark
from trainpath.gui.dispatching.meetings import meetings
from trainpath.gui.dispatching.phrases import noun
from trainpath.gui.editing.tables.feature import TablesFeature
from trainpath.gui.feature import Entry, Feature, Place
from trainpath.gui.jobs.responses import Column
from trainpath.gui.panels.dispatch import DispatchPage
from trainpath.gui.panels.dispatch_bar import DispatchBar
from trainpath.gui.panels.mark_forms import DISTURBANCES, MarkDialog, kind_of
from trainpath.gui.panels.mark_list import reveal
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.widgets import literal
from trainpath.gui.wording import minute

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


class Console(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        state, dispatcher = window.state, window.dispatcher
        self._state, self._dispatcher = state, dispatcher
        self.page = DispatchPage(state, dispatcher, self.edit, self.edit_figures)
        self.bar = DispatchBar(state, dispatcher)
        self._now_grip = NowTool(state, dispatcher)
        self._tools: dict[str, Tool] = {
            "delay": DelayTool(state, dispatcher),
            "slow": SlowTool(state, dispatcher),
            "closure": WorksTool(state, dispatcher, "closure", self.bar.closure),
            "speed": WorksTool(state, dispatcher, "speed restriction", self.bar.speed_restriction),
            "order": OrderTool(state, dispatcher),
        }

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.DISPATCH: ENTRIES}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        return {name: (tool, self.page) for name, tool in self._tools.items()}

    def grips(self) -> Sequence[Tool]:
        return (self._now_grip,)

    def connect(self) -> None:
        window = self.window
        window.planner.started.connect(self._close)
        window.files.opened.connect(self._resume)
        self.page.closed.connect(lambda: window.use_tool("select"))
        self.bar.filled_in.connect(lambda: window.view.setFocus())
        self.bar.refused.connect(window.errors.tell)
        self._dispatcher.applied.connect(
            lambda column: window.say(f"Applied “{column}”. Undo takes it back.")
        )

    def follow_tool(self, name: str) -> None:
        """The job is open for as long as one of its tools is chosen."""
        dispatcher = self._dispatcher
        dispatcher.set_open(name in self._tools)
        self.bar.show_tool(name)
        self.bar.setVisible(dispatcher.is_open)
        if name == "order":
            dispatcher.choose(Column.MINE if Column.MINE in dispatcher.columns else Column.NOTHING)

    def ask(self, kind: str, at: tuple[str, int] | None = None) -> None:
        """Open the form for a new mark, at a train and call or else at the selected train."""
        self._open()
        dialog, selected = self._dialog(kind, None), self._state.selected
        if at := at or ((selected.id, 0) if selected else None):
            dialog.point_at(*at)
        dialog.open()

    def edit(self, mark: Mark) -> None:
        dialog = self._dialog(kind_of(mark), mark)
        dialog.show_mark(mark)
        dialog.open()

    def edit_figures(self) -> None:
        self.window.feature(TablesFeature).show_table("Categories")

    def toggle_now(self) -> None:
        """Set it where the forecast takes it to be, or else a quarter into the view."""
        self._open()
        forecast, frame = self._dispatcher.forecast, self.window.view.frame()
        if self._state.document.timetable.now_s is not None or frame is None:
            self._dispatcher.set_now(None)
            return
        from_s, until_s = frame.viewport.times_s
        now_s = forecast.now_s if forecast else None
        if now_s is None or not from_s <= now_s <= until_s:
            now_s = round(from_s + (until_s - from_s) / 4)
        self._dispatcher.set_now(now_s - now_s % 60)

    def _open(self) -> None:
        if not self._dispatcher.is_open:
            self.window.use_tool("delay")

    def _close(self) -> None:
        if self._dispatcher.is_open:
            self.window.use_tool("select")

    def _resume(self) -> None:
        """A file that was saved in the middle of this job opens on it."""
        timetable = self._state.document.timetable
        if timetable.delays or timetable.slow_trains or timetable.orders:
            self._open()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        dispatcher = self._dispatcher
        if not dispatcher.is_open:
            return
        flag = flag_at(frame, self._state.overlay(frame.scene.axis), x, y, Delay, SlowTrain, Order)
        block = block_at(frame, x, y)
        for mark in filter(None, (flag and flag.mark, block and block.works)):
            _add(menu, f"Edit the {noun(mark)}…", partial(self.edit, mark))
            _add(menu, f"Remove the {noun(mark)}", partial(dispatcher.mark, mark, None))
            menu.addSeparator()
        if hit := train_at(self._state, frame, x, y):
            self._add_train_entries(menu, hit)
            menu.addSeparator()
        now_s = 60 * round(frame.viewport.from_px(x, y)[0] / 60)
        _add(menu, f"Set now to {minute(now_s)}", partial(dispatcher.set_now, now_s))
        if frame.scene.timetable.now_s is not None:
            _add(menu, "Clear now", partial(dispatcher.set_now, None))

    def _add_train_entries(self, menu: QMenu, hit: Hit) -> None:
        shown, train, call = self._shown(), hit.train, hit.call
        station, ends = shown.network.station(train.route[call]), call == len(train.calls) - 1
        give = partial(self._dispatcher.mark, None)
        menu.addAction(literal(f"{train.name} at {station.name}")).setEnabled(False)
        if not ends:
            waits = menu.addMenu("Wait here for")
            for meeting in meetings(shown, train.id, call):
                order = Order(train=train.id, call=call, wait_for=meeting.train)
                _add(waits, meeting.text, partial(give, order))
            _add(waits, "Another train…", partial(self.ask, "wait", (train.id, call)))
            _add(menu, "Hold until…", partial(self.ask, "hold", (train.id, call)))
        if station.tracks > 1:
            tracks = menu.addMenu("Use track")
            for track in range(1, station.tracks + 1):
                _add(
                    tracks, str(track), partial(give, Order(train=train.id, call=call, track=track))
                )
        menu.addSeparator()
        kinds = (
            ("arrival",) if ends else ("departure", "arrival" if call else "entry", "stop", "slow")
        )
        for kind in kinds:
            _add(menu, f"{DISTURBANCES[kind][0]}…", partial(self.ask, kind, (train.id, call)))

    def _shown(self) -> Timetable:
        timetable, preview = self._state.document.timetable, self._state.proposal
        return timetable.with_trains(preview.trains) if preview else timetable

    def _dialog(self, kind: str, old: Mark | None) -> MarkDialog:
        def typed(new: Mark) -> None:
            self._dispatcher.mark(old, new)
            reveal(self._state, new)

        dialog = MarkDialog(self.window, self._shown(), self._state.corridor, kind, typed)
        self._state.document.opened.connect(dialog.reject)
        return dialog


def _add(menu: QMenu, text: str, run: Callable[[], None]) -> None:
    menu.addAction(literal(text)).triggered.connect(lambda: run())
