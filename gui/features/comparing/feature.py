"""Comparing scenarios in the window."""

import time
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from trainpath.engine.model import Call, Network, Timetable, Train
from trainpath.gui.diagram.dashes import dashed_layer
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.features.comparing import tasks
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.jobs.scenarios import Packed
from trainpath.gui.jobs.source import Source
from trainpath.gui.shell import Action, Entry, Feature, Menu, Place, Shell, has_line
from trainpath.gui.shell.docks import BOTTOM, Dock
from trainpath.gui.widgets import dialogs, file_kinds

if TYPE_CHECKING:
    from trainpath.engine.analysis.scenarios import Comparison, Difference
    from trainpath.gui.features.comparing.panel import ComparisonPanel


class Comparing(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.comparison: Comparison | None = None
        self.stage = ""  # of getting the other scenario
        self._fetching = Latest(shell.pool.files, self._fetched)
        self._latest = Latest(shell.pool.analyses)
        # The other's trains that have been sent so far, and the network that they are laid on.
        self._trains: dict[str, Train] = {}
        self._network: Network | None = None
        self._traced = Derived[Traces]()
        self._chosen: Difference | None = None
        self.dock = Dock(shell, "comparison", "Comparison", self._panel, BOTTOM, 190)

    @property
    def other(self) -> Packed | None:
        return self.shell.state.compared

    @property
    def active(self) -> bool:
        return self.other is not None or not self._fetching.settled

    @property
    def saved(self) -> Timetable | None:
        return self.shell.document.on_disk

    @property
    def settled(self) -> bool:
        return self._fetching.settled and self._latest.settled

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        entries = (
            Action.on_line("compare_file", "With another &file…", self.choose_file),
            Action.plain(
                "compare_saved",
                "With the file as &last saved or opened",
                self.with_saved,
                enabled=lambda w: has_line(w) and self.saved is not None,
            ),
            Action.on_line("compare_snapshot", "With a &snapshot taken now", self.with_snapshot),
            None,
            self.dock.action("&Differences", "Ctrl+Shift+C"),
            Action.plain("compare_end", "&End comparison", self.end, enabled=lambda _: self.active),
        )
        return {Place.STUDIES: (Menu("C&ompare scenarios", entries),)}

    def connect(self) -> None:
        document = self.shell.document
        document.opened.connect(self._opened)
        document.saved.connect(self._refresh)
        document.changed.connect(self._compare)
        self.shell.state.changed.connect(self._follow_selection)

    def choose_file(self) -> None:
        shell = self.shell
        folder, filters = shell.settings.folder, file_kinds.open_filters()
        if path := dialogs.ask_file(shell.widget, "Compare with", folder, filters):
            source = Source(path)
            self._fetch(f"Reading {source.title}", tasks.read, source, shell.document.timetable)

    def with_saved(self) -> None:
        if self.saved is not None:
            name = "as last saved" if self.shell.document.path else "as opened"
            self._fetch("Comparing", tasks.keep, name, self.saved)

    def with_snapshot(self) -> None:
        name = f"snapshot of {time.strftime('%H:%M')}"
        self._fetch("Taking a snapshot", tasks.keep, name, self.shell.document.timetable)

    def end(self) -> None:
        """While another is being read, only that is given up."""
        if not self._fetching.settled:
            self._fetching.cancel()
            self._fetched()
        else:
            self._take(None)
            self.dock.close()

    def go_to(self, difference: "Difference") -> None:
        state = self.shell.state
        train = state.document.timetable.train_by_id.get(difference.train or "")
        old, self._chosen = self._trains.get(difference.other_train or ""), None
        state.select(train.id if train else None)
        self._chosen = difference
        self._draw()
        if train is not None:
            state.reveal_run(train, slice(min(difference.call, len(train.calls) - 2), None))
        elif calls := _on(state.document.timetable.network, old.calls if old else ()):
            route = [call.station for call in calls]
            state.reveal_stretch(route, (calls[0].arrival_s, calls[-1].departure_s))
        else:
            self.shell.say(f"{difference.name} does not run on this network.")

    def _panel(self) -> "ComparisonPanel":
        from trainpath.gui.features.comparing.panel import ComparisonPanel

        return ComparisonPanel(self)

    def _fetch(
        self, stage: str, task: Callable[..., object], what: object, held: Timetable
    ) -> None:
        def progress(news: object) -> None:
            if isinstance(news, str):
                self.stage = f"{stage}: {news}"
                self._refresh()

        self._fetching.cancel()
        self.stage = f"{stage}…"
        self._fetching.ask(Job(task, (what,), held, self._take, progress))
        self.dock.open()
        self._refresh()

    def _fetched(self) -> None:
        self.stage = ""
        self._refresh()

    def _take(self, other: Packed | None) -> None:
        self._latest.cancel()
        self.shell.state.compared = other
        self._trains, self._traced = {}, Derived()
        self.comparison = self._chosen = None
        self._draw()
        self._compare()
        self._refresh()

    def _compare(self) -> None:
        if self.other is None:
            return
        timetable = self.shell.document.timetable

        def done(answer: tuple["Comparison", dict[str, Train]]) -> None:
            if timetable.network is not self._network:
                self._trains, self._network = {}, timetable.network
            self._trains |= answer[1]
            self.comparison = answer[0]
            self._draw()
            self._refresh()

        # With an answer on its way, the trains held may be for another network by then.
        current = timetable.network is self._network and self._latest.settled
        known = frozenset(self._trains if current else ())
        self._latest.ask(Job(tasks.compare, (self.other, known), timetable, done))

    def _draw(self) -> None:
        layer = None
        if self.other is not None and self.comparison is not None:
            ids = (each.other_train for each in self.comparison.differences if each.other_train)
            chosen = self._chosen.other_train if self._chosen else None
            trains = [self._trains[train] for train in ids]
            layer = dashed_layer(self.other.name, trains, self._traced, chosen)
        self.shell.state.show_layer("comparison", layer)

    def _follow_selection(self) -> None:
        selected = self.shell.state.selected
        if self._chosen and self._chosen.train != (selected.id if selected else None):
            self._chosen = None
            self._draw()

    def _refresh(self) -> None:
        if self.dock.is_open:
            self.dock.content.refresh()
        self.shell.refresh_actions()

    def _opened(self) -> None:
        self._fetching.cancel()
        self.stage = ""
        self.end()


def _on(network: Network, calls: Sequence[Call]) -> Sequence[Call]:
    """The first stretch of a run that keeps to the network's sections."""
    around = network.sections_at
    joined = [b.station in around.get(a.station, ()) for a, b in pairwise(calls)] + [False]
    if True not in joined:
        return ()
    first = joined.index(True)
    return calls[first : joined.index(False, first) + 1]
