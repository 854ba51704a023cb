"""What a worker draws, in its first lane: Qt draws only in the main thread."""

from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.cost import Cost
from trainpath.gui.diagram.paper.setup import PageSetup
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.features.paper import export
from trainpath.gui.features.paper.offers import Offer, offer_for
from trainpath.gui.jobs.context import Context
from trainpath.gui.screen import application

if TYPE_CHECKING:
    from trainpath.gui.diagram.paper.devices import PrintOrder


def draw(context: Context, path: Path, subject: Subject, setup: PageSetup) -> list[Path]:
    """Write the diagram as a picture, and return the files written."""
    return export.plot(context.timetable, path, subject, setup, context.say)


def preview(
    context: Context, subject: Subject, setup: PageSetup, index: int, room_px: tuple[int, int]
) -> bytes:
    """Draw one page as a PNG that fits the room."""
    application(needs_screen=False)
    from trainpath.gui.diagram.paper.devices import png
    from trainpath.gui.diagram.paper.page import Pages

    pages = Pages(context.timetable, subject, setup)
    ratio = min(room / side for room, side in zip(room_px, pages.stationery.size_px, strict=True))
    # Qt does not paint at less than a pixel a point, and small type looks better scaled down.
    return png(pages.stationery, pages.page(min(index, len(pages) - 1)), max(1.0, ratio))


def print_out(context: Context, subject: Subject, setup: PageSetup, order: "PrintOrder") -> None:
    """Send the chosen pages of the diagram to the printer."""
    application(needs_screen=False)
    from trainpath.gui.diagram.paper.devices import print_pages
    from trainpath.gui.diagram.paper.page import Pages

    pages = Pages(context.timetable, subject, setup)
    indices = (index for index in order.pages if index < len(pages))
    print_pages(pages.stationery, pages.one_by_one(indices, context.say), order)


def offer(context: Context, path: Path, train_id: str, cost: Cost | None) -> None:
    """Write one path's offer. `cost` is a proposal's; an applied path's is worked out here."""
    timetable = context.timetable
    stated = Offer(timetable, train_id, cost) if cost else offer_for(timetable, train_id)
    export.write_offers([stated], path)


def offers(context: Context, path: Path, train_ids: list[str]) -> None:
    """Write the offers for several applied paths into one PDF."""
    stated = []
    for number, train_id in enumerate(train_ids, 1):
        context.say(f"offer {number} of {len(train_ids)}")
        stated.append(offer_for(context.timetable, train_id))
    export.write_offers(stated, path)
