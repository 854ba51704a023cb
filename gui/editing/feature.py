"""Building a line and editing its trains: the menu entries, the tools and the table of times."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.engine.editing.services import NewTrain, never_served
from trainpath.engine.model import Timetable, Train
from trainpath.gui.diagram.picking import pick, turnround_at
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.editing import asking, edits
from trainpath.gui.editing.drawing import DrawTool
from trainpath.gui.editing.editor import Editor
from trainpath.gui.editing.grip import TrainGrip
from trainpath.gui.editing.new_line import NewLineDialog
from trainpath.gui.editing.new_train import NewTrainDialog
from trainpath.gui.editing.times import Times
from trainpath.gui.editing.turnrounds import add_turnround_actions
from trainpath.gui.feature import Action, Entry, Feature, Menu, Place, has_line, tool_action
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.widgets import literal

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow

_SNAPS_S = {"&Off": 1, "6 &seconds": 6, "&30 seconds": 30, "&1 minute": 60, "&5 minutes": 300}
_FIRST_HOURS_S = 5.5 * 3600, 10 * 3600


class Editing(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.editor = Editor(window)
        self._grip = TrainGrip(self.editor, self._ask_repeat)
        self._category = ""  # of the last new train

    @cached_property
    def times(self) -> Times:
        times = Times(self.editor)
        self.window.side.train.times.addWidget(times)
        return times

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        editor, ask, act = self.editor, self._asking, self._on_train
        nudges = (
            act("earlier", "&Earlier", lambda: editor.nudge(-1), "Alt+Left"),
            act("later", "&Later", lambda: editor.nudge(1), "Alt+Right"),
            act("much_earlier", "Ten steps e&arlier", lambda: editor.nudge(-10), "Alt+Shift+Left"),
            act("much_later", "Ten steps la&ter", lambda: editor.nudge(10), "Alt+Shift+Right"),
        )
        shift = act("shift", "&By or to…", ask(asking.ask_shift), "Ctrl+M")
        return {
            Place.NEW: (
                Action("new", "&New line…", lambda _: self._ask_line(), ("Ctrl+N",)),
                Action("new_empty", "New empt&y timetable", lambda _: self._open(Timetable())),
            ),
            Place.TRAINS: (
                Action(
                    "new_train",
                    "&New train…",
                    lambda _: self._ask_train(None),
                    ("Insert", "Ctrl+Shift+N"),
                    "ph.plus-circle",
                    has_line,
                ),
                tool_action("draw", "Dra&w a train", "I", "ph.pencil-simple"),
                act("duplicate", "&Duplicate", editor.duplicate, "Ctrl+D"),
                act("repeat", "R&epeat…", ask(asking.ask_repeat), "Ctrl+R"),
                act("return", "Return wor&king…", ask(asking.ask_return)),
                act("delete", "De&lete", lambda: editor.on_selected(edits.delete), "Del"),
                None,
                Menu("&Shift", (shift, None, *nudges)),
                act("times", "Ti&mes and stops", self._edit_times, "E"),
                act("call", "Stop and tr&acks…", self._ask_call, "Shift+E"),
                act("route", "R&oute…", ask(asking.ask_route)),
                act("properties", "Propert&ies…", ask(asking.ask_properties), "F2"),
                act(
                    "retime", "Re&calculate running times", lambda: editor.on_selected(edits.retime)
                ),
                Menu("Snappin&g", tuple(self._snap(*entry) for entry in _SNAPS_S.items())),
            ),
        }

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        return {"draw": (DrawTool(self.editor, self._usual_train, self._ask_train), None)}

    def grips(self) -> Sequence[Tool]:
        return (self._grip,)

    def connect(self) -> None:
        self.window.side.changed.connect(self._show_times)
        self.editor.call_changed.connect(self.window.view.redraw)

    def hint(self) -> str:
        return self._grip.hint if self._grip.train else ""

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        window, editor = self.window, self.editor
        if window.tool_name not in ("select", "path") or frame.scene.dispatching:
            return
        # Also while planning, since stock on a track is often what a path has to wait for.
        if link := turnround_at(frame, x, y, window.state.overlay(frame.scene.axis).traces):
            add_turnround_actions(menu, window.document, link)
            return
        if window.tool_name != "select" or window.state.proposal is not None:
            return
        hit = pick(frame.selected, frame.viewport, x, y) or pick(frame.lines, frame.viewport, x, y)
        actions = window.menus.actions
        if hit is None:
            menu.addActions([actions["new_train"], actions["draw"]])
            return
        train, position = hit.train, hit.call
        window.state.select(train.id)
        editor.choose_call(position)
        place = literal(edits.place_of(editor.timetable, train, position))
        if 0 < position < len(train.calls) - 1:
            verb = "Remove the stop" if train.calls[position].stands else "Stop"
            menu.addAction(f"{verb} at {place}", partial(editor.toggle_stop, position))
            for verb, start in ("Start", True), ("End", False):
                make = partial(edits.cut, position=position, start=start)
                menu.addAction(f"{verb} at {place}", partial(editor.on_selected, make))
        menu.addAction(actions["call"])
        menu.addSeparator()
        names = "another", "duplicate", "repeat", "return", "route", "properties", "delete"
        menu.addActions([actions[name] for name in names])

    def _on_train(self, name: str, text: str, run: Callable[[], None], *keys: str) -> Action:
        return Action(name, text, lambda _: run(), keys, enabled=lambda w: w.state.selected)

    def _asking(self, ask: Callable[[Editor, Train], None]) -> Callable[[], None]:
        def run() -> None:
            if train := self.window.state.selected:
                ask(self.editor, train)

        return run

    def _snap(self, text: str, step_s: int) -> Action:
        def choose(_: "MainWindow") -> None:
            self.editor.snap_s = self.window.settings.snap_s = step_s

        return Action(f"snap_{step_s}", text, choose, ticked=lambda _: self.editor.snap_s == step_s)

    def _ask_repeat(self, every_s: int) -> None:
        self._asking(partial(asking.ask_repeat, every_s=every_s))()

    def _ask_call(self) -> None:
        self._asking(partial(asking.ask_call, position=self.editor.call or 0))()

    def _show_times(self) -> None:
        side = self.window.side
        if side.page is side.train:
            self.times.show()

    def _edit_times(self) -> None:
        side = self.window.side
        if side.page is not side.train:
            side.toggle(side.train)
        self.times.begin()

    def _ask_line(self) -> None:
        document = self.window.document
        if document.timetable.network.stations:
            NewLineDialog(self.window, Timetable(), self._open).open()
            return

        def made(timetable: Timetable) -> None:
            document.edit(f"Build the line {timetable.corridors[0].name}", timetable)
            self._show_first_hours()

        NewLineDialog(self.window, document.timetable, made).open()

    def _open(self, timetable: Timetable) -> None:
        window = self.window

        def open_it() -> None:
            window.document.open(timetable, unsaved=bool(timetable.network.stations))

        def go_on() -> None:
            window.files.cancel_opening()
            window.files.replace_document(open_it)
            self._show_first_hours()

        window.saver.unless_unsaved(go_on)

    def _show_first_hours(self) -> None:
        self.window.view.show_hours(_FIRST_HOURS_S)
        self.window.view.setFocus()
        self.window.say(
            "Press Insert for a new train, or I to draw one."
            if has_line(self.window)
            else "Ctrl+N builds the line from a list of stations."
        )

    def _usual_train(self, route: tuple[str, ...], departure_s: int) -> NewTrain:
        timetable = self.editor.timetable
        category = timetable.category_by_id.get(self._category)
        if category is None:
            runs = Counter(train.category for train in timetable.trains)
            category = max(timetable.categories, key=lambda c: (runs[c.id], c.passenger))
        passed = never_served(timetable) if category.passenger else set(route)
        return NewTrain(
            route=route,
            category=category.id,
            departure_s=departure_s,
            stops={k for k, station in enumerate(route) if station not in passed},
            whole_minutes=True,
        )

    def _ask_train(self, drawn: NewTrain | None) -> None:
        window, frame = self.window, self.window.view.frame()
        if frame is None:
            return
        if not self.editor.timetable.categories:
            window.complain("A train needs a category. Add one in the tables first.")
            return
        hour_s = 3600 * -(-int(frame.viewport.times_s[0]) // 3600)
        usual = drawn or self._usual_train(frame.scene.axis.corridor.stations, max(0, hour_s))
        dialog = NewTrainDialog(self.editor, usual)

        def added() -> None:
            self._category = dialog.category.currentText()
            if window.tool_name == "draw":
                window.use_tool("select")

        dialog.accepted.connect(added)
        dialog.open()
