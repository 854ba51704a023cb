"""The diagram as a picture file. Importing this does not load Qt."""

from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import Corridor, InputError, Timetable
from trainpath.gui.screen import application

if TYPE_CHECKING:
    from trainpath.gui.diagram.scene import Look

EXTENSIONS = (".png", ".svg", ".pdf")


def plot(
    timetable: Timetable,
    path: str | Path,
    *,
    corridor: Corridor | None = None,
    window_s: tuple[int, int] | None = None,
    highlight: str | None = None,
    look: "Look | None" = None,
) -> None:
    """Draw a corridor, with title and legend. `highlight` is a train's id or name.

    By default it is the timetable's first corridor, over all the hours in which trains run.
    """
    path = Path(path)
    extension = path.suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(f"Cannot draw {path.name}: the name must end in .png, .svg or .pdf.")
    application(needs_screen=False)
    from trainpath.gui.diagram.page import Page

    page = Page(timetable, corridor=corridor, window_s=window_s, highlight=highlight, look=look)
    write_atomically(path, {".png": page.png, ".svg": page.svg, ".pdf": page.pdf}[extension]())
