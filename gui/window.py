"""The main window. It only puts the parts together."""

from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

from trainpath.engine.model import Timetable
from trainpath.gui.checking import Checker
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.magnet import Magnet
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.dispatching.console import Console
from trainpath.gui.dispatching.dispatcher import Dispatcher
from trainpath.gui.document import Document
from trainpath.gui.feature import Feature
from trainpath.gui.features import FEATURES
from trainpath.gui.files.autosave import Autosave
from trainpath.gui.files.opening import Opener
from trainpath.gui.files.recovery import Recovery
from trainpath.gui.files.saving import Saver
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.layout import lay_out
from trainpath.gui.menus import Menus
from trainpath.gui.panels.banner import Banner
from trainpath.gui.panels.bars import CorridorChooser, LegendBar
from trainpath.gui.panels.several import SeveralPane
from trainpath.gui.panels.side import SidePanel
from trainpath.gui.panels.tab_bar import CorridorTabs
from trainpath.gui.panels.widgets import label, literal_title
from trainpath.gui.planner import Planner
from trainpath.gui.planning import Planning
from trainpath.gui.settings import Settings
from trainpath.gui.slots import Slots
from trainpath.gui.theme import Theme, apply_theme, load_theme

Kind = TypeVar("Kind", bound=Feature)

_MESSAGE_MS = 5000


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings, pool: Pool) -> None:
        super().__init__()
        self.settings: Settings = settings
        self.pool: Pool = pool
        self.theme_name, self.tool_name = settings.theme, "select"
        self._given_up: Timetable | None = None  # what the user has agreed to close on
        self.document: Document = Document(self)
        self.checker: Checker = Checker(self.document, pool.checks)
        self.state: DiagramState = DiagramState(
            self.document, self.checker, self._dress(), settings.look
        )
        self.planner: Planner = Planner(self.state, pool.search, pool.checks)
        self.saver: Saver = Saver(self, self.document, pool.files, settings)
        self.files: Opener = Opener(self, self.state, pool, settings, self.saver)
        self.autosave: Autosave = Autosave(self.document, pool.autosaves, settings.autosave_folder)
        self.recovery: Recovery = Recovery(self)
        self.dispatcher: Dispatcher = Dispatcher(self.state, pool.drafts, pool.search, pool.checks)
        self.console: Console = Console(self)
        self.planning: Planning = Planning(self)
        self.side: SidePanel = SidePanel(
            self.state,
            self.planner,
            self.checker,
            self.planning.toggle_untouchable,
            self.planning.repath,
        )
        self.side.addWidget(self.console.page)
        request = self.side.request
        self.magnet: Magnet = Magnet(self.state, self.planner, pool, request.search.options)
        self.slots: Slots = Slots(self.state, pool.strip)
        self.several: SeveralPane = SeveralPane(
            self.state, self.planner, pool.files, request.request
        )
        self.features: list[Feature] = [self.planning, self.console]
        self.features += (kind(self) for kind in FEATURES)
        self._tools = {name: pair for f in self.features for name, pair in f.tools().items()}
        grips = [grip for feature in self.features for grip in feature.grips()]
        self.view: DiagramView = DiagramView(self.state, self._tools["select"][0], grips)
        self.corridor_chooser: CorridorChooser = CorridorChooser(self.state)
        self.hint: QLabel = label(role="muted", wrap=False)
        self.tabs, self.legend = CorridorTabs(self.state), LegendBar(self.state)
        lay_out(self)
        self.errors: Banner = Banner(self.view, "error")
        self.notice: Banner = Banner(self.view, "notice")
        self.progress = Banner(self.view, "busy", self.files.cancel_opening)
        self.menus: Menus = Menus(self)
        self._connect()
        self.menus.paint_icons()
        self.use_tool("select")
        self._retitle()

    def feature(self, kind: type[Kind]) -> Kind:
        return next(feature for feature in self.features if isinstance(feature, kind))

    def use_tool(self, name: str) -> None:
        previous, self.tool_name = self.tool_name, name
        tool, form = self._tools[name]
        search = self.planner.search
        if search and form is not None and not (name == "path" and search.request):
            self.planner.discard()
        # A path that was just applied is selected, and would dim the trains of the next job.
        if "path" in (name, previous) and form is not None and self.state.selected:
            self.state.select(None)
        self.view.set_tool(tool)
        for feature in reversed(self.features):
            feature.follow_tool(name)
        self.side.show_form(form)
        self.view.setFocus()
        self.refresh_actions()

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
        elif any(feature.go_back() for feature in self.features):
            return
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
        self.settings.geometry, self.settings.docks = self.saveGeometry(), self.saveState()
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
            signal.connect(self.refresh_actions)
        document.opened.connect(self.errors.hide)
        document.saved.connect(self.errors.hide)
        document.changed.connect(self.notice.hide)
        document.changed.connect(self.statusBar().clearMessage)
        document.changed.connect(self._retitle)
        document.saved.connect(self._retitle)
        self.checker.changed.connect(self.menus.show_verdict)
        for part in self.pool, self.saver, self.autosave:
            part.failed.connect(self.complain)
        for scrutiny in self.planner.scrutiny, self.dispatcher.scrutiny:
            scrutiny.busy.connect(self.say)
            scrutiny.told.connect(self.notify)
            scrutiny.failed.connect(self.complain)
        self.saver.told.connect(self.say)
        self.saver.exported.connect(self.notify)
        files.busy.connect(self.progress.tell)
        files.told.connect(self.say)
        files.opened.connect(self.refresh_actions)
        files.report_wanted.connect(lambda: self.side.toggle(self.side.report))
        self.side.changed.connect(self._focus_page)
        self.corridor_chooser.activated.connect(self._focus_page)
        self.view.menu_wanted.connect(self.menus.pop_up)
        for feature in self.features:
            feature.connect()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._redress)

    def refresh_actions(self) -> None:
        self.menus.refresh()
        hints = filter(None, (feature.hint() for feature in self.features))
        self.hint.setText(next(hints, self.view.tool.hint))

    def _focus_page(self) -> None:
        """Not a form's fields: there the single-letter shortcuts would be typed."""
        listing = self.side.page is self.side.conflicts
        (self.side.conflicts if listing else self.view).setFocus()

    def say(self, text: str) -> None:
        self.statusBar().showMessage(f"   {text}", _MESSAGE_MS)

    def notify(self, text: str) -> None:
        """For more than the status bar holds, or what must not slip by."""
        self.statusBar().clearMessage()
        self.errors.hide()
        self.notice.tell(text)

    def complain(self, text: str) -> None:
        self.statusBar().clearMessage()
        self.notice.hide()
        self.errors.tell(text)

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
