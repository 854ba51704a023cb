"""An offer on one sheet of A4."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import format_duration, format_time
from trainpath.engine.model.names import listed
from trainpath.engine.model.reversing import reversals
from trainpath.gui.diagram.corridors import along
from trainpath.gui.diagram.paper.devices import Stationery
from trainpath.gui.diagram.paper.page import paint_diagram, scene_of
from trainpath.gui.diagram.paper.setup import PAPERS_MM, Tile
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.features.paper.offers import Offer
from trainpath.gui.widgets.canvas import Canvas, Face, elided, text_width
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import load_theme
from trainpath.gui.wording import clock, cost_parts, counted, journey, minute

_MARGIN_PX, _GAP_PX, _ROW_PX, _HEADING_PX = 48, 24, 17, 26
_HEAD_PX = 140
_DIAGRAM_PX = 250, 400  # its least and greatest height
_TIGHT_ROW_PX, _SHORT_RUN = 12, 12
_MOST_AFFECTED, _MOST_CROSSED = 6, 3
# Among more trains than this, the path is seen only if they fade further and lose their numbers.
_MANY_TRAINS, _BEHIND_MANY = 80, 0.16
_TEXT, _SMALL, _HEADING = Face(11), Face(9), Face(13, bold=True)


class _Cells(NamedTuple):
    cells: Sequence[str]  # the first at the left, the others set right
    bold: bool = False
    muted: bool = False


class OfferPage:
    def __init__(self, offer: Offer) -> None:
        self._offer, self._train, self._timetable = offer, offer.train, offer.timetable
        self._km = offer.timetable.network.distances_km(offer.train.route)
        self._theme, self._conflicts = load_theme("light"), offer.conflicts
        self._buffers = offer.buffers
        self._reversals = reversals(offer.timetable.network, offer.train.route)
        exact = any(c.arrival_s % 60 or c.departure_s % 60 for c in offer.train.calls)
        self._clock = partial(format_time, seconds=exact)
        self.stationery = Stationery(f"Path offer for {offer.train.name}", PAPERS_MM["A4"])

    def paint(self, canvas: Canvas) -> None:
        width, height = (side - 2 * _MARGIN_PX for side in self.stationery.size_px)
        figures, costs, affected = list(self._figures()), list(self._costs()), self._affected()
        facts_px = _HEADING_PX + _ROW_PX * max(len(figures), len(costs)) + 12
        affected_px = _HEADING_PX + _ROW_PX * len(affected)
        shared_px = height - _HEAD_PX - facts_px - affected_px
        left, top = _MARGIN_PX, float(_MARGIN_PX + _HEAD_PX)
        self._head(canvas, Box(left, _MARGIN_PX, width, _HEAD_PX))
        times_px = self._times(canvas, Box(left, top, width, shared_px - _DIAGRAM_PX[0]))
        top += times_px
        diagram_px = min(_DIAGRAM_PX[1], shared_px - times_px)
        self._diagram(canvas, Box(left, top, width, diagram_px - 10))
        top += diagram_px
        half = (width - _GAP_PX) / 2
        currency, count = self._timetable.prices.currency, len(self._offer.cost.affected)
        for heading, lines, box, columns_px in (
            ("Train", figures, Box(left, top, half, 0), (210,)),
            (f"Cost in {currency}", costs, Box(left + half + _GAP_PX, top, half, 0), (110,)),
            (
                f"Trains affected: {count or 'none'}",
                affected,
                Box(left, top + facts_px, width, 0),
                (110, 110, 90, 100),
            ),
        ):
            self._heading(canvas, box, heading)
            self._table(canvas, box._replace(top=box.top + _HEADING_PX), lines, columns_px)

    def _head(self, canvas: Canvas, box: Box) -> None:
        train, timetable, theme = self._train, self._timetable, self._theme
        ends = timetable.network.place_name(train.route[0], train.route[-1])
        about = "  ·  ".join(filter(None, (str(timetable.date or "Daily"), timetable.name)))
        for y, text, colour, face in (
            (12, self.stationery.title, theme.ink, Face(22, bold=True)),
            (40, ends, theme.ink, Face(15)),
            (60, about, theme.muted, _TEXT),
        ):
            canvas.text(box.left, box.top + y, elided(text, face, box.width), colour, face)
        canvas.fill(Box(box.left, box.top + 74, box.width, 48), theme.panel)
        for share, caption, figure in (
            (0, "Leaves", clock(train.departure_s)),
            (0.17, "Arrives", clock(train.arrival_s)),
            (0.34, "Journey", journey(train)),
            (0.54, "Distance", f"{self._km[-1]:,.1f} km"),
            (0.73, "Cost", f"{self._offer.cost.total:z,.2f} {timetable.prices.currency}"),
        ):
            x, face = box.left + 12 + share * box.width, Face(16, bold=True)
            canvas.text(x, box.top + 87, caption, theme.muted, _TEXT)
            canvas.text(x, box.top + 106, elided(figure, face, box.right - x), theme.ink, face)
        if conflicts := self._conflicts:
            text = f"This path has {counted(len(conflicts), 'conflict')}. {conflicts[0].text}"
            canvas.text(
                box.left, box.top + 132, elided(text, _TEXT, box.width), theme.conflict, _TEXT
            )

    def _times(self, canvas: Canvas, box: Box) -> float:
        """A long run gets smaller type, then loses passing points, and stops last of all.

        Returns the height used.
        """
        calls = self._train.calls
        room_px = box.height - _HEADING_PX - _ROW_PX - 10
        roomy = len(calls) <= 2 * (room_px // _ROW_PX - 1)
        columns = (1 + (len(calls) > _SHORT_RUN)) if roomy else 3
        row_px, face = (_ROW_PX, _TEXT) if roomy else (_TIGHT_ROW_PX, _SMALL)
        shown = self._shown_calls(columns * int(room_px // row_px - 1))
        lines, rows = [self._call(k) for k in shown], math.ceil(len(shown) / columns)
        gap_px = _GAP_PX if roomy else 12
        width = (box.width - gap_px * (columns - 1)) / columns
        columns_px = {1: (90, 110, 110), 2: (56, 70, 70), 3: (52, 52)}[columns]
        self._heading(canvas, box, "Times and stops")
        for k in range(columns):
            part = Box(box.left + k * (width + gap_px), box.top + _HEADING_PX, width, 0)
            head = _Cells(("Station", "km", "Arrives", "Leaves"), muted=True)
            own = [head, *lines[k * rows : (k + 1) * rows]]
            if not roomy:
                # The names need the room of the km.
                own = [line._replace(cells=(line.cells[0], *line.cells[2:])) for line in own]
            self._table(canvas, part, own, columns_px, face)
        used_px = _HEADING_PX + (rows + 1) * row_px
        note = elided(self._times_note(shown), _SMALL, box.width)
        canvas.text(box.left, box.top + used_px + 9, note, self._theme.muted, _SMALL)
        return used_px + _ROW_PX + 10

    def _shown_calls(self, most: int) -> list[int]:
        calls = self._train.calls
        shown = [0, len(calls) - 1]
        inner = [k for k in range(1, len(calls) - 1) if k not in self._reversals]
        for group in (
            self._reversals,
            [k for k in inner if calls[k].stop],
            [k for k in inner if calls[k].stands and not calls[k].stop],
            [k for k in inner if not calls[k].stands],
        ):
            count = min(len(group), most - len(shown))
            shown += (group[(2 * k + 1) * len(group) // (2 * count)] for k in range(count))
        return sorted(shown)

    def _call(self, position: int) -> _Cells:
        call, last = self._train.calls[position], len(self._train.calls) - 1
        booked = call.stop or position in (0, last)
        name = self._timetable.network.place_name(call.station)
        if position in self._reversals:
            name = f"↩ {name}"
        cells = (
            f"○ {name}" if call.stands and not booked else name,
            f"{self._km[position]:.1f}",
            self._clock(call.arrival_s) if position and (call.stands or booked) else "",
            self._clock(call.departure_s) if position < last else "",
        )
        return _Cells(cells, bold=booked, muted=not (booked or call.stands))

    def _times_note(self, shown: list[int]) -> str:
        calls = self._train.calls
        left_out = [calls[k].stands for k in set(range(len(calls))) - set(shown)]
        parts = ["Booked stops are bold, and passing times grey."]
        if any(call.stands and not call.stop for call in calls[1:-1]):
            parts.append("○ The train waits here.")
        if self._reversals:
            parts.append("↩ It reverses here.")
        if self._train.arrival_s >= 24 * 3600:
            parts.append("From 24:00 it is the next day.")
        counts = (left_out.count(True), "stop"), (left_out.count(False), "passing point")
        if left_out:
            parts.append(f"Not listed: {', '.join(counted(*each) for each in counts if each[0])}.")
        return "  ".join(parts)

    def _diagram(self, canvas: Canvas, box: Box) -> None:
        train = self._train
        corridor = along(self._timetable.network, train.route)
        subject = Subject(corridor=corridor, highlight=train.id)
        margin_s = max(600, (train.arrival_s - train.departure_s) / 8)
        tile = Tile((train.departure_s, train.arrival_s), (0, len(corridor.stations) - 1), margin_s)
        # Drawn larger and scaled down, since the rulers are made for a whole page.
        scale = 0.8
        canvas.painter.save()
        canvas.painter.translate(box.left, box.top)
        canvas.painter.scale(scale, scale)
        scene = scene_of(self._timetable, subject, self._theme.name, self._conflicts)
        around = (t for t in scene.traces.trains if t.arrival_s > train.departure_s)
        if sum(other.departure_s < train.arrival_s for other in around) > _MANY_TRAINS:
            scene = replace(scene, strength=_BEHIND_MANY, look=replace(scene.look, numbers=False))
        paint_diagram(
            canvas, scene, tile, Box(0, 0, box.width / scale, box.height / scale), subject
        )
        canvas.painter.restore()

    def _figures(self) -> Iterator[_Cells]:
        train, stock = self._train, self._timetable.stock_of(self._train)
        yield _Cells(("Type", train.category))
        yield _Cells(("Rolling stock", stock.id))
        yield _Cells(("Mass and length", f"{stock.mass_t:,.0f} t, {stock.length_m:,.0f} m"))
        yield _Cells(("Top speed", f"{stock.top_speed_kmh:,.0f} km/h"))
        yield _Cells(("Running-time supplement", f"{train.supplement_percent:g} %"))
        yield _Cells(("Energy", f"{self._offer.cost.own.energy_kwh:,.0f} kWh"))
        if self._reversals:
            names = map(
                self._timetable.network.place_name, (train.route[k] for k in self._reversals)
            )
            yield _Cells(("Reverses at", listed(names)))
        yield from self._buffer_lines()
        if request := train.request:
            window = " to ".join(dict.fromkeys(map(minute, (request.earliest_s, request.latest_s))))
            yield _Cells(
                (f"Asked to {'arrive' if request.timed == 'arrival' else 'leave'}", window)
            )

    def _buffer_lines(self) -> Iterator[_Cells]:
        name = {each: self._timetable.train(each.other_train).name for each in self._buffers}
        if crossed := [name[each] for each in self._buffers if each.kind == "crossing"]:
            few = len(crossed) <= _MOST_CROSSED
            yield _Cells(("Crosses", listed(crossed) if few else counted(len(crossed), "train")))
        if least := min(self._buffers, key=lambda each: each.buffer_s, default=None):
            text = f"{format_duration(least.buffer_s)} to {name[least]} at {least.place}"
            yield _Cells(("Least buffer", text), bold=least.thin)

    def _costs(self) -> Iterator[_Cells]:
        cost = self._offer.cost
        yield from map(_Cells, cost_parts(cost, all_parts=True))
        yield _Cells(("Total", f"{cost.total:z,.2f}"), bold=True)

    def _affected(self) -> list[_Cells]:
        trains = self._offer.cost.affected
        if not trains:
            return [_Cells(("Every other train runs as it did.",), muted=True)]
        named = trains if len(trains) <= _MOST_AFFECTED else trains[: _MOST_AFFECTED - 1]
        lines = [
            _Cells(("Train", "Held up to", "Arrives later by", "Extra stops", "Cost"), muted=True)
        ]
        for train in named:
            held, late = map(format_duration, (train.longest_delay_s, train.arrival_delay_s))
            stops = str(max(0, train.extra_stops))
            lines.append(_Cells((train.name, held, late, stops, f"{train.cost:z,.2f}")))
        if rest := trains[len(named) :]:
            held = format_duration(max(train.longest_delay_s for train in rest))
            total = sum(train.cost for train in rest)
            lines.append(_Cells((f"{len(rest)} more trains", held, "", "", f"{total:z,.2f}")))
        return lines

    def _heading(self, canvas: Canvas, box: Box, text: str) -> None:
        y = box.top + _HEADING_PX - 3
        canvas.text(box.left, y - 10, elided(text, _HEADING, box.width), self._theme.ink, _HEADING)
        canvas.rules(np.array([[box.left, y, box.right, y]]), self._theme.grid)

    def _table(
        self,
        canvas: Canvas,
        box: Box,
        lines: Sequence[_Cells],
        columns_px: Sequence[int],
        face: Face = _TEXT,
    ) -> None:
        row_px = _ROW_PX if face is _TEXT else _TIGHT_ROW_PX
        for number, line in enumerate(lines):
            y, own = box.top + (number + 0.5) * row_px, face._replace(bold=line.bold)
            colour = self._theme.muted if line.muted else self._theme.ink
            x = free_until = box.right
            for text, width in reversed(list(zip(line.cells[1:], columns_px, strict=False))):
                text = elided(text, own, width)
                canvas.text(x, y, text, colour, own, align=1)
                x, free_until = x - width, x - text_width(text, own) - 6
            canvas.text(box.left, y, elided(line.cells[0], own, free_until - box.left), colour, own)
