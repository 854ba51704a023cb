"""Everything a layer may look at. It is immutable, so comparing two tells what needs redrawing."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt

from trainpath.engine.dispatch import Forecast, Holdup, Instruction
from trainpath.engine.model import Link, Request, Restriction, Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.engine.solving import Blockage, Buffer
from trainpath.engine.solving.reliances import Reliance
from trainpath.gui.diagram.areas import Areas
from trainpath.gui.diagram.axis import Axis, Scale
from trainpath.gui.diagram.film import Film
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.strip import Strip
from trainpath.gui.diagram.traces import KIND, Lines, Traces, shifts_in_view
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.theme import Theme


@dataclass(frozen=True, kw_only=True)
class Look:
    time_down: bool = False
    scale: Scale = Scale.KM
    numbers: bool = True
    all_minutes: bool = False
    headways: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Outlook:
    """What goes with the trains of a forecast or a response."""

    title: str
    now_s: int | None
    broken: tuple[Link, ...] = ()
    forecast: Forecast | None = None  # for its causes
    acts: bool = False  # False if the trains run as in the forecast
    instructions: tuple[Instruction, ...] = ()

    def causes(self, train: str, call: int | None = None) -> tuple[Holdup, ...]:
        """At that call, or if it is on time there, where it is latest."""
        if self.forecast is None:
            return ()
        return self.forecast.causes(train, call) or self.forecast.causes(train)


@dataclass(frozen=True, kw_only=True, eq=False)
class Preview:
    """Trains that are not in the timetable yet: a draft or a proposal. The subject is first."""

    trains: tuple[Train, ...]
    draft: bool = False
    alike: bool = False  # the first is no more the subject than the rest
    request: Request | None = None  # what the subject answers: its window and pins are drawn
    caption: str = ""  # for the pointer that holds it
    beside: Train | None = None  # the chosen path, while an alternative is on show
    blockage: Blockage | None = None
    conflicts: Sequence[Conflict] = ()
    checked: Timetable | None = None  # the timetable in which those conflicts were found
    outlook: Outlook | None = None  # with one, no train is the subject
    reliances: tuple[Reliance, ...] = ()
    numbered: int = 0  # so many of those have a row in the list
    buffers: tuple[Buffer, ...] = ()  # the subject's


Paint = Callable[[Canvas, "Frame"], None]


@dataclass(frozen=True, kw_only=True, eq=False)
class Layer:
    """What a feature adds to the still picture. It makes a new one when that is to change."""

    under: Paint | None = None  # above the grid, below conflicts and trains
    over: Paint | None = None  # above the trains, below their numbers
    strength: float = 1.0  # the most ink that the trains get while it shows
    dashed: str = ""  # what the legend calls its dashed lines
    # For the legend: what a tint means, its colour by its name in the theme, and its strength.
    tints: tuple[tuple[str, str, float], ...] = ()


class LiveLayer(NamedTuple):
    """What a feature adds to the picture that is painted at every move of the pointer."""

    margin: Callable[[Canvas, "Frame", "Overlay"], None]  # among the rulers
    under: Callable[[Canvas, "Frame", "Overlay"], None]  # below the preview
    # Over the preview, and given room for labels before the marks are, and after.
    handles: Callable[[Canvas, "Frame", "Overlay", Spacing], None]
    labels: Callable[[Canvas, "Frame", "Overlay", Spacing], None]


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The still part of the picture."""

    traces: Traces
    theme: Theme
    look: Look
    conflicts: Areas
    inherited: Areas
    selected: str | None = None
    replaced: frozenset[str] = frozenset()  # trains that a preview moves
    strength: float = 1.0  # of the ink of all trains but the selected
    # The category, and the way along the axis (1, -1 or both: 0), that headway bands are for.
    newcomer: tuple[str, int] | None = None
    strip: bool = False  # whether the rulers leave room for the cost strip
    dispatching: bool = False
    relying: bool = False  # whether the proposal has rings for inferred facts
    restrictions_in_hand: tuple[Restriction, ...] | None = None  # drawn in place of its own
    layers: tuple[Layer, ...] = ()

    @property
    def timetable(self) -> Timetable:
        return self.traces.timetable

    @property
    def axis(self) -> Axis:
        return self.traces.axis

    def ink(self, category_index: int, strength: float = 1.0) -> str:
        colour = self.theme.train_ink(self.timetable.categories[category_index].colour)
        return self.theme.faded(colour, strength)


