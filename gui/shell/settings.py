"""What the window remembers between runs."""

from dataclasses import asdict
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths
from PySide6.QtWidgets import QMainWindow

from trainpath.gui.diagram.axis import Scale
from trainpath.gui.diagram.scene import Look

THEMES = ("system", "light", "dark")
_MOST_RECENT = 8


class Settings:
    """A value that cannot be read counts as not set."""

    def __init__(self, store: QSettings | None = None) -> None:
        scope = QSettings.Scope.UserScope
        self._store = store or QSettings(QSettings.Format.IniFormat, scope, "trainpath", "window")
        data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
        # A window with a store of its own keeps clear of the user's unsaved work too.
        home = Path(data, "trainpath") if store is None else Path(store.fileName()).parent
        self.autosave_folder = home / "autosave"

    @property
    def theme(self) -> str:
        name = str(self._store.value("theme"))
        return name if name in THEMES else "system"

    @theme.setter
    def theme(self, name: str) -> None:
        self._store.setValue("theme", name)

    @property
    def look(self) -> Look:
        scale = str(self._store.value("look/scale"))
        flags = {
            name: str(self._store.value(f"look/{name}", usual)).lower() == "true"
            for name, usual in asdict(Look()).items()
            if isinstance(usual, bool)
        }
        return Look(scale=Scale(scale) if scale in list(Scale) else Scale.KM, **flags)

    @look.setter
    def look(self, look: Look) -> None:
        for name, value in asdict(look).items():
            self._store.setValue(f"look/{name}", str(value).lower())

    def layout(self, key: str) -> QByteArray:
        """What Qt has saved of the window's geometry, or of its docks."""
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def save_layout(self, window: QMainWindow) -> None:
        self._store.setValue("geometry", window.saveGeometry())
        self._store.setValue("docks/places", window.saveState())

    def has_placed(self, dock: str) -> bool:
        """Whether the dock has been open before, and so has a size of the user's."""
        return self._store.contains(f"docks/{dock}")

    def note_placed(self, dock: str) -> None:
        self._store.setValue(f"docks/{dock}", True)

    def text(self, key: str) -> str:
        """For what a feature remembers. Empty if it is not set."""
        value = self._store.value(key)
        return value if isinstance(value, str) else ""

    def set_text(self, key: str, value: str) -> None:
        self._store.setValue(key, value)

    @property
    def snap_s(self) -> int:
        text = self.text("snap_s")
        return int(text) if text.isdecimal() and 1 <= int(text) <= 3600 else 60

    @snap_s.setter
    def snap_s(self, step_s: int) -> None:
        self.set_text("snap_s", str(step_s))

    @property
    def recent(self) -> list[str]:
        values = (self._store.value(f"recent/{k}") for k in range(_MOST_RECENT))
        return [value for value in values if isinstance(value, str)]

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        recent = self.recent
        return Path(recent[0]).parent if recent else Path.cwd()

    def remember(self, path: str) -> None:
        paths = [path, *(known for known in self.recent if known != path)]
        for k, known in enumerate(paths[:_MOST_RECENT]):
            self._store.setValue(f"recent/{k}", known)
