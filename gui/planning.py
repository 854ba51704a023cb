"""Asking for new paths: the tools and menu entries, kept in step with the request in hand."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from trainpath.engine.model import InputError
from trainpath.engine.solving import Options
from trainpath.gui.diagram.tools.grip import HINT, GripTool
from trainpath.gui.diagram.tools.path import PathTool
from trainpath.gui.diagram.tools.select import SelectTool
from trainpath.gui.diagram.tools.slot import SlotTool
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.feature import Entry, Feature, Place
from trainpath.gui.panels.page import Page
from trainpath.gui.plan_actions import ENTRIES
from trainpath.gui.questions import Repath, Study
from trainpath.gui.search import Search

_NO_LIMIT_S = 1e7


class Planning(Feature):
    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.PLAN: ENTRIES}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        state, request = self.window.state, self.window.side.request
        return {
            "select": (SelectTool(state), None),
            "path": (PathTool(state, self.window.magnet, request.along), request),
        }

    def grips(self) -> Sequence[Tool]:
        window = self.window
        return (
            SlotTool(window.state, window.slots, window.magnet),
            GripTool(window.state, window.planner, window.magnet),
        )

    def connect(self) -> None:
        window = self.window
        for signal in (
            window.planner.changed,
            window.magnet.changed,
            window.side.request.edited,
            window.document.changed,
        ):
            signal.connect(self._follow_request)
        window.several.toggled.connect(self._table_toggled)
        window.planner.applied.connect(self._applied)
        window.side.request.closed.connect(lambda: window.use_tool("select"))

    def hint(self) -> str:
        planner = self.window.planner
        return HINT if planner.search and planner.search.request and not planner.stale else ""

    def follow_tool(self, name: str) -> None:
        self._follow_request()

    def toggle_untouchable(self) -> None:
        if train := self.window.state.selected:
            marked = replace(train, untouchable=not train.untouchable)
            text = f"Make {train.name} {'untouchable' if marked.untouchable else 'movable'}"
            self.window.document.edit(text, self.window.document.timetable.with_trains([marked]))

    def repath(self) -> None:
        if train := self.window.state.selected:
            self.window.planner.start(Repath(train.id), Options())

    def ask_for_another(self) -> None:
        if train := self.window.state.selected:
            self.window.planner.discard()
            self.window.use_tool("path")
            self.window.side.request.ask_like(train)

    def study(self, study: Study, time_limit_s: float = _NO_LIMIT_S) -> None:
        self.window.use_tool("select")
        self.window.errors.hide()
        self.window.planner.start(study, Options(time_limit_s=time_limit_s))

    def _follow_request(self) -> None:
        """The strip and the hint are for the request in hand, else on show, else in the form."""
        search = self.window.planner.search
        proposed = search.request if search else None
        request = self.window.magnet.request or proposed
        in_form = self.window.tool_name == "path"
        if request is None and in_form:
            form = self.window.side.request
            for reading in form.at_any_time, form.request:
                with suppress(InputError):
                    request = reading()
        self.window.state.make_room_for_strip(in_form or proposed is not None)
        self.window.slots.want(request)
        self.window.refresh_actions()

    def _table_toggled(self) -> None:
        """The table takes the place of a form, and of its tool."""
        if self.window.several.isHidden():
            self.window.view.setFocus()
        else:
            self.window.use_tool("select")
            self.window.several.setFocus()

    def _applied(self, search: Search) -> None:
        one = search.request or isinstance(search.question, Repath)
        what = f"the path of {search.draft.name}" if one else "the paths"
        self.window.say(f"Applied {what}. Undo takes it back.")
