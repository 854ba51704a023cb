"""The Help menu's two dialogs. The keys are read from the menus, so they are never out of date."""

from collections.abc import Iterator
from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QMenuBar

from trainpath.gui.shell.interface import Shell
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.basics import button, padded, stack
from trainpath.gui.widgets.rows import Row, RowList

_DIAGRAM = (
    ("Pan", "drag the background, or arrow keys"),
    ("Zoom", "wheel"),
    ("Zoom time only", "Shift+wheel"),
    ("Zoom distance only", "Alt+wheel"),
    ("Select a train", "click it, or Ctrl+F"),
    ("What can be done here", "right click"),
)


def show_keys(shell: Shell) -> None:
    """List what the mouse and every shortcut do."""
    rows = [Row("Diagram", heading=True), *(Row(*pair) for pair in _DIAGRAM)]
    for action in shell.widget.findChildren(QMenuBar)[0].actions():
        if isinstance(menu := action.menu(), QMenu) and (own := list(_keys(menu))):
            rows += [Row(menu.title().replace("&", ""), heading=True), *own]
    dialog, listing = QDialog(shell.widget), RowList(shell.state)
    dialog.setWindowTitle("Keys and mouse")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    listing.show_rows(rows)
    stack(dialog, listing, padded(button("Close", dialog.accept))).setContentsMargins(0, 0, 0, 12)
    dialog.resize(480, min(720, shell.widget.height() - 40))
    dialog.open()


def show_about(shell: Shell) -> None:
    """Say which version this is."""
    text = (
        f"trainpath {version('trainpath')}\n\n"
        "Plan and dispatch trains on the time-distance diagram. Free under the MIT licence."
    )
    dialogs.ask(shell.widget, "About trainpath", text, {"Close": None}, "Close")


def _keys(menu: QMenu) -> Iterator[Row]:
    for action in menu.actions():
        if isinstance(inner := action.menu(), QMenu):
            yield from _keys(inner)
        elif not action.shortcut().isEmpty():
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            yield Row(action.text().replace("&", "").rstrip("…"), keys.replace("Backtab", "Tab"))
