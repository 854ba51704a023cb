"""The orders that a right click on a train offers, to a dispatcher and to a trainee alike."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Order, Timetable
from trainpath.gui.document.meetings import meetings
from trainpath.gui.widgets.basics import literal


def add_orders(
    menu: QMenu,
    shown: Timetable,
    at: tuple[str, int],
    give: Callable[[Order], None],
    ask: Callable[[str, tuple[str, int]], None],
    first: QMenu | None = None,
) -> None:
    """Add the orders for a train's id and call. `ask` opens the form for a kind of order."""
    train, order = shown.train(at[0]), partial(Order, train=at[0], call=at[1])
    station = shown.network.station(train.route[at[1]])
    menu.addAction(literal(f"{train.name} at {station.name}")).setEnabled(False)
    if first is not None:
        menu.addMenu(first)
    if at[1] < len(train.calls) - 1:
        waits = menu.addMenu("Wait here for")
        for meeting in meetings(shown, *at):
            add_entry(waits, meeting.text, partial(give, order(wait_for=meeting.train)))
        add_entry(waits, "Another train…", partial(ask, "wait", at))
        add_entry(menu, "Hold until…", partial(ask, "hold", at))
    if station.tracks > 1:
        tracks = menu.addMenu("Use track")
        for track in range(1, station.tracks + 1):
            add_entry(tracks, str(track), partial(give, order(track=track)))


def add_entry(menu: QMenu, text: str, run: Callable[[], None]) -> None:
    """Add an entry whose text may hold a name from a file."""
    menu.addAction(literal(text)).triggered.connect(lambda: run())
