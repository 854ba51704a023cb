"""Planning in the window: its parts, kept in step with the request in hand."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from PySide6.QtWidgets import QWidget

from trainpath.engine.model import InputError
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.diagram.scene import LiveLayer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.planning.layers import blockage, buffers, handles, strip
from trainpath.gui.features.planning.panels.proposal import ProposalPage
from trainpath.gui.features.planning.panels.request_form import RequestForm
from trainpath.gui.features.planning.panels.several import SeveralPane
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import Repath, Several
from trainpath.gui.features.planning.search import Search
from trainpath.gui.features.planning.slots import Slots
from trainpath.gui.features.planning.tools.grip import HINT, GripTool
from trainpath.gui.features.planning.tools.path import PathTool
from trainpath.gui.features.planning.tools.path_drag import PathDrag
from trainpath.gui.features.planning.tools.slot import SlotTool
from trainpath.gui.shell import Action, Entry, Feature, Place, Shell, has_line, tool_action
from trainpath.gui.shell.proposing import Study
from trainpath.gui.widgets.page import Page

_NO_LIMIT_S = 1e7


class Planning(Feature):
    """It is also the shell's `Proposer`."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        state, pool = shell.state, shell.pool
        planner = self.planner = Planner(state, pool.search, pool.checks)
        self.changed, self.started = planner.changed, planner.started
        self.form, self.page = RequestForm(state, planner), ProposalPage(state, planner)
        self.drag = PathDrag(state, planner, pool, self.form.search.options)
        self.slots = Slots(state, pool.strip)
        self.several = SeveralPane(state, planner, pool.files, self.form.request)
        shell.proposer, shell.answers = self, planner
        shell.side.addWidget(self.form)
        shell.side.addWidget(self.page)
        shell.add_pane(self.several)
        state.live_layers += (LiveLayer(strip.paint, blockage.paint, handles.paint, buffers.paint),)

    @property
    def asked(self) -> bool:
        return self.planner.search is not None

    @property
    def shown_path(self) -> Proposal | None:
        search = self.planner.search
        return search.shown if search and not isinstance(search.question, Several | Study) else None

    @property
    def found(self) -> Proposal | None:
        search = self.planner.search
        return search.found if search and not self.planner.stale else None

    @property
    def offer(self) -> Proposal | None:
        search = self.planner.search
        return search.found if search and search.request and self.planner.can_apply else None

    def study(self, study: Study, time_limit_s: float = _NO_LIMIT_S) -> None:
        self.shell.use_tool("select")
        self.shell.complain("")
        self.planner.start(study, Options(time_limit_s=time_limit_s))

    def add_to_form(self, widget: QWidget) -> None:
        self.form.add_at_foot(widget)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        entries = (
            tool_action("path", "Plan a &path", "P", "ph.line-segments"),
            Action(
                "several",
                "Several &requests",
                lambda _: self.several.toggle(),
                ("R",),
                "ph.table",
                has_line,
                lambda _: not self.several.isHidden(),
            ),
            Action.on_train("repath", "Find a &better path", self._repath, "B"),
            Action.on_train("another", "Another &like this one", self._ask_for_another, "Shift+L"),
        )
        unpin = Action.plain(
            "unpin",
            "Re&move all pins",
            self.planner.unpin,
            "Shift+P",
            enabled=lambda _: (s := self.planner.search) and s.request and s.request.pins,
        )
        return {Place.PLAN: entries, Place.PINS: (unpin,)}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        return {"path": (PathTool(self.shell.state, self.drag, self.form.along), self.form)}

    def grips(self) -> Sequence[Tool]:
        state = self.shell.state
        return SlotTool(state, self.slots, self.drag), GripTool(state, self.planner, self.drag)

    def connect(self) -> None:
        shell, planner, side = self.shell, self.planner, self.shell.side
        planner.started.connect(side.put_away)
        planner.changed.connect(lambda: side.show_answer(self.page if planner.search else None))
        planner.applied.connect(self._applied)
        for signal in planner.changed, self.drag.changed, self.form.edited, shell.document.changed:
            signal.connect(self._follow_request)
        planner.scrutiny.report_to(shell.say, shell.notify, shell.complain)
        self.several.toggled.connect(self._table_toggled)
        self.form.closed.connect(lambda: shell.use_tool("select"))
        self.page.change_wanted.connect(self._change_request)
        self.page.advice_wanted.connect(side.train.advice_wanted)
        side.train.repath_wanted.connect(self._repath)
        shell.state.theme_changed.connect(self.page.refresh)
        shell.action("drivers_advice").toggled.connect(lambda on: self.page.show_speeds(not on))

    def hint(self) -> str:
        planner = self.planner
        return HINT if planner.search and planner.search.request and not planner.stale else ""

    def leave_tool(self, following: str, has_page: bool) -> None:
        search, state = self.planner.search, self.shell.state
        if search and has_page and not (following == "path" and search.request):
            self.planner.discard()
        # A path that was just applied is selected, and would dim the trains of the next job.
        if "path" in (following, self.shell.tool_name) and has_page and state.selected:
            state.select(None)

    def follow_tool(self, name: str) -> None:
        self._follow_request()

    def stop_search(self) -> bool:
        if searching := self.planner.searching:
            self.planner.stop()
        return searching

    def put_away(self) -> bool:
        if self.planner.search:
            self.planner.discard()
        elif self.several.isVisible():
            self.several.toggle()
        else:
            return False
        return True

    def close(self) -> None:
        self.planner.discard()

    def _repath(self) -> None:
        if train := self.shell.state.selected:
            self.planner.start(Repath(train.id), Options())

    def _ask_for_another(self) -> None:
        if train := self.shell.state.selected:
            self.planner.discard()
            self.shell.use_tool("path")
            self.form.ask_like(train)

    def _change_request(self) -> None:
        self.planner.discard()
        if self.shell.side.page is not self.form:
            self.shell.side.toggle(self.form)
        self.form.show_train()

    def _follow_request(self) -> None:
        """The strip and the hint are for the request in hand, else on show, else in the form."""
        search = self.planner.search
        proposed = search.request if search else None
        request = self.drag.request or proposed
        in_form = self.shell.tool_name == "path"
        if request is None and in_form:
            for reading in self.form.at_any_time, self.form.request:
                with suppress(InputError):
                    request = reading()
        self.shell.state.make_room_for_strip(in_form or proposed is not None)
        self.slots.want(request)
        self.shell.refresh_actions()

    def _table_toggled(self) -> None:
        """The table takes the place of a form, and of its tool."""
        if self.several.isHidden():
            self.shell.view.setFocus()
        else:
            self.shell.use_tool("select")
            self.several.setFocus()
        self.shell.refresh_actions()

    def _applied(self, search: Search) -> None:
        one = search.request or isinstance(search.question, Repath)
        what = f"the path of {search.draft.name}" if one else "the paths"
        self.shell.say(f"Applied {what}. Undo takes it back.")
