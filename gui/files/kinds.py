"""The formats, as file dialogs and the Export menu name them."""

from trainpath.engine.formats import FORMATS
from trainpath.gui.jobs.files import OWN_EXTENSION

ALL_FILES = "All files (*)"
# The name of the format that each extension is written in.
EXPORTS = {
    extension: kind.name
    for kind in FORMATS
    for extension in kind.writers
    if extension != OWN_EXTENSION
}
_NOT_KEPT = {
    ".csv": "tracks, headways, rolling stock, closures, connections, requests or marks",
    ".xlsx": "tracks, headways, rolling stock, closures, connections, requests or marks",
    ".railml": "headways, prices, closures, requests or marks",
    ".zip": "tracks, headways, rolling stock, closures, requests or marks",
}


def not_kept(extension: str) -> str:
    lost = _NOT_KEPT.get(extension, "everything that a saved timetable does")
    return f"This format does not keep {lost}."


def open_filters() -> str:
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
