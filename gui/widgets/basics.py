"""Small parts that panels are built from. None of them reads its text as markup."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

MARGIN_PX = 14


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    if wrap:
        # One long word must not widen the panel.
        result.setMinimumWidth(1)
    return result


def literal(text: str) -> str:
    """For a menu or a button, where an ampersand or a tab would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def literal_title(text: str) -> str:
    """For a window, where Qt would take [*] for the place of its own mark of changes."""
    return text.replace("[*]", "[*][*]")


def literal_tip(text: str) -> str:
    """A tool tip cannot be made plain text, so it is made markup that says the same."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, clicked: Callable[[], object], *, primary: bool = False) -> QPushButton:
    result = QPushButton(text)
    result.setProperty("role", "primary" if primary else "")
    result.clicked.connect(lambda: clicked())
    return result


def link(text: str, clicked: Callable[[], object]) -> QToolButton:
    result = QToolButton()
    result.setText(text)
    result.setProperty("role", "link")
    result.setCursor(Qt.CursorShape.PointingHandCursor)
    result.clicked.connect(lambda: clicked())
    return result


def row(*widgets: QWidget, stretch: bool = False) -> QWidget:
    """With `stretch` they keep to the left."""
    result = QWidget()
    layout = QHBoxLayout(result)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    if stretch:
        layout.addStretch()
    return result


def column(owner: QWidget, margin_px: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin_px, 0, margin_px, 0)
    layout.setSpacing(7)
    return layout


def form(*rows: tuple[str, QWidget]) -> QWidget:
    result = QWidget()
    layout = QFormLayout(result)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        caption = label(text, "muted", wrap=False)
        caption.setMinimumSize(76, 27)
        field.setAccessibleName(text)
        layout.addRow(caption, field)
    return result


def captioned(text: str, field: QWidget) -> QWidget:
    """With the caption above, for one of any length."""
    result = QWidget()
    layout = column(result)
    layout.setContentsMargins(0, 4, 0, 0)
    layout.setSpacing(3)
    layout.addWidget(label(text, "muted"))
    layout.addWidget(field)
    field.setAccessibleName(text)
    layout.setAlignment(Qt.AlignmentFlag.AlignTop)
    return result


def scrolling(*widgets: QWidget, top_px: int = 0) -> QScrollArea:
    content = QWidget()
    layout = column(content)
    layout.setContentsMargins(MARGIN_PX, top_px, MARGIN_PX, top_px)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def padded(*widgets: QWidget) -> QWidget:
    result = QWidget()
    layout = column(result, MARGIN_PX)
    for widget in widgets:
        layout.addWidget(widget)
    return result


class Fold(QWidget):
    """Rarely used fields behind one line."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self._title, self._content = title, content
        self.toggle = link("", lambda: self.unfold(content.isHidden()))
        layout = column(self)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        self.unfold(False)

    def unfold(self, shown: bool) -> None:
        self._content.setVisible(shown)
        self.toggle.setText(f"{'▾' if shown else '▸'} {self._title}")


def set_up_as_list(table: QTableView, name: str, row_px: int) -> None:
    """A table to be read: no grid, and one whole row chosen at a time."""
    table.setObjectName("list")
    table.setAccessibleName(name)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(row_px)
    table.horizontalHeader().setHighlightSections(False)
