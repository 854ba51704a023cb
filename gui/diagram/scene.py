"""Everything a layer may look at. It is immutable, so comparing two tells what needs redrawing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.areas import Areas
from trainpath.gui.diagram.axis import Axis, Scale
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import Lines, Traces
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.theme import Theme


@dataclass(frozen=True, kw_only=True)
class Look:
    time_down: bool = False
    scale: Scale = Scale.KM
    numbers: bool = True
    all_minutes: bool = False
    headways: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Preview:
    """Trains that are not in the timetable yet: a draft or a proposal. The subject is first."""

    trains: tuple[Train, ...]
    draft: bool = False
    window_s: tuple[int, int, int] | None = None  # the call that is timed, and its window
    conflicts: Sequence[Conflict] = ()
    checked: Timetable | None = None  # the timetable in which those conflicts were found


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
    handle: tuple[float, float] | None = None  # a time and a place


@dataclass(frozen=True, kw_only=True)
class Overlay:
    """The part of the picture that follows the pointer or a search."""

    preview: Preview | None = None
    traces: Traces | None = None
    conflicts: Areas | None = None
    focus: Areas | None = None  # the conflict chosen in the list
    pointer: Pointer | None = None


@dataclass(eq=False)
class Frame:
    """A scene in a viewport, with what its layers work out once and share."""

    scene: Scene
    viewport: Viewport
    spacing: Spacing = field(default_factory=Spacing)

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


def conflict_areas(traces: Traces, conflicts: Sequence[Conflict], *, inherited: bool) -> Areas:
    chosen = (conflict for conflict in conflicts if conflict.inherited == inherited)
    return Areas(traces.timetable, traces.axis, chosen)
