"""The colours of the light and the dark look, for widgets and diagram alike."""

import tomllib
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

RESOURCES = Path(str(files("trainpath.resources")))


@dataclass(frozen=True, kw_only=True)
class Theme:
    name: str
    dark: bool
    paper: str
    panel: str
    field: str
    border: str
    ink: str
    muted: str
    grid: str
    single_track: str
    accent: str
    on_accent: str
    conflict: str
    caution: str
    good: str

    def faded(self, colour: str, strength: float) -> str:
        """Mixed with the paper: opaque ink draws faster, and joints do not show as dots."""
        return mix(self.paper, colour, strength)

    def train_ink(self, colour: str) -> str:
        """A category's colour, moved just far enough from the paper to be read."""
        grey = _grey(colour)
        if self.dark:
            return mix(colour, "#FFFFFF", max(0.0, 0.58 - grey) / max(0.1, 1 - grey))
        return mix(colour, "#000000", max(0.0, grey - 0.6) / max(0.1, grey))


class Themed(Protocol):
    """Whatever knows the theme in use, so that a widget can ask each time it paints."""

    theme: Theme


@cache
def load_theme(name: str) -> Theme:
    """The colours of the "light" or the "dark" look."""
    text = (RESOURCES / "themes" / f"{name}.toml").read_text(encoding="utf-8")
    return Theme(name=name, **tomllib.loads(text))


@lru_cache(maxsize=1024)
def mix(one: str, other: str, share_of_other: float) -> str:
    """A colour between two others, all written as #RRGGBB."""
    pairs = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share_of_other) for a, b in pairs).hex()


def _grey(colour: str) -> float:
    red, green, blue = bytes.fromhex(colour[1:])
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def use_theme(name: str) -> Theme:
    """Dress the application in "light", in "dark", or as the "system" is."""
    dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = load_theme(("dark" if dark else "light") if name == "system" else name)
    if isinstance(app := QApplication.instance(), QApplication):
        _apply(app, theme)
    return theme


def _apply(app: QApplication, theme: Theme) -> None:
    hover, chosen = mix(theme.panel, theme.ink, 0.07), mix(theme.panel, theme.accent, 0.16)
    sheet = Template((RESOURCES / "themes" / "window.qss").read_text(encoding="utf-8")).substitute(
        asdict(theme), hover=hover, chosen=chosen, icons=(RESOURCES / "icons").as_posix()
    )
    if sheet == app.styleSheet():
        return
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    for roles, colour in (
        ((role.Base,), theme.field),
        ((role.AlternateBase, role.ToolTipBase), theme.panel),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), mix(theme.field, theme.muted, 0.8)),
        ((role.Highlight, role.Accent, role.Link), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    dimmed = QColor(mix(theme.panel, theme.ink, 0.4))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, dimmed)
    app.setPalette(palette)
    app.setStyleSheet(sheet)
