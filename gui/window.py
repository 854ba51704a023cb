"""The main window. It only puts the parts together."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QMainWindow

from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.solving import Options
from trainpath.gui.checking import Checker
from trainpath.gui.diagram.corridors import between
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.grip import HINT, GripTool
from trainpath.gui.diagram.tools.magnet import Magnet
from trainpath.gui.diagram.tools.path import PathTool
from trainpath.gui.diagram.tools.select import SelectTool
from trainpath.gui.diagram.tools.slot import SlotTool
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.dispatching.console import Console
from trainpath.gui.dispatching.dispatcher import Dispatcher
from trainpath.gui.document import Document
from trainpath.gui.files.autosave import Autosave
from trainpath.gui.files.opening import Opener
from trainpath.gui.files.recovery import Recovery
from trainpath.gui.files.saving import Saver
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.layout import lay_out
from trainpath.gui.menus import Menus
from trainpath.gui.panels import dialogs
from trainpath.gui.panels.banner import Banner
from trainpath.gui.panels.bars import CorridorChooser
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.several import SeveralPane
from trainpath.gui.panels.side import SidePanel
from trainpath.gui.panels.widgets import label, literal_title
from trainpath.gui.planner import Planner
from trainpath.gui.questions import Repath, Several
from trainpath.gui.search import Search
from trainpath.gui.settings import Settings
from trainpath.gui.slots import Slots
from trainpath.gui.theme import Theme, apply_theme, load_theme

_MESSAGE_MS = 5000


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings, pool: Pool) -> None:
        super().__init__()
        self.settings: Settings = settings
        self.pool = pool
        self.theme_name, self.tool_name = settings.theme, "select"
        self._given_up: Timetable | None = None  # what the user has agreed to close on
        self.document: Document = Document(self)
        self.checker = Checker(self.document, pool.checks)
        self.state: DiagramState = DiagramState(
            self.document, self.checker, self._dress(), settings.look
        )
        self.planner: Planner = Planner(self.state, pool.search)
        self.saver: Saver = Saver(self, self.document, pool.files, settings)
        self.files: Opener = Opener(self, self.state, pool, settings, self.saver)
        self.autosave: Autosave = Autosave(self.document, pool.autosaves, settings.autosave_folder)
        self.recovery: Recovery = Recovery(self)
        self.dispatcher: Dispatcher = Dispatcher(self.state, pool.drafts, pool.search)
        self.console: Console = Console(self)
        self.side: SidePanel = SidePanel(
            self.state, self.planner, self.checker, self.toggle_untouchable, self.repath
        )
        self.side.addWidget(self.console.page)
        request = self.side.request
        self.magnet = Magnet(self.state, self.planner, pool, request.search.options)
        self.slots = Slots(self.state, pool.strip)
        self.several: SeveralPane = SeveralPane(
            self.state, self.planner, pool.files, request.request
        )
        self._tools: dict[str, tuple[Tool, Page | None]] = {
            "select": (SelectTool(self.state), None),
            "path": (PathTool(self.state, self.magnet, request.along), request),
            **{name: (tool, self.console.page) for name, tool in self.console.tools.items()},
        }
        grips = (
            SlotTool(self.state, self.slots, self.magnet),
            GripTool(self.state, self.planner, self.magnet),
            self.console.now_grip,
        )
        self.view: DiagramView = DiagramView(self.state, self._tools["select"][0], grips)
        self.corridor_chooser = CorridorChooser(self.state)
        self.hint = label(role="muted", wrap=False)
        lay_out(self)
        self.errors: Banner = Banner(self.view, "error")
        self.notice: Banner = Banner(self.view, "notice")
        self.progress = Banner(self.view, "busy", self.files.cancel_opening)
        self.menus = Menus(self)
        self._connect()
        self.menus.paint_icons()
        self.use_tool("select")
        self._retitle()

    def use_tool(self, name: str) -> None:
        self.tool_name = name
        tool, form = self._tools[name]
        search = self.planner.search
        if search and form is not None and not (name == "path" and search.request):
            self.planner.discard()
        if name == "path" and self.state.selected:
            self.state.select(None)
        self.view.set_tool(tool)
        self.console.follow_tool(name)
        self.side.show_form(form)
        self._follow_request()
        self.view.setFocus()
        self.menus.refresh()

    def go_back(self) -> None:
        """Undo the innermost thing in hand."""
        if self.view.dragging:
            self.view.cancel_drag()
        elif self.errors.isVisible():
            self.errors.hide()
        elif self.notice.isVisible():
            self.notice.hide()
        elif self.files.opening:
            self.files.cancel_opening()
        elif self.side.page in (self.side.conflicts, self.side.report):
            self.side.put_away()
            self.state.select(None)
        elif self.planner.searching:
            self.planner.stop()
        elif self.dispatcher.searching:
            self.dispatcher.stop()
        elif self.state.selected:
            self.state.select(None)
        elif self.planner.search:
            self.planner.discard()
        elif self.several.isVisible():
            self.several.toggle()
        else:
            self.use_tool("select")

    def toggle_untouchable(self) -> None:
        if train := self.state.selected:
            marked = replace(train, untouchable=not train.untouchable)
            text = f"Make {train.name} {'untouchable' if marked.untouchable else 'movable'}"
            self.document.edit(text, self.document.timetable.with_trains([marked]))

    def repath(self) -> None:
        if train := self.state.selected:
            self.planner.start(Repath(train.id), Options())

    def ask_corridor(self) -> None:
        network = self.document.timetable.network
        dialogs.ask_corridor(
            self, network, lambda one, other: self.state.show_corridor(between(network, one, other))
        )

    def ask_train(self) -> None:
        def show(train: Train) -> None:
            self.state.select(train.id)
            self.state.reveal_run(train)

        dialogs.ask_train(self, self.document.timetable, show)

    def set_look(self, **changes: Any) -> None:
        self.view.cancel_drag()
        self.state.set_look(**changes)
        self.settings.look = self.state.look

    def use_theme(self, name: str) -> None:
        self.theme_name = self.settings.theme = name
        self._redress()

    def closeEvent(self, event: QCloseEvent) -> None:
        # First, so that a fault in asking cannot close the window over unsaved work.
        event.ignore()
        unsaved = self.document.modified and self.document.timetable is not self._given_up
        if self.saver.writing or unsaved:
            self.saver.unless_unsaved(self._leave)
            return
        event.accept()
        self.settings.geometry = self.saveGeometry()
        self.view.cancel_drag()
        self.planner.discard()
        self.dispatcher.set_open(False)
        self.pool.close()
        self.autosave.close()
        self.recovery.release()

    def _leave(self) -> None:
        self._given_up = self.document.timetable
        QTimer.singleShot(0, self, self.close)

    def _connect(self) -> None:
        document, files = self.document, self.files
        for signal in (
            self.state.changed,
            self.planner.changed,
            self.dispatcher.changed,
            self.side.changed,
            self.several.toggled,
            document.history.indexChanged,
        ):
            signal.connect(self._refresh_actions)
        for signal in (
            self.planner.changed,
            self.magnet.changed,
            self.side.request.edited,
            document.changed,
        ):
            signal.connect(self._follow_request)
        self.several.toggled.connect(self._table_toggled)
        document.opened.connect(self.errors.hide)
        document.saved.connect(self.errors.hide)
        document.changed.connect(self.notice.hide)
        document.changed.connect(self.statusBar().clearMessage)
        document.changed.connect(self._retitle)
        document.saved.connect(self._retitle)
        self.checker.changed.connect(self.menus.show_verdict)
        for part in self.pool, self.saver, self.autosave:
            part.failed.connect(self._complain)
        self.saver.told.connect(self.say)
        self.saver.exported.connect(self.notify)
        files.busy.connect(self._opening)
        files.told.connect(self.say)
        files.opened.connect(self._refresh_actions)
        files.report_wanted.connect(lambda: self.side.toggle(self.side.report))
        self.side.changed.connect(self._focus_page)
        self.planner.applied.connect(self._applied)
        self.corridor_chooser.other_wanted.connect(self.ask_corridor)
        self.corridor_chooser.activated.connect(self._focus_page)
        self.console.connect()
        for form in self.side.request, self.console.page:
            form.closed.connect(lambda: self.use_tool("select"))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._redress)

    def _refresh_actions(self) -> None:
        self.menus.refresh()

    def _follow_request(self) -> None:
        """The strip and the hint are for the request in hand, else on show, else in the form."""
        search = self.planner.search
        proposed = search.request if search else None
        request = self.magnet.request or proposed
        in_form = self.tool_name == "path"
        if request is None and in_form:
            form = self.side.request
            for reading in form.at_any_time, form.request:
                with suppress(InputError):
                    request = reading()
        self.state.make_room_for_strip(in_form or proposed is not None)
        self.slots.want(request)
        self.hint.setText(HINT if proposed and not self.planner.stale else self.view.tool.hint)

    def _table_toggled(self) -> None:
        """The table takes the place of a form, and of its tool."""
        if self.several.isHidden():
            self.view.setFocus()
        else:
            self.use_tool("select")
            self.several.setFocus()

    def _focus_page(self) -> None:
        """Not a form's fields: there the single-letter shortcuts would be typed."""
        listing = self.side.page is self.side.conflicts
        (self.side.conflicts if listing else self.view).setFocus()

    def _opening(self, text: str) -> None:
        self.progress.tell(text)
        self.view.empty_text = (
            "" if text else "No line to show. Open a timetable from the File menu."
        )
        self.view.redraw()

    def say(self, text: str) -> None:
        self.statusBar().showMessage(f"   {text}", _MESSAGE_MS)

    def notify(self, text: str) -> None:
        """For more than the status bar holds, or what must not slip by."""
        self.statusBar().clearMessage()
        self.errors.hide()
        self.notice.tell(text)

    def _complain(self, text: str) -> None:
        self.statusBar().clearMessage()
        self.notice.hide()
        self.errors.tell(text)

    def _applied(self, search: Search) -> None:
        several = isinstance(search.question, Several)
        what = "the paths" if several else f"the path of {search.draft.name}"
        self.say(f"Applied {what}. Undo takes it back.")

    def _retitle(self) -> None:
        title = literal_title(self.document.title) + " •" * self.document.modified
        self.setWindowTitle(f"{title} – trainpath" if title else "trainpath")

    def _dress(self) -> Theme:
        dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        usual = "dark" if dark else "light"
        theme = load_theme(usual if self.theme_name == "system" else self.theme_name)
        if isinstance(app := QApplication.instance(), QApplication):
            apply_theme(app, theme)
        return theme

    def _redress(self) -> None:
        self.state.set_theme(self._dress())
        self.menus.paint_icons()
        self.side.proposal.refresh()
        self.console.page.refresh()
