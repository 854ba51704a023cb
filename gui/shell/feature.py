"""How a package plugs into the window: it subclasses Feature, and is listed in app.py."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QMenu

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.interface import Shell
from trainpath.gui.widgets.page import Page


class Feature:
    """It is made before the shell has its view and its menus. Every method here is optional."""

    def __init__(self, shell: Shell) -> None:
        self.shell = shell

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        """What it adds to the menus."""
        return {}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        """Mouse tools by name, each with the page that the side panel shows beside it."""
        return {}

    def grips(self) -> Sequence[Tool]:
        """These work with any tool, and are offered the pointer before it."""
        return ()

    def connect(self) -> None:
        """Called once the window has all its parts."""

    def leave_tool(self, following: str, has_page: bool) -> None:
        """Clear away what does not go with the tool that is about to be chosen."""

    def follow_tool(self, name: str) -> None:
        """Called when a tool has been chosen."""

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        """Add to the menu of a right click on the diagram."""

    def hint(self) -> str:
        """For the status bar, in place of the tool's own."""
        return ""

    def go_back(self) -> bool:
        """Esc: put away what is in hand, and say whether there was anything."""
        return False

    def stop_search(self) -> bool:
        """Esc with nothing in hand: the same for a search that is running."""
        return False

    def put_away(self) -> bool:
        """Esc with nothing running or selected either: the same for an answer on show."""
        return False

    def close(self) -> None:
        """Called when the window has closed, and its workers have ended."""
