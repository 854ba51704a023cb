"""Small parts that panels are built from. None of them reads its text as markup."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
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
    """A text to be read. The style sheet gives each `role` its look."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    if wrap:
        # One long word must not widen the panel.
        result.setMinimumWidth(1)
    return result


def show_text(line: QLabel | QAbstractButton, text: str) -> None:
    """Fill a label or a button, which takes no room while it is empty."""
    line.setText(text)
    line.setVisible(bool(text))


def literal(text: str) -> str:
    """Escape a name for a menu or a button, where an ampersand or a tab would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def literal_title(text: str) -> str:
    """Escape a name for a window's title, where Qt would take [*] for its mark of changes."""
    return text.replace("[*]", "[*][*]")


def literal_tip(text: str) -> str:
    """Escape a text for a tool tip, which cannot be made plain text."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, clicked: Callable[[], object], *, primary: bool = False) -> QPushButton:
    """A push button. The `primary` one of a form stands out."""
    result = QPushButton(text)
    result.setProperty("role", "primary" if primary else "")
    result.clicked.connect(lambda: clicked())
    return result


def link(text: str, clicked: Callable[[], object]) -> QToolButton:
    """A button that looks like a link, for a lesser action."""
    result = QToolButton()
    result.setText(text)
    result.setProperty("role", "link")
    result.setCursor(Qt.CursorShape.PointingHandCursor)
    result.clicked.connect(lambda: clicked())
    return result


def cross(name: str, clicked: Callable[[], object]) -> QToolButton:
    """The ✕ that closes something. `name` is for a screen reader."""
    result = link("✕", clicked)
    result.setProperty("role", "")
    result.setAccessibleName(name)
    return result


def row(*widgets: QWidget, stretch: bool = False) -> QWidget:
    """Widgets side by side. With `stretch` they keep to the left."""
    result = QWidget()
    layout = side_by_side(result, (0, 0, 0, 0), *((widget, 0) for widget in widgets))
    if stretch:
        layout.addStretch()
    return result


def column(owner: QWidget, margin_px: int = 0) -> QVBoxLayout:
    """Give a widget an empty layout from top to bottom, with the panels' spacing."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin_px, 0, margin_px, 0)
    layout.setSpacing(7)
    return layout


def stack(owner: QWidget, *widgets: QWidget, grows: QWidget | None = None) -> QVBoxLayout:
    """Lay widgets out in a `column`. The one that `grows` gets the room to spare."""
    layout = column(owner)
    for widget in widgets:
        layout.addWidget(widget, widget is grows)
    return layout


def side_by_side(
    owner: QWidget, margins_px: tuple[int, int, int, int], *parts: tuple[QWidget, int]
) -> QHBoxLayout:
    """Fill a widget with parts from left to right, each with its share of the spare width."""
    layout = QHBoxLayout(owner)
    layout.setContentsMargins(*margins_px)
    for part, share in parts:
        layout.addWidget(part, share)
    return layout


def form(*rows: tuple[str, QWidget]) -> QWidget:
    """Fields under each other, each with its caption at the left."""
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
    """A field with its caption above, for a caption of any length."""
    result = QWidget()
    layout = stack(result, label(text, "muted"), field)
    layout.setContentsMargins(0, 4, 0, 0)
    layout.setSpacing(3)
    field.setAccessibleName(text)
    layout.setAlignment(Qt.AlignmentFlag.AlignTop)
    return result


def scrolling(*widgets: QWidget, top_px: int = 0) -> QScrollArea:
    """Widgets under each other, which scroll if room is short."""
    content = QWidget()
    layout = stack(content, *widgets)
    layout.setContentsMargins(MARGIN_PX, top_px, MARGIN_PX, top_px)
    layout.addStretch()
    return scroller(content)


def scroller(content: QWidget) -> QScrollArea:
    """A holder that scrolls up and down if room is short."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def padded(*widgets: QWidget, margin_px: int = MARGIN_PX) -> QWidget:
    """Widgets under each other, within a panel's side margins."""
    result = QWidget()
    stack(result, *widgets).setContentsMargins(margin_px, 0, margin_px, 0)
    return result


class Fold(QWidget):
    """Rarely used fields behind one line."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self._title, self._content = title, content
        self.toggle = link("", lambda: self.unfold(content.isHidden()))
        stack(self, self.toggle, content)
        self.unfold(False)

    def unfold(self, shown: bool) -> None:
        self._content.setVisible(shown)
        self.toggle.setText(f"{'▾' if shown else '▸'} {self._title}")


def set_up_as_list(table: QTableView, name: str, row_px: int) -> None:
    """Make a table one to be read: no grid, and one whole row chosen at a time."""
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


def keeps_key(event: QEvent, wanted: Callable[[QKeyEvent], object]) -> bool:
    """For a widget's `event`: claim a wanted key before the window's shortcuts get it."""
    asked = event.type() == QEvent.Type.ShortcutOverride
    if kept := asked and isinstance(event, QKeyEvent) and bool(wanted(event)):
        event.accept()
    return kept


def keeps_letter(event: QEvent) -> bool:
    """For a widget's `event`: claim a plain letter or digit, and leave the rest to shortcuts."""
    asked = event.type() == QEvent.Type.ShortcutOverride
    if asked and isinstance(event, QKeyEvent) and event.text().isalnum():
        event.setAccepted(not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier)
        return True
    return False
