"""Where the parts of the main window go."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSplitter, QWidget

from trainpath.gui.panels.side import WIDTH_PX
from trainpath.gui.panels.widgets import column
from trainpath.gui.theme import RESOURCES

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow

_TABLE_PX = 210


def lay_out(window: "MainWindow") -> None:
    sheet = QWidget()
    layout = column(sheet)
    layout.setSpacing(0)
    layout.addWidget(window.tabs)
    layout.addWidget(window.view, 1)
    layout.addWidget(window.legend)
    splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
    stack = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
    stack.addWidget(sheet)
    stack.addWidget(window.several)
    stack.setStretchFactor(0, 1)
    stack.setSizes([1000, _TABLE_PX])
    splitter.addWidget(stack)
    splitter.addWidget(window.side.holder)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes([1000, WIDTH_PX])
    # At once, so that what is brought into view next is not hidden by the panel.
    window.side.changed.connect(splitter.refresh)
    window.setCentralWidget(splitter)
    window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
    window.hint.setContentsMargins(10, 0, 0, 0)
    window.hint.setMinimumWidth(1)
    window.statusBar().addWidget(window.hint, 1)
    window.statusBar().setSizeGripEnabled(False)
    window.setWindowIcon(QIcon(str(RESOURCES / "icons" / "trainpath.svg")))
    if not window.restoreGeometry(window.settings.geometry):
        room = window.screen().availableSize()
        window.resize(min(1560, round(0.94 * room.width())), min(940, round(0.9 * room.height())))
