"""The diagram on pages of its own, drawn by the same layers as on the screen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF

from trainpath.engine.model import DAY_S, InputError, Timetable, find_train
from trainpath.engine.rules import Conflict, check
from trainpath.gui.diagram import legend
from trainpath.gui.diagram.areas import Areas
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.corridors import first_corridor
from trainpath.gui.diagram.dashes import dashed_layer
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.framing import all_hours_s
from trainpath.gui.diagram.layers import marks, outlook, paint_sheet
from trainpath.gui.diagram.layers.rulers import sheet_box
from trainpath.gui.diagram.paper.devices import Paint, Stationery
from trainpath.gui.diagram.paper.setup import PageSetup, Tile, tiles, whole_hours_s
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.diagram.scene import Frame, Look, Outlook, Overlay, Preview, Scene
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.jobs.scenarios import compared
from trainpath.gui.widgets.canvas import Canvas, Face, elided, text_width
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import load_theme
from trainpath.gui.wording import minute

_MARGIN_PX, _HEADER_PX = 32, 50
_TITLE, _SUBTITLE = Face(20, bold=True), Face(13)
_BEHIND_HIGHLIGHT = 0.55


class _LastChecked:
    """A preview draws the same timetable again and again, and checking it takes longest."""

    def __init__(self) -> None:
        self._traces: Traces | None = None
        self._conflicts: Sequence[Conflict] = ()

    def conflicts(self, traces: Traces) -> Sequence[Conflict]:
        last = self._traces
        if last is None or last.timetable is not traces.timetable or last.index != traces.index:
            self._conflicts = check(traces.timetable, trains=list(traces.index))
            self._traces = traces
        return self._conflicts


_CHECKED = _LastChecked()


def scene_of(
    timetable: Timetable, subject: Subject, theme: str, conflicts: Sequence[Conflict] | None = None
) -> Scene:
    """Lay a timetable out for paper, with all the corridor's conflicts unless some are given."""
    corridor, look = subject.corridor or first_corridor(timetable), subject.look or Look()
    if corridor is None or len(corridor.stations) < 2:
        raise InputError("There is no line to draw: it takes two stations and a section.")
    highlight = subject.highlight
    if highlight is not None and highlight not in timetable.train_by_id:
        highlight = find_train(timetable, highlight).id
    traces = Traces(timetable, Axis(timetable, corridor, look.scale), timetable.trains)
    if conflicts is None:
        conflicts = _CHECKED.conflicts(traces)
    layers = []
    if other := subject.compared:
        differing = list(compared(other, timetable)[1].values())
        layers.append(dashed_layer(other.name, differing, Derived()))
    return Scene(
        traces=traces,
        theme=load_theme(theme),
        look=look,
        conflicts=Areas(timetable, traces.axis, (each for each in conflicts if not each.inherited)),
        inherited=Areas(timetable, traces.axis, (each for each in conflicts if each.inherited)),
        selected=highlight,
        strength=_BEHIND_HIGHLIGHT if highlight in traces.index else 1.0,
        dispatching=bool(subject.broken),
        layers=tuple(layers),
    )


def tiles_of(traces: Traces, subject: Subject, setup: PageSetup) -> list[Tile]:
    """Share the subject's hours and stations out over pages."""
    hours_s = subject.window_s or all_hours_s(traces)
    if subject.window_s is None and setup.hours_a_page:
        # Without the margin around the trains, which might get a page of its own.
        own = [train for train in traces.trains if train.day == 0]
        from_s = min((train.departure_s for train in own), default=0)
        until_s = max((train.arrival_s for train in own), default=DAY_S)
        hours_s = max(from_s, hours_s[0]), min(until_s, hours_s[1])
        if traces.timetable.daily and hours_s[1] - hours_s[0] >= DAY_S:
            hours_s = 0, DAY_S
        hours_s = whole_hours_s(setup.hours_a_page, hours_s)
    return tiles(setup, hours_s, subject.stations or (0, len(traces.axis.sections)))


