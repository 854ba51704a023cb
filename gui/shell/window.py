"""The main window: the `Shell` that features plug into. It knows none of them by name."""

from collections.abc import Iterable
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QWidget

from trainpath.engine.model import Timetable
from trainpath.gui.diagram.bars import CorridorChooser
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.document.document import Document
from trainpath.gui.jobs.checking import Checker
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.shell.actions import menus_of
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Opening
from trainpath.gui.shell.menus import Menus
from trainpath.gui.shell.panes import Panes
from trainpath.gui.shell.proposing import Answers, Proposer
from trainpath.gui.shell.saving import Saver
from trainpath.gui.shell.select import SelectTool
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.side import SidePanel
from trainpath.gui.widgets.banner import Banner
from trainpath.gui.widgets.basics import literal_title
from trainpath.gui.widgets.theme import use_theme

Kind = TypeVar("Kind", bound=Feature)

_MESSAGE_MS = 5000


class MainWindow(QMainWindow):
    files: Opening
    proposer: Proposer

    def __init__(self, settings: Settings, pool: Pool, features: Iterable[type[Feature]]) -> None:
        """The features come in the order of their menu entries and grips."""
        super().__init__()
        self.settings, self.pool, self.tool_name = settings, pool, "select"
        self.answers: Answers | None = None
        self._given_up: Timetable | None = None  # what the user has agreed to close on
        self.document = Document(self)
        self.checker = Checker(self.document, pool.checks)
        theme = use_theme(settings.theme)
        self.state = DiagramState(self.document, self.checker, theme, settings.look)
        self.saver = Saver(self, self.document, pool.files, settings)
        self.side = SidePanel(self.state)
        self.panes = Panes(self, self)
        self.features = [kind(self) for kind in features]
        self._tools = {name: pair for f in self.features for name, pair in f.tools().items()}
        self._tools["select"] = SelectTool(self.state), None
        grips = [grip for feature in self.features for grip in feature.grips()]
        self.view: DiagramView = DiagramView(self.state, self._tools["select"][0], grips)
        self.corridor_chooser = CorridorChooser(self.state)
        self.errors, self.notice = Banner(self.view, "error"), Banner(self.view, "notice")
        declared = menus_of(self.panes, self.go_back)
        self.menus = Menus(self, self, declared, self.features, self.corridor_chooser)
        self.panes.lay_out()
        self._connect()
        self.menus.paint_icons()
        self.use_tool("select")
        self._retitle()

    @property
    def widget(self) -> QWidget:
        return self

    @property
    def said(self) -> str:
        return self.statusBar().currentMessage().strip()

    def feature(self, kind: type[Kind]) -> Kind:
        """For whoever has put the window together; a feature cannot ask for another."""
        return next(feature for feature in self.features if isinstance(feature, kind))

    def action(self, name: str) -> QAction:
        return self.menus.actions[name]

    def add_pane(self, pane: QWidget) -> None:
        self.panes.added.append(pane)

    def cover(self, widget: QWidget, covers: bool) -> None:
        widget.stackUnder(self.errors)
        self.panes.cover(widget, covers)

    def use_tool(self, name: str) -> None:
        tool, form = self._tools[name]
        for feature in self.features:
            feature.leave_tool(name, form is not None)
        self.tool_name = name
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
        elif any(feature.go_back() for feature in self.features):
            return
        elif self.side.page in (self.side.conflicts, self.side.report):
            self.side.put_away()
            self.state.select(None)
        elif any(feature.stop_search() for feature in self.features):
            return
        elif self.state.selected:
            self.state.select(None)
        elif not any(feature.put_away() for feature in self.features):
            self.use_tool("select")

    def closeEvent(self, event: QCloseEvent) -> None:
        # First, so that a fault in asking cannot close the window over unsaved work.
        event.ignore()
        unsaved = self.document.modified and self.document.timetable is not self._given_up
        if self.saver.writing or unsaved:
            self.saver.unless_unsaved(self._leave)
            return
        event.accept()
        self.settings.save_layout(self)
        self.view.cancel_drag()
        self.pool.close()
        for feature in self.features:
            feature.close()

    def refresh_actions(self) -> None:
        self.menus.refresh()
        hints = filter(None, (feature.hint() for feature in self.features))
        self.panes.hint.setText(next(hints, self.view.tool.hint))

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text and f"   {text}", _MESSAGE_MS)

    def notify(self, text: str) -> None:
        self.say("")
        self.errors.hide()
        self.notice.tell(text)

    def complain(self, text: str) -> None:
        if text:
            self.say("")
            self.notice.hide()
        self.errors.tell(text)

    def _leave(self) -> None:
        self._given_up = self.document.timetable
        QTimer.singleShot(0, self, self.close)

    def _connect(self) -> None:
        document = self.document
        for signal in self.state.changed, self.side.changed, document.history.indexChanged:
            signal.connect(self.refresh_actions)
        document.opened.connect(self.errors.hide)
        document.saved.connect(self.errors.hide)
        document.changed.connect(self.notice.hide)
        document.changed.connect(self.statusBar().clearMessage)
        document.changed.connect(self._retitle)
        document.saved.connect(self._retitle)
        self.checker.changed.connect(self.menus.show_verdict)
        self.pool.failed.connect(self.complain)
        self.saver.failed.connect(self.complain)
        self.saver.told.connect(self.say)
        self.side.changed.connect(self._focus_page)
        self.corridor_chooser.activated.connect(self._focus_page)
        self.corridor_chooser.other_wanted.connect(lambda: self.action("corridor").trigger())
        self.view.menu_wanted.connect(self.menus.pop_up)
        self.state.theme_changed.connect(self.menus.paint_icons)
        for feature in self.features:
            feature.connect()
        self.panes.restore_docks()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_colours)

    def _focus_page(self) -> None:
        """Not a form's fields: there the single-letter shortcuts would be typed."""
        listing = self.side.page is self.side.conflicts
        (self.side.conflicts if listing else self.view).setFocus()

    def _retitle(self) -> None:
        title = literal_title(self.document.title) + " •" * self.document.modified
        self.setWindowTitle(f"{title} – trainpath" if title else "trainpath")

    def _follow_system_colours(self) -> None:
        self.state.set_theme(use_theme(self.settings.theme))
