"""The main window, its menus and docks. What a feature needs to plug into it is exported here."""

from trainpath.gui.shell.entries import Action, Entry, Menu, Place, has_line, tool_action
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell

__all__ = ["Action", "Entry", "Feature", "Menu", "Place", "Shell", "has_line", "tool_action"]
