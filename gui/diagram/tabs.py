"""The corridors that are open, each with its own view. They follow every edit of the network."""

from dataclasses import dataclass, replace

from trainpath.engine.model import Corridor, Timetable
from trainpath.gui.diagram import corridors
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.document.document import Document


@dataclass(eq=False)
class Tab:
    corridor: Corridor
    asked: Corridor | None  # None: whichever the timetable opens on
    passing: bool = False  # opened only to show something, and replaced by the next such
    viewport: Viewport | None = None  # None until first shown, when the size is known


class Tabs:
    """The open corridors, brought up to date when read: anyone may hear of an edit first."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._tabs: list[Tab] = []
        self._front: Tab | None = None
        self._seen = Timetable()
        self._opening = -1

    @property
    def all(self) -> list[Tab]:
        self._follow()
        return self._tabs

    @property
    def front(self) -> Tab | None:
        self._follow()
        return self._front

    def begin(self, first: Corridor | None = None) -> None:
        """On another timetable. Its first corridor is looked for unless it is given."""
        self._seen, self._opening = self._document.timetable, self._document.openings
        first = first or corridors.first_corridor(self._seen)
        self._front = Tab(first, None) if first else None
        self._tabs = [self._front] if self._front else []

    def open(self, corridor: Corridor, *, passing: bool = False) -> None:
        self._front = next((t for t in self.all if t.corridor.stations == corridor.stations), None)
        if self._front is None:
            own = (c for c in self._seen.corridors if c.stations == corridor.stations)
            corridor = next(own, corridor)
            self._front = Tab(corridor, corridor, passing)
            self._tabs = [*(t for t in self._tabs if not (passing and t.passing)), self._front]
        self._front.passing &= passing

    def close(self, tab: Tab | None) -> None:
        """The last one stays."""
        if len(self.all) > 1 and tab is not None and tab in self._tabs:
            k = self._tabs.index(tab)
            del self._tabs[k]
            if tab is self._front:
                self._front = self._tabs[max(0, k - 1)]

    def _follow(self) -> None:
        before, now = self._seen, self._document.timetable
        if self._opening != self._document.openings:
            self.begin()
        elif now.network is not before.network or now.corridors is not before.corridors:
            self._seen, kept = now, dict[tuple[str, ...], Tab]()
            for tab in self._tabs:
                if (corridor := _after_edit(tab, before, now)) is not None:
                    tab.corridor = tab.corridor if corridor == tab.corridor else corridor
                    if tab is self._front or corridor.stations not in kept:
                        kept[corridor.stations] = tab
            self._tabs = list(kept.values())
            if not self._tabs:
                self.begin()
            elif self._front not in self._tabs:
                self._front = self._tabs[0]


def _after_edit(tab: Tab, before: Timetable, now: Timetable) -> Corridor | None:
    shown, network = tab.corridor, now.network
    if shown in before.corridors and shown not in now.corridors:
        successors = [corridor for corridor in now.corridors if corridor.name == shown.name]
        if len(now.corridors) == len(before.corridors):
            successors.append(now.corridors[before.corridors.index(shown)])
        if successors:
            return successors[0]
    if tab.asked is None and shown not in now.corridors:
        return corridors.first_corridor(now)
    if shown in now.corridors or tab.asked is None:
        return shown
    # From what was asked for, so that undoing the removal of an end station brings it back.
    mended = corridors.mended(network, tab.asked)
    if mended is None:
        return None
    return replace(mended, name=network.place_name(mended.stations[0], mended.stations[-1]))
