"""What the diagram shows of the document: corridor, look, selection and preview."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from trainpath.engine.model import Corridor, Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram import corridors
from trainpath.gui.diagram.areas import Areas
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.scene import CallSpot, Layer, LiveLayer, Look, Overlay, Preview, Scene
from trainpath.gui.diagram.strip import Strip
from trainpath.gui.diagram.tabs import Tab, Tabs
from trainpath.gui.diagram.traces import FROM_S, STATIONS, UNTIL_S, Traces, pieces_of, ways_of
from trainpath.gui.document.document import Document
from trainpath.gui.jobs.checking import Checker
from trainpath.gui.jobs.scenarios import Packed
from trainpath.gui.widgets.theme import Theme

_BEHIND_SELECTION, _BEHIND_PREVIEW, _BEHIND_OUTLOOK = 0.32, 0.62, 0.45
_CONFLICT_MARGIN_S, _CONFLICT_MARGIN_STATIONS = 1800, 4
_CALL_MARGIN_S = 300
_TRAINS_A_STEP = 300


class DiagramState(QObject):
    """What is on show. It is derived from the document when asked for, so it cannot go stale."""

    changed = Signal()
    corridor_changed = Signal()
    theme_changed = Signal()
    # Hours and places that should be brought into view, and whether to zoom in on them.
    wanted_in_view = Signal(object, object, bool)

    def __init__(self, document: Document, checker: Checker, theme: Theme, look: Look) -> None:
        super().__init__(document)
        self.document, self.checker = document, checker
        self.theme, self.look = theme, look
        self._tabs = Tabs(document)
        self._shown: tuple[Tab | None, Corridor | None] = None, None
        self.proposal: Preview | None = None
        self.draft: Preview | None = None
        self.strip: Strip | None = None
        self.marks_in_hand: Timetable | None = None
        self._strip_room = self._dispatching = False
        self._selected: str | None = None
        self._focus: Conflict | None = None
        self._layers: dict[str, Layer] = {}
        self.live_layers: tuple[LiveLayer, ...] = ()
        self.compared: Packed | None = None  # the scenario that a layer draws dashed
        self._spot: CallSpot | None = None
        self._prepared: Traces | None = None
        self._axis = Derived[Axis]()
        self._traces = Derived[Traces]()
        self._areas = Derived[tuple[Areas, Areas]]()
        self._overlay = Derived[Overlay]()
        document.opened.connect(self._opened)
        document.changed.connect(self._edited)
        checker.changed.connect(self.changed)

    @property
    def corridors(self) -> list[Corridor]:
        """The timetable's own, and any others that are open."""
        return list(
            dict.fromkeys([*self.document.timetable.corridors, *(t.corridor for t in self.tabs)])
        )

    @property
    def tabs(self) -> list[Tab]:
        return self._tabs.all

    @property
    def tab(self) -> Tab | None:
        return self._tabs.front

    @property
    def corridor(self) -> Corridor | None:
        return tab.corridor if (tab := self.tab) else None

    @property
    def selected(self) -> Train | None:
        return self.document.timetable.train_by_id.get(self._selected or "")

    @property
    def checked(self) -> bool:
        return self.checker.complete

    def select(self, train_id: str | None) -> None:
        self._selected, self._focus, self._spot = train_id, None, None
        self.changed.emit()

    def set_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self.changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.changed.emit()
        self.theme_changed.emit()

    def show_layer(self, name: str, layer: Layer | None) -> None:
        if layer is not self._layers.get(name):
            if layer is None:
                del self._layers[name]
            else:
                self._layers[name] = layer
            self.changed.emit()

    def show_proposal(self, preview: Preview | None) -> None:
        self.proposal, self._spot = preview, None
        self.changed.emit()

    def show_draft(self, preview: Preview | None) -> None:
        self.draft = preview
        self.changed.emit()

    def show_marks_in_hand(self, marked: Timetable | None) -> None:
        self.marks_in_hand = marked
        self.changed.emit()

    def set_dispatching(self, dispatching: bool) -> None:
        self._dispatching = dispatching
        self.checker.set_forecasting(dispatching)

    def show_strip(self, strip: Strip | None) -> None:
        self.strip = strip
        self.changed.emit()

    def make_room_for_strip(self, room: bool) -> None:
        if room != self._strip_room:
            self._strip_room = room
            self.changed.emit()

    def show_corridor(self, corridor: Corridor | None, *, passing: bool = False) -> None:
        """In its tab, which is opened if need be."""
        if corridor is not None:
            self._tabs.open(corridor, passing=passing)
        if self._shown != (self.tab, self.corridor):
            self._follow_tabs()

    def close_tab(self, tab: Tab | None) -> None:
        self._tabs.close(tab)
        self._follow_tabs()

    def reveal_run(self, train: Train, calls: slice = slice(None)) -> None:
        """Bring some of a train's calls into view, on another corridor if need be."""
        part = train.calls[calls]
        route = [call.station for call in part]
        self._reveal(route, train.route, (part[0].arrival_s, part[-1].departure_s), closely=False)

    def reveal_train(self, train: Train) -> None:
        """On this corridor, if the train runs on it at all."""
        axis = self.axis
        if axis is None or not _ways(train, axis):
            self.reveal_run(train)
            return
        pieces = pieces_of(train, axis)
        places = axis.places[pieces[:, STATIONS]]
        times_s = int(pieces[0, FROM_S]), int(pieces[-1, UNTIL_S])
        self.wanted_in_view.emit(times_s, (float(places.min()), float(places.max())), False)

    def reveal_call(self, train_id: str, call: int, time_s: int) -> None:
        """Bring a train's call into view, and ring it at that time."""
        route = self.document.timetable.train(train_id).route
        self._spot = CallSpot(train_id, route[call], time_s)
        times_s = time_s - _CALL_MARGIN_S, time_s + _CALL_MARGIN_S
        self._reveal(route[call : call + 1], route, times_s, closely=False)
        self.changed.emit()

    def reveal_stretch(self, route: Sequence[str], times_s: tuple[int, int]) -> None:
        self._reveal(route, route, times_s, closely=False)

    def reveal_conflict(self, conflict: Conflict) -> None:
        self._selected, self._focus = None, conflict
        train = self.document.timetable.train(conflict.trains[0])
        times_s = conflict.time_s - _CONFLICT_MARGIN_S, conflict.until_s + _CONFLICT_MARGIN_S
        self._reveal(conflict.stations, train.route, times_s, closely=True)
        self.changed.emit()

    @property
    def axis(self) -> Axis | None:
        timetable, corridor, scale = self.document.timetable, self.corridor, self.look.scale
        if corridor is None:
            return None
        return self._axis.get(
            lambda: Axis(timetable, corridor, scale), timetable.network, corridor, scale
        )

    def prepare(self, timetable: Timetable) -> Iterator[None]:
        """Trace a timetable that is about to be opened, a few trains at each step."""
        corridor = corridors.first_corridor(timetable)
        if corridor is None:
            return
        axis, traces = Axis(timetable, corridor, self.look.scale), None
        for start in range(0, len(timetable.trains), _TRAINS_A_STEP):
            yield
            traces = Traces(timetable, axis, timetable.trains[: start + _TRAINS_A_STEP], traces)
        yield
        self._prepared = traces

    def scene(self) -> Scene | None:
        timetable, axis, conflicts = self.document.timetable, self.axis, self.checker.ledger
        if axis is None:
            return None
        traces = self._traces.get(
            lambda: Traces(timetable, axis, timetable.trains, self._traces.last), timetable, axis
        )
        new, inherited = self._areas.get(
            lambda: (
                Areas(timetable, axis, conflicts.new),
                Areas(timetable, axis, conflicts.where(conflicts.is_inherited)),
            ),
            traces,
            conflicts,
        )
        preview, selected = self.draft or self.proposal, self.selected
        previewed = preview.trains if preview else ()
        strength = _BEHIND_SELECTION if selected and selected.id in traces.index else 1.0
        if previewed:
            strength = _BEHIND_OUTLOOK if self._dispatching else _BEHIND_PREVIEW
        newcomer, in_hand = None, (self.marks_in_hand or timetable).restrictions
        subject = previewed[0] if previewed and not self._dispatching else selected
        if self.look.headways and subject:
            newcomer = subject.category, sum(_ways(subject, axis))
        return Scene(
            traces=traces,
            theme=self.theme,
            look=self.look,
            conflicts=new,
            inherited=inherited,
            selected=selected.id if selected else None,
            replaced=frozenset(train.id for train in previewed if train.id in traces.index),
            strength=min([strength, *(layer.strength for layer in self._layers.values())]),
            newcomer=newcomer,
            strip=self._strip_room,
            dispatching=self._dispatching,
            relying=bool(self.proposal and self.proposal.reliances),
            restrictions_in_hand=None if in_hand is timetable.restrictions else in_hand,
            layers=tuple(self._layers.values()),
        )

    def overlay(self, axis: Axis) -> Overlay:
        timetable, preview = self.document.timetable, self.draft or self.proposal

        def make() -> Overlay:
            focus = Areas(timetable, axis, [self._focus]) if self._focus else None
            if preview is None:
                return Overlay(focus=focus, strip=self.strip)
            checked = preview.checked
            return Overlay(
                preview=preview,
                traces=Traces(timetable, axis, preview.trains),
                conflicts=Areas(checked, axis, preview.conflicts) if checked else None,
                beside=Traces(timetable, axis, [preview.beside]) if preview.beside else None,
                focus=focus,
                strip=self.strip,
            )

        overlay = self._overlay.get(make, timetable, axis, preview, self._focus, self.strip)
        return replace(
            overlay, marks_in_hand=self.marks_in_hand, spot=self._spot, layers=self.live_layers
        )

    def _reveal(
        self, route: Sequence[str], run: Sequence[str], times_s: tuple[int, int], *, closely: bool
    ) -> None:
        candidates = [self.corridor, *self.corridors] if self.corridor else self.corridors
        whole_run = corridors.along(self.document.timetable.network, run)
        self.show_corridor(corridors.holding(candidates, route) or whole_run, passing=True)
        if axis := self.axis:
            last, more = len(axis.sections), _CONFLICT_MARGIN_STATIONS * closely
            shown = [axis.index[station] for station in route if station in axis.index] or [0, last]
            ends = max(0, min(shown) - more), min(last, max(shown) + more)
            self.wanted_in_view.emit(times_s, tuple(axis.places[list(ends)].tolist()), closely)

    def _opened(self) -> None:
        self.proposal = self.draft = self._selected = self._focus = None
        timetable, traces, self._prepared = self.document.timetable, self._prepared, None
        if traces is None or traces.timetable is not timetable:
            self._tabs.begin()
        else:
            axis = traces.axis
            self._tabs.begin(axis.corridor)
            self._axis.get(lambda: axis, timetable.network, axis.corridor, axis.scale)
            self._traces.get(lambda: traces, timetable, axis)
        self._follow_tabs()

    def _edited(self) -> None:
        self._focus = self._spot = None
        self._follow_tabs()

    def _follow_tabs(self) -> None:
        if self._shown != (shown := (self.tab, self.corridor)):
            self._shown = shown
            self.corridor_changed.emit()
        self.changed.emit()


def _ways(train: Train, axis: Axis) -> set[int]:
    return set(ways_of(pieces_of(train, axis)).tolist()) - {0}
