"""What a right click on a turnround offers, in the diagram and in the chart of station tracks."""

from functools import partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.editing.infrastructure_links import change_turnround, remove_link
from trainpath.engine.model import Link
from trainpath.gui.document.document import Document
from trainpath.gui.widgets.basics import literal


def add_turnround_actions(menu: QMenu, document: Document, link: Link) -> None:
    """Offer to confirm, change or delete a link. The menu must close if the document changes."""
    timetable = document.timetable
    trains = f"{timetable.train(link.from_train).name} to {timetable.train(link.to_train).name}"

    def change(verb: str, stabled: bool | None) -> None:
        if stabled is None:
            after = remove_link(timetable, link)
        else:
            after = change_turnround(timetable, link, stabled=stabled)
        document.edit(f"{verb} the turnround from {trains}", after)

    if link.guessed:
        text = f"Confirm the turnround from {literal(trains)}"
        menu.addAction(text, partial(change, "Confirm", link.stabled))
    text = "Keep the stock on its track" if link.stabled else "Stable the stock in a siding"
    menu.addAction(text, partial(change, "Change", not link.stabled))
    menu.addAction(f"Delete the turnround from {literal(trains)}", partial(change, "Delete", None))
