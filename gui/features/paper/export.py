"""The diagram and offers as files. Importing this does not load Qt."""

from collections.abc import Callable, Iterable
from pathlib import Path

from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import InputError, Timetable
from trainpath.gui.diagram.paper.setup import PageSetup
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.features.paper.offers import Offer
from trainpath.gui.screen import application

EXTENSIONS = (".png", ".svg", ".pdf")
_PNG_RATIO = 2


def plot(
    timetable: Timetable,
    path: str | Path,
    subject: Subject | None = None,
    setup: PageSetup | None = None,
    say: Callable[[str], None] = lambda _: None,
) -> list[Path]:
    """Draw a corridor, with title and legend, and return the files written.

    `say` is told of each page. Nothing is written until all are drawn.
    """
    path = Path(path)
    require_picture(path)
    application(needs_screen=False)
    from trainpath.gui.diagram.paper import devices
    from trainpath.gui.diagram.paper.page import Pages

    pages = Pages(timetable, subject or Subject(), setup or PageSetup())
    stationery, painted = pages.stationery, pages.one_by_one(range(len(pages)), say)
    match path.suffix.lower():
        case ".pdf":
            contents = [devices.pdf(stationery, painted)]
        case ".svg":
            contents = [devices.svg(stationery, page) for page in painted]
        case _:
            contents = [devices.png(stationery, page, _PNG_RATIO) for page in painted]
    say("writing")
    paths = files_for(path, len(pages))
    for each, content in zip(paths, contents, strict=True):
        write_atomically(each, content)
    return paths


def files_for(path: Path, pages: int) -> list[Path]:
    """The files that a picture goes to. Only a PDF holds several pages; others are numbered."""
    if pages == 1 or path.suffix.lower() == ".pdf":
        return [path]
    digits = len(str(pages))
    return [path.with_stem(f"{path.stem}-{k + 1:0{digits}}") for k in range(pages)]


def require_picture(path: Path) -> None:
    """Refuse a name that is not that of a PNG, an SVG or a PDF."""
    if path.suffix.lower() not in EXTENSIONS:
        raise InputError(f"Cannot draw {path.name}: the name must end in .png, .svg or .pdf.")


def require_offer(path: Path) -> None:
    """Refuse a name that is not that of a PDF in a folder that exists."""
    if path.suffix.lower() != ".pdf":
        raise InputError(f"Cannot write the offer {path.name}: the name must end in .pdf.")
    if not path.absolute().parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")


def write_offers(offers: Iterable[Offer], path: Path) -> None:
    """Write a PDF with a page for each offer. There must be at least one."""
    require_offer(path)
    application(needs_screen=False)
    from trainpath.gui.diagram.paper import devices
    from trainpath.gui.features.paper.offer_page import OfferPage

    first, *others = map(OfferPage, offers)
    stationery = first.stationery._replace(title="Path offers") if others else first.stationery
    write_atomically(path, devices.pdf(stationery, [page.paint for page in (first, *others)]))
