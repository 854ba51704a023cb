"""The formats, as file dialogs and the Export menu name them."""

from trainpath.engine.formats import FORMATS
from trainpath.gui.jobs.files import OWN_EXTENSION

ALL_FILES = "All files (*)"
# Each format that is exported, by its usual extension.
EXPORTS = {
    next(iter(kind.writers)): kind
    for kind in FORMATS
    if kind.writers and OWN_EXTENSION not in kind.writers
}
_NOT_IN_TABLES = (
    "the date, rolling stock, connections, closures, prices, requests, demand or delays"
)
_NOT_KEPT = {
    ".csv": _NOT_IN_TABLES,
    ".xlsx": _NOT_IN_TABLES,
    ".railml": "headways, gradients, closures, prices, loads, requests, demand or delays",
    ".zip": "tracks, headways, speeds, rolling stock, closures, prices, requests, demand or delays",
}


def not_kept(extension: str) -> str:
    """Warn of what an export in a format leaves out."""
    lost = _NOT_KEPT.get(extension, "everything that a saved timetable does")
    return f"This format does not keep {lost}."


def open_filters() -> str:
    """The filters of the Open dialog: all timetables, and then each format."""
    extensions: dict[str, list[str]] = {"Timetables": []}
    for kind in FORMATS:
        for name in "Timetables", kind.name:
            extensions.setdefault(name, []).extend(kind.extensions)
    filters = (
        f"{name} ({' '.join(f'*{extension}' for extension in dict.fromkeys(some))})"
        for name, some in extensions.items()
        if some
    )
    return ";;".join((*filters, ALL_FILES))
