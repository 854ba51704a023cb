"""Finding trains and corridors in the window."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from trainpath.engine.model import Train
from trainpath.gui.diagram.corridors import along
from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.features.finding.corridor_dialog import CorridorDialog
from trainpath.gui.features.finding.train_list import TrainList
from trainpath.gui.shell import Action, Entry, Feature, Menu, Place, Shell
from trainpath.gui.shell.docks import LEFT, Dock
from trainpath.gui.widgets.basics import literal


class Finding(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "trains", "Trains", lambda: TrainList(shell.state), LEFT, 320)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        state = self.shell.state

        def on_tabs(name: str, text: str, run: Callable[[], None], *keys: str) -> Action:
            return Action.plain(name, text, run, *keys, enabled=lambda _: len(state.tabs) > 1)

        forth, back = partial(self._step, 1), partial(self._step, -1)
        corridors = (
            Action.on_line("corridor", "&Choose on the network…", self._choose, "Ctrl+K"),
            Action.on_train(
                "train_route",
                "Along the selected train's &route",
                lambda: self._show_route(state.selected),
                "Ctrl+Shift+K",
            ),
            None,
            on_tabs("next_tab", "&Next tab", forth, "Ctrl+Tab", "Ctrl+PgDown"),
            on_tabs("previous_tab", "&Previous tab", back, "Ctrl+Shift+Backtab", "Ctrl+PgUp"),
            on_tabs("close_tab", "Close &tab", lambda: state.close_tab(state.tab), "Ctrl+W"),
        )
        return {
            Place.FIND: (Action.on_line("find", "&Find train…", self._find, "Ctrl+F"),),
            Place.PANELS: (self.dock.action("Train &list", "Ctrl+L", icon="ph.magnifying-glass"),),
            Place.CORRIDORS: (Menu("&Corridor", corridors),),
        }

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        dispatching = self.shell.action("dispatch").isChecked()
        if not dispatching and (hit := pick(frame.lines, frame.viewport, x, y)):
            train = hit.train
            if not set(train.route) <= frame.scene.axis.index.keys():
                action = menu.addAction(literal(f"Show the whole route of {train.name}"))
                action.triggered.connect(lambda: self._show_route(train))

    def go_back(self) -> bool:
        focus = self.shell.widget.focusWidget()
        inside = self.dock.is_open and focus is not None and self.dock.isAncestorOf(focus)
        if inside:
            self.dock.close()
        return inside

    def _find(self) -> None:
        self.dock.open()
        self.dock.content.search.selectAll()

    def _choose(self) -> None:
        CorridorDialog(self.shell.widget, self.shell.state, self.shell.pool.analyses).open()

    def _show_route(self, train: Train | None) -> None:
        if train is not None:
            state = self.shell.state
            state.show_corridor(along(state.document.timetable.network, train.route))
            state.reveal_train(train)

    def _step(self, by: int) -> None:
        state = self.shell.state
        if state.tab is not None:
            k = (state.tabs.index(state.tab) + by) % len(state.tabs)
            state.show_corridor(state.tabs[k].corridor)
