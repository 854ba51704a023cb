"""How a menu's entries are declared: each once, with its keys and its conditions."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

from trainpath.gui.shell.interface import Shell

Condition = Callable[[Shell], object]
Run = Callable[[], object]


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[[Shell], object]
    keys: tuple[str, ...] = ()
    icon: str = ""
    enabled: Condition = lambda _: True
    ticked: Condition | None = None
    detail: Callable[[Shell], str] | None = None  # follows the text
    tip: str = ""  # for the status bar

    @classmethod
    def plain(
        cls, name: str, text: str, run: Run, *keys: str, enabled: Condition = lambda _: True
    ) -> Self:
        """One with no icon and no tick."""
        return cls(name, text, lambda _: run(), keys, enabled=enabled)

    @classmethod
    def on_line(cls, name: str, text: str, run: Run, *keys: str) -> Self:
        """A plain one that needs a diagram."""
        return cls.plain(name, text, run, *keys, enabled=has_line)

    @classmethod
    def on_train(cls, name: str, text: str, run: Run, *keys: str) -> Self:
        """A plain one that needs a selected train."""
        return cls.plain(name, text, run, *keys, enabled=lambda w: w.state.selected)


@dataclass(frozen=True)
class Menu:
    title: str
    entries: tuple["Entry", ...] = ()
    # For a menu of things to open: each one's text and source, asked for as the menu opens.
    sources: Callable[[Shell], list[tuple[str, str]]] | None = None


class Place(Enum):
    """Where in the menus the features' entries go."""

    START = auto()
    NEW = auto()
    OPEN_AND_SAVE = auto()
    PICTURES = auto()
    FORMATS = auto()
    PAPER = auto()
    TRAINS = auto()
    FIND = auto()
    TABLES = auto()
    PLAN = auto()
    PINS = auto()
    DISPATCH = auto()
    TRAINING = auto()
    STUDIES = auto()
    PANELS = auto()
    CORRIDORS = auto()


Entry = Action | Menu | Place | None  # None is a separator


def has_line(shell: Shell) -> bool:
    """The condition of whatever needs a diagram."""
    return shell.state.corridor is not None


def tool_action(name: str, text: str, key: str, icon: str) -> Action:
    """The entry that chooses a mouse tool."""
    return Action(
        name,
        text,
        lambda w: w.use_tool(name),
        (key,),
        icon,
        has_line,
        lambda w: w.tool_name == name,
    )
