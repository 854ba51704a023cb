"""How a package plugs into the window: it subclasses Feature and is listed in features.py."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.panels.page import Page

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow

Condition = Callable[["MainWindow"], object]


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[["MainWindow"], object]
    keys: tuple[str, ...] = ()
    icon: str = ""
    enabled: Condition = lambda _: True
    ticked: Condition | None = None
    detail: Callable[["MainWindow"], str] | None = None  # follows the text
    tip: str = ""  # for the status bar


@dataclass(frozen=True)
class Menu:
    title: str
    entries: tuple["Entry", ...] = ()
    # For a menu of things to open: each one's text and source, asked for as the menu opens.
    sources: Callable[["MainWindow"], list[tuple[str, str]]] | None = None


class Place(Enum):
    """Where in the menus the features' entries go."""

    START = auto()
    NEW = auto()
    PICTURES = auto()
    PAPER = auto()
    TRAINS = auto()
    FIND = auto()
    TABLES = auto()
    PLAN = auto()
    DISPATCH = auto()
    TRAINING = auto()
    STUDIES = auto()
    PANELS = auto()
    WINDOW = auto()
    CORRIDORS = auto()
    HELP = auto()


Entry = Action | Menu | Place | None  # None is a separator


class Feature:
    """It is made when the window has its document, state, pool and docks, but no view or menus."""

    def __init__(self, window: "MainWindow") -> None:
        self.window = window

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {}

    def tools(self) -> Mapping[str, tuple[Tool, Page | None]]:
        """Mouse tools by name, each with the page that the side panel shows beside it."""
        return {}

    def grips(self) -> Sequence[Tool]:
        """These work with any tool, and are offered the pointer before it."""
        return ()

    def connect(self) -> None:
        """Called once the window has all its parts."""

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


def has_line(window: "MainWindow") -> bool:
    return window.state.corridor is not None


def tool_action(name: str, text: str, key: str, icon: str) -> Action:
    return Action(
        name,
        text,
        lambda w: w.use_tool(name),
        (key,),
        icon,
        has_line,
        lambda w: w.tool_name == name,
    )
