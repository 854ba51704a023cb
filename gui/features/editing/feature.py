"""Building a line and editing its trains: the menu entries, the tools and the table of times."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.editing.services import NewTrain, never_served
from trainpath.engine.model import Timetable, Train
from trainpath.gui.diagram.picking import pick, turnround_at
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.editing import asking, edits
from trainpath.gui.features.editing.drawing import DrawTool
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.grip import TrainGrip
from trainpath.gui.features.editing.new_line import NewLineDialog
from trainpath.gui.features.editing.new_train import NewTrainDialog
from trainpath.gui.features.editing.times import Times
from trainpath.gui.shell import Action, Entry, Feature, Menu, Place, Shell, has_line, tool_action
from trainpath.gui.widgets.basics import literal
from trainpath.gui.widgets.page import Page
from trainpath.gui.widgets.turnround_menu import add_turnround_actions

_SNAPS_S = {"&Off": 1, "6 &seconds": 6, "&30 seconds": 30, "&1 minute": 60, "&5 minutes": 300}
_FIRST_HOURS_S = 5.5 * 3600, 10 * 3600


class Editing(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.editor = Editor(shell)
        self._grip = TrainGrip(self.editor, self._ask_repeat)
        self._category = ""  # of the last new train

    @cached_property
    def times(self) -> Times:
        times = Times(self.editor)
        self.shell.side.train.times.addWidget(times)
        return times

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        editor, ask, act = self.editor, self._asking, Action.on_train
        nudges = (
            act("earlier", "&Earlier", lambda: editor.nudge(-1), "Alt+Left"),
            act("later", "&Later", lambda: editor.nudge(1), "Alt+Right"),
            act("much_earlier", "Ten steps e&arlier", lambda: editor.nudge(-10), "Alt+Shift+Left"),
            act("much_later", "Ten steps la&ter", lambda: editor.nudge(10), "Alt+Shift+Right"),
        )
        shift = act("shift", "&By or to…", ask(asking.ask_shift), "Ctrl+M")
        return {
            Place.NEW: (
                Action.plain("new", "&New line…", self._ask_line, "Ctrl+N"),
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
        self.shell.side.changed.connect(self._show_times)
        self.editor.call_changed.connect(self.shell.view.redraw)

    def hint(self) -> str:
        return self._grip.hint if self._grip.train else ""

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        shell, editor = self.shell, self.editor
        if shell.tool_name not in ("select", "path") or frame.scene.dispatching:
            return
        # Also while planning, since stock on a track is often what a path has to wait for.
        if link := turnround_at(frame, x, y, shell.state.overlay(frame.scene.axis).traces):
            add_turnround_actions(menu, shell.document, link)
            return
        if shell.tool_name != "select" or shell.state.proposal is not None:
            return
        hit = pick(frame.selected, frame.viewport, x, y) or pick(frame.lines, frame.viewport, x, y)
        action = shell.action
        if hit is None:
            menu.addActions([action("new_train"), action("draw")])
            return
        train, position = hit.train, hit.call
        shell.state.select(train.id)
        editor.choose_call(position)
        place = literal(edits.place_of(editor.timetable, train, position))
        if 0 < position < len(train.calls) - 1:
            verb = "Remove the stop" if train.calls[position].stands else "Stop"
            menu.addAction(f"{verb} at {place}", partial(editor.toggle_stop, position))
            for verb, start in ("Start", True), ("End", False):
                make = partial(edits.cut, position=position, start=start)
                menu.addAction(f"{verb} at {place}", partial(editor.on_selected, make))
        menu.addAction(action("call"))
        menu.addSeparator()
        names = "another", "duplicate", "repeat", "return", "route", "properties", "delete"
        menu.addActions([action(name) for name in names])

    def _asking(self, ask: Callable[[Editor, Train], None]) -> Callable[[], None]:
        def run() -> None:
            if train := self.shell.state.selected:
                ask(self.editor, train)

        return run

    def _snap(self, text: str, step_s: int) -> Action:
        def choose(_: Shell) -> None:
            self.editor.snap_s = self.shell.settings.snap_s = step_s

        return Action(f"snap_{step_s}", text, choose, ticked=lambda _: self.editor.snap_s == step_s)

    def _ask_repeat(self, every_s: int) -> None:
        self._asking(partial(asking.ask_repeat, every_s=every_s))()

    def _ask_call(self) -> None:
        self._asking(partial(asking.ask_call, position=self.editor.call or 0))()

    def _show_times(self) -> None:
        side = self.shell.side
        if side.page is side.train:
            self.times.show()

    def _edit_times(self) -> None:
        side = self.shell.side
        if side.page is not side.train:
            side.toggle(side.train)
        self.times.begin()

    def _ask_line(self) -> None:
        document = self.shell.document
        if document.timetable.network.stations:
            NewLineDialog(self.shell.widget, Timetable(), self._open).open()
            return

        def made(timetable: Timetable) -> None:
            document.edit(f"Build the line {timetable.corridors[0].name}", timetable)
            self._show_first_hours()

        NewLineDialog(self.shell.widget, document.timetable, made).open()

    def _open(self, timetable: Timetable) -> None:
        shell = self.shell

        def open_it() -> None:
            shell.document.open(timetable, unsaved=bool(timetable.network.stations))

        def go_on() -> None:
            shell.files.cancel_opening()
            shell.files.replace_document(open_it)
            self._show_first_hours()

        shell.saver.unless_unsaved(go_on)

    def _show_first_hours(self) -> None:
        self.shell.view.show_hours(_FIRST_HOURS_S)
        self.shell.view.setFocus()
        self.shell.say(
            "Press Insert for a new train, or I to draw one."
            if has_line(self.shell)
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
        shell, frame = self.shell, self.shell.view.frame()
        if frame is None:
            return
        if not self.editor.timetable.categories:
            shell.complain("A train needs a category. Add one in the tables first.")
            return
        hour_s = 3600 * -(-int(frame.viewport.times_s[0]) // 3600)
        usual = drawn or self._usual_train(frame.scene.axis.corridor.stations, max(0, hour_s))
        dialog = NewTrainDialog(self.editor, usual)

        def added() -> None:
            self._category = dialog.category.currentText()
            if shell.tool_name == "draw":
                shell.use_tool("select")

        dialog.accepted.connect(added)
        dialog.open()
