"""The dispatcher's tools, bar, page, forms and menu, put together."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Delay, Order, SlowTrain, Timetable
from trainpath.gui.diagram.flags import block_at, flag_at
from trainpath.gui.diagram.picking import Hit
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.marking import train_at
from trainpath.gui.diagram.tools.order import OrderTool
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.document.mark_phrases import noun
from trainpath.gui.document.marks import Mark
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.features.dispatching.panels.bar import DispatchBar
from trainpath.gui.features.dispatching.panels.mark_list import reveal
from trainpath.gui.features.dispatching.panels.page import DispatchPage
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.features.dispatching.tools.delay import DelayTool
from trainpath.gui.features.dispatching.tools.now import NowTool
from trainpath.gui.features.dispatching.tools.slow import SlowTool
from trainpath.gui.features.dispatching.tools.works import WorksTool
from trainpath.gui.features.dispatching.updates import choose_updates
from trainpath.gui.shell import Action, Entry, Feature, Place, Shell, has_line, tool_action
from trainpath.gui.widgets.mark_forms import DISTURBANCES, MarkDialog, kind_of
from trainpath.gui.widgets.order_menu import add_entry, add_orders
from trainpath.gui.widgets.page import Page
from trainpath.gui.wording import minute


class Dispatching(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        state, pool = shell.state, shell.pool
        dispatcher = Dispatcher(state, pool.drafts, pool.search, pool.checks)
        self._state, self.dispatcher, self._others_answers = state, dispatcher, shell.answers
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
        shell.side.addWidget(self.page)
        shell.add_pane(self.bar)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        dispatcher = self.dispatcher

        def typed(name: str, text: str, kind: str, keys: str) -> Action:
            return Action(name, text, lambda _: self.ask(kind), (keys,), "ph.keyboard", has_line)

        entries = (
            Action(
                "dispatch",
                "Dis&patch",
                lambda w: w.use_tool("select" if dispatcher.is_open else "delay"),
                icon="ph.traffic-sign",
                enabled=has_line,
                ticked=lambda _: dispatcher.is_open,
            ),
            None,
            tool_action("delay", "&Delay", "D", "ph.clock-afternoon"),
            tool_action("slow", "&Slow train", "S", "ph.hourglass"),
            tool_action("closure", "&Closure", "X", "ph.prohibit"),
            tool_action("speed", "Speed &restriction", "L", "ph.gauge"),
            typed("type_mark", "&Type a disturbance…", "departure", "Shift+D"),
            Action(
                "updates",
                "Delays from a &GTFS-Realtime file…",
                lambda w: choose_updates(w, self._open),
                enabled=has_line,
            ),
            None,
            tool_action("order", "&Order", "O", "ph.hand"),
            typed("type_order", "Type &an order…", "wait", "Shift+O"),
            Action(
                "complete",
                "Complete &my try",
                lambda _: dispatcher.keep_orders(not dispatcher.keeps_orders),
                enabled=lambda w: dispatcher.is_open and w.document.timetable.orders,
                ticked=lambda _: dispatcher.keeps_orders,
            ),
            None,
            Action(
                "now",
                "&Now line",
                lambda _: self.toggle_now(),
                ("Shift+N",),
                "ph.flag-banner",
                has_line,
                lambda w: w.document.timetable.now_s is not None,
            ),
        )
        return {Place.DISPATCH: entries}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        return {name: (tool, self.page) for name, tool in self._tools.items()}

    def grips(self) -> Sequence[Tool]:
        return (self._now_grip,)

    def connect(self) -> None:
        shell = self.shell
        self.bar.fill(shell.action)
        shell.proposer.started.connect(self._give_way)
        shell.state.theme_changed.connect(self.page.refresh)
        self.dispatcher.changed.connect(shell.refresh_actions)
        self.dispatcher.scrutiny.report_to(shell.say, shell.notify, shell.complain)
        shell.files.opened.connect(self._resume)
        self.page.closed.connect(lambda: shell.use_tool("select"))
        self.bar.filled_in.connect(lambda: shell.view.setFocus())
        self.bar.refused.connect(shell.complain)
        self.dispatcher.applied.connect(
            lambda column: shell.say(f"Applied “{column}”. Undo takes it back.")
        )

    def leave_tool(self, following: str, has_page: bool) -> None:
        """Before the next job draws anything, since closing clears the diagram."""
        if following not in self._tools:
            self.close()

    def close(self) -> None:
        self.shell.answers = self._others_answers
        self.dispatcher.set_open(False)

    def stop_search(self) -> bool:
        if searching := self.dispatcher.searching:
            self.dispatcher.stop()
        return searching

    def follow_tool(self, name: str) -> None:
        """The job is open for as long as one of its tools is chosen."""
        dispatcher = self.dispatcher
        if name in self._tools:
            self.shell.answers = dispatcher
            dispatcher.set_open(True)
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
        self.shell.action("table_categories").trigger()

    def toggle_now(self) -> None:
        """Set it where the forecast takes it to be, or else a quarter into the view."""
        self._open()
        forecast, frame = self.dispatcher.forecast, self.shell.view.frame()
        if self._state.document.timetable.now_s is not None or frame is None:
            self.dispatcher.set_now(None)
            return
        from_s, until_s = frame.viewport.times_s
        now_s = forecast.now_s if forecast else None
        if now_s is None or not from_s <= now_s <= until_s:
            now_s = round(from_s + (until_s - from_s) / 4)
        self.dispatcher.set_now(now_s - now_s % 60)

    def _open(self) -> None:
        if not self.dispatcher.is_open:
            self.shell.use_tool("delay")

    def _give_way(self) -> None:
        if self.dispatcher.is_open:
            self.shell.use_tool("select")

    def _resume(self) -> None:
        """A file that was saved in the middle of this job opens on it."""
        timetable = self._state.document.timetable
        if timetable.delays or timetable.slow_trains or timetable.orders:
            self._open()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        dispatcher = self.dispatcher
        if not dispatcher.is_open:
            return
        flag = flag_at(frame, self._state.overlay(frame.scene.axis), x, y, Delay, SlowTrain, Order)
        block = block_at(frame, x, y)
        for mark in filter(None, (flag and flag.mark, block and block.works)):
            add_entry(menu, f"Edit the {noun(mark)}…", partial(self.edit, mark))
            add_entry(menu, f"Remove the {noun(mark)}", partial(dispatcher.mark, mark, None))
            menu.addSeparator()
        if hit := train_at(self._state, frame, x, y):
            self._add_train_entries(menu, hit)
            menu.addSeparator()
        now_s = 60 * round(frame.viewport.from_px(x, y)[0] / 60)
        add_entry(menu, f"Set now to {minute(now_s)}", partial(dispatcher.set_now, now_s))
        if frame.scene.timetable.now_s is not None:
            add_entry(menu, "Clear now", partial(dispatcher.set_now, None))

    def _add_train_entries(self, menu: QMenu, hit: Hit) -> None:
        train, call, give = hit.train, hit.call, partial(self.dispatcher.mark, None)
        ends = call == len(train.calls) - 1
        add_orders(menu, self._shown(), (train.id, call), give, self.ask)
        menu.addSeparator()
        kinds = (
            ("arrival",) if ends else ("departure", "arrival" if call else "entry", "stop", "slow")
        )
        for kind in kinds:
            add_entry(menu, f"{DISTURBANCES[kind][0]}…", partial(self.ask, kind, (train.id, call)))

    def _shown(self) -> Timetable:
        timetable, preview = self._state.document.timetable, self._state.proposal
        return timetable.with_trains(preview.trains) if preview else timetable

    def _dialog(self, kind: str, old: Mark | None) -> MarkDialog:
        def typed(new: Mark) -> None:
            self.dispatcher.mark(old, new)
            reveal(self._state, new)

        dialog = MarkDialog(self.shell.widget, self._shown(), self._state.corridor, kind, typed)
        self._state.document.opened.connect(dialog.reject)
        return dialog