@dataclass(frozen=True, kw_only=True)
class Pointer:
    """What a tool shows at the pointer."""

    x: float
    y: float
    text: str
    train: str | None = None
    call: int | None = None  # of that train
    handle: tuple[float, float] | None = None  # a time and a place
    live: bool = False  # the tag also tells how what is in hand fares
    cursor: Qt.CursorShape | None = None


class CallSpot(NamedTuple):
    """What a row of a list is about."""

    train: str
    station: str
    time_s: int


@dataclass(frozen=True, kw_only=True)
class Overlay:
    """The part of the picture that follows the pointer or a search."""

    preview: Preview | None = None
    traces: Traces | None = None
    beside: Traces | None = None
    conflicts: Areas | None = None
    focus: Areas | None = None  # the conflict chosen in the list
    strip: Strip | None = None
    pointer: Pointer | None = None
    spot: CallSpot | None = None
    marks_in_hand: Timetable | None = None  # as it would be if the drag ended here
    layers: tuple[LiveLayer, ...] = ()

    @property
    def outlook(self) -> Outlook | None:
        return self.preview.outlook if self.preview else None

    def lines_of(self, frame: "Frame", trains: Collection[str]) -> list[Lines]:
        """Where those trains are drawn, be it on the sheet or in the preview."""
        if not trains:
            return []
        previewed = [self.traces.in_view(frame.viewport)] if self.traces else []
        return [lines.where(lines.of(trains)) for lines in (frame.lines, *previewed)]


class Crowding(NamedTuple):
    """How much is in view, by which layers decide on their detail."""

    ink_px: float
    pieces: list[int]  # of each kind


class Uncovered(NamedTuple):
    """What a part that a pan uncovers must know, to match the rest."""

    whole: "Frame"
    share: float  # of the whole's area
    numbered: frozenset[int]  # the trains whose number is in view already


@dataclass(eq=False)
class Frame:
    """A scene in a viewport, with what its layers work out once and share."""

    scene: Scene
    viewport: Viewport
    uncovered: Uncovered | None = None
    film: Film | None = None  # for the lines of the trains that are not selected
    spacing: Spacing = field(default_factory=Spacing)
    numbers: dict[int, tuple[float, float]] = field(default_factory=dict)  # as written, by train

    @cached_property
    def crowding(self) -> Crowding:
        if self.uncovered is not None:
            return self.uncovered.whole.crowding
        kinds = np.bincount(self.lines.pieces[:, KIND], minlength=3)
        return Crowding(float(self.lines.lengths_px.sum()), kinds.tolist())

    @cached_property
    def all_lines(self) -> Lines:
        return self.scene.traces.in_view(self.viewport)

    @cached_property
    def lines(self) -> Lines:
        """Without the trains that a preview moves."""
        lines = self.all_lines
        return lines.where(~lines.of(self.scene.replaced)) if self.scene.replaced else lines

    @cached_property
    def selected(self) -> Lines:
        return self.lines.where(self.lines.of([self.scene.selected or ""]))

    @cached_property
    def unselected(self) -> Lines:
        selected = self.scene.selected
        return self.lines.where(~self.lines.of([selected])) if selected else self.lines

    @cached_property
    def named_stations(self) -> list[int]:
        return self.scene.axis.spaced(self.viewport, 19 if self.viewport.time_down else 14)

    def shifts_s(self, from_s: int, until_s: int) -> range:
        """The whole days by which something at those times is repeated into the view."""
        return shifts_in_view(self.scene.timetable.daily, (from_s, until_s), self.viewport)

    def points(self, time_s: int, place: float) -> list[tuple[float, float]]:
        """Where a time and a place lie, on each day that is about in view."""
        shifts_s = self.shifts_s(time_s, time_s)
        return [self.viewport.to_px(float(time_s + shift_s), place) for shift_s in shifts_s]
