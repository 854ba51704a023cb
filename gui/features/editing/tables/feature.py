"""The tables in the window: their dock, their menu, and their rows' places on the diagram."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.diagram import corridors
from trainpath.gui.shell import Action, Entry, Feature, Place, Shell
from trainpath.gui.shell.docks import BOTTOM, Dock

if TYPE_CHECKING:
    from trainpath.gui.widgets.tables.panel import TablesPanel
    from trainpath.gui.widgets.tables.sheet import Spot

_HEIGHT_PX = 270
# The tables themselves are imported only when the dock first opens.
_MENU = (
    (
        ("&Stations", "Ctrl+1"),
        ("S&ections", "Ctrl+2"),
        ("&Headways by pair", ""),
        ("C&orridors", "Ctrl+3"),
        ("Closures and speed &restrictions", "Ctrl+4"),
    ),
    (
        ("Rolling stoc&k", "Ctrl+5"),
        ("&Categories", "Ctrl+6"),
        ("Connections and &turnrounds", "Ctrl+7"),
    ),
    (
        ("Name, &prices and penalties", "Ctrl+8"),
        ("&Loads and priorities", ""),
        ("Passengers &alighting", ""),
        ("Thresholds o&f lateness", ""),
    ),
)


class TablesFeature(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "tables", "Tables", self._build, BOTTOM, _HEIGHT_PX)
        self._spot: Spot | None = None

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        entries: list[Entry] = []
        for group in _MENU:
            entries += *(self._action(*each) for each in group), None
        return {Place.TABLES: entries[:-1]}

    def show_table(self, title: str) -> None:
        self.dock.content.show_table(title)
        self.dock.open()

    def go_back(self) -> bool:
        if not self.dock.is_open or not self.dock.isAncestorOf(
            self.shell.widget.focusWidget() or self.shell.widget
        ):
            return False
        if not self.dock.content.forget_refusal():
            self.dock.close()
        return True

    def _action(self, text: str, keys: str) -> Action:
        title = text.replace("&", "")
        name = "table_" + "_".join(title.lower().replace(",", "").split())
        return Action(name, text, lambda _: self.show_table(title), (keys,) if keys else ())

    def _build(self) -> "TablesPanel":
        from trainpath.gui.features.editing.tables.sheets import SHEETS
        from trainpath.gui.widgets.tables.panel import TablesPanel

        panel = TablesPanel(self.shell.state, SHEETS)
        panel.pointed.connect(self._show_spot)
        panel.told.connect(self.shell.notify)
        return panel

    def _show_spot(self, spot: "Spot | None", reveal: bool) -> None:
        from trainpath.gui.features.editing.tables.highlight import spot_layer

        if spot != self._spot:
            self._spot = spot
            self.shell.state.show_layer("tables", spot_layer(spot) if spot else None)
        if spot and reveal:
            self._reveal(spot)

    def _reveal(self, spot: "Spot") -> None:
        state, frame, route = self.shell.state, self.shell.view.frame(), spot.stations
        if len(route) == 1 and corridors.holding(state.corridors, route) is None:
            # A corridor is made for it, which needs a section.
            route += tuple(state.document.timetable.network.sections_at[route[0]])[:1]
            if len(route) == 1:
                return
        if frame is not None:
            middle_s = round(sum(frame.viewport.times_s) / 2)
            state.reveal_stretch(route, spot.times_s or (middle_s, middle_s))
