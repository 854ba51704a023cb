"""All that a feature sees of the window."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.view import DiagramView
from trainpath.gui.document.document import Document
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.jobs.source import Source
from trainpath.gui.shell.proposing import Answers, Proposer
from trainpath.gui.shell.saving import Saver
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.side import SidePanel


class Opening(Protocol):
    """How another timetable takes the place of the open one."""

    samples: tuple[str, ...]

    @property
    def opened(self) -> SignalInstance: ...

    def open(self, source: Source) -> None: ...

    def cancel_opening(self) -> None: ...

    def replace_document(self, open_it: Callable[[], None]) -> None: ...


class Shell(Protocol):
    """The window's shared parts, and the few things that a feature may ask of it."""

    document: Document
    state: DiagramState
    view: DiagramView
    side: SidePanel
    pool: Pool
    settings: Settings
    saver: Saver
    tool_name: str
    # One feature sets each of these, for the others to use.
    files: Opening
    proposer: Proposer
    answers: Answers | None

    @property
    def widget(self) -> QWidget:
        """The parent for dialogs."""

    @property
    def said(self) -> str:
        """What the status bar says."""

    def say(self, text: str) -> None:
        """In the status bar, for a few seconds."""

    def notify(self, text: str) -> None:
        """In a banner: for more than the status bar holds, or what must not slip by."""

    def complain(self, text: str) -> None:
        """In the banner for errors. An empty text takes that away."""

    def use_tool(self, name: str) -> None:
        """Choose a mouse tool, and with it a job."""

    def action(self, name: str) -> QAction:
        """A menu entry by its name, whichever feature declared it."""

    def refresh_actions(self) -> None:
        """Ask every entry's conditions again."""

    def add_pane(self, pane: QWidget) -> None:
        """Under the diagram; a tool bar goes above it."""

    def cover(self, widget: QWidget, covers: bool) -> None:
        """Lay a child of the view over the diagram, or take it away."""
