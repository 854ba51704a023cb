"""Small parts that panels are built from. None of them reads its text as markup."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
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
    """For a menu or a button, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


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


def row(*widgets: QWidget) -> QWidget:
    result = QWidget()
    layout = QHBoxLayout(result)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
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


def scrolling(*widgets: QWidget) -> QScrollArea:
    content = QWidget()
    layout = column(content, MARGIN_PX)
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