def paint_diagram(canvas: Canvas, scene: Scene, tile: Tile, box: Box, subject: Subject) -> None:
    """Draw one page's part of the diagram, with its rulers, its marks and its legend."""
    legend_px, down = legend.height_px(scene, box.width), scene.look.time_down
    viewport = Viewport(
        box=sheet_box(scene.axis, box._replace(height=box.height - legend_px - 8), down),
        times_s=tile.times_s,
        places=tile.places(scene.axis.places.tolist()),
        time_down=down,
    )
    frame = Frame(scene, viewport)
    paint_sheet(canvas, frame)
    _paint_marks(canvas, frame, subject)
    legend.paint(canvas, scene, Box(box.left, box.bottom - legend_px, box.width, legend_px))


def _paint_marks(canvas: Canvas, frame: Frame, subject: Subject) -> None:
    """The overlay, without what is there for the pointer."""
    seen = Outlook(title="", now_s=subject.now_s, broken=subject.broken)
    overlay = Overlay(preview=Preview(trains=(), outlook=seen))
    marks.paint_now_tab(canvas, frame, overlay)
    canvas.painter.save()
    canvas.painter.setClipRect(QRectF(*frame.viewport.box))
    marks.paint_past(canvas, frame, overlay)
    marks.paint_bars(canvas, frame, overlay)
    marks.paint_handles(canvas, frame, overlay, frame.spacing)
    outlook.paint_labels(canvas, frame, overlay, frame.spacing)
    canvas.painter.restore()


class Pages:
    def __init__(self, timetable: Timetable, subject: Subject, setup: PageSetup) -> None:
        self._scene = scene = scene_of(timetable, subject, setup.theme)
        self._subject, self._tiles = subject, tiles_of(scene.traces, subject, setup)
        title = subject.title or timetable.name or scene.axis.corridor.name
        self.stationery = Stationery(title, setup.size_mm(scene.look.time_down))

    def __len__(self) -> int:
        return len(self._tiles)

    def page(self, index: int) -> Paint:
        return partial(self._paint, index)

    def one_by_one(self, indices: Iterable[int], say: Callable[[str], None]) -> Iterator[Paint]:
        for index in indices:
            say(f"page {index + 1} of {len(self)}")
            yield self.page(index)

    def _paint(self, index: int, canvas: Canvas) -> None:
        theme, tile = self._scene.theme, self._tiles[index]
        width, height = self.stationery.size_px
        inner = Box(_MARGIN_PX, _MARGIN_PX, width - 2 * _MARGIN_PX, height - 2 * _MARGIN_PX)
        canvas.fill(Box(0, 0, width + 1, height + 1), theme.paper)
        number = f"Page {index + 1} of {len(self)}" if len(self) > 1 else ""
        for y, text, right, colour, face in (
            (10, self.stationery.title, number, theme.ink, _TITLE),
            (35, self._subtitle(tile), self._neighbours(index), theme.muted, _SUBTITLE),
        ):
            room_px = inner.width - text_width(right, _SUBTITLE) - 16
            canvas.text(inner.left, inner.top + y, elided(text, face, room_px), colour, face)
            canvas.text(inner.right, inner.top + y, right, colour, _SUBTITLE, align=1)
        box = inner._replace(top=inner.top + _HEADER_PX, height=inner.height - _HEADER_PX)
        paint_diagram(canvas, self._scene, tile, box, self._subject)

    def _subtitle(self, tile: Tile) -> str:
        axis = self._scene.axis
        stretch = "" if axis.corridor.name == self.stationery.title else axis.corridor.name
        if tile.stations != (0, len(axis.sections)):
            stretch = " – ".join(axis.stations[k].name for k in tile.stations)
        hours = " to ".join(minute(round(time_s)) for time_s in tile.hours_s)
        parts = stretch, str(self._scene.timetable.date or "daily"), hours, self._subject.remark
        return "  ·  ".join(filter(None, parts))

    def _neighbours(self, index: int) -> str:
        """The next page has the next hours, but where the line goes on has to be said."""
        across = sum(tile.stations == self._tiles[0].stations for tile in self._tiles)
        goes_on = across > 1 and index + across < len(self)
        return f"The line continues on page {index + across + 1}" if goes_on else ""
