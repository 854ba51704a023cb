"""The capacity panel: the bottleneck, the heat map's legend, the limits and the busiest tracks."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from trainpath.engine.analysis.capacity import (
    LIMITS_NOTE,
    OVERFULL_NOTE,
    Limits,
    Usage,
    stretch_name,
)
from trainpath.engine.model import Timetable
from trainpath.gui.diagram.scene import Layer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.capacity import tasks
from trainpath.gui.features.capacity.heat import (
    TRAIN_STRENGTH,
    HeatMap,
    hour_text,
    shades,
    steps_percent,
)
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import column, form, label, padded, row
from trainpath.gui.widgets.canvas import Canvas, Face
from trainpath.gui.widgets.fields import Choice, number_in, number_text
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import counted

_WAYS = 0, 1, -1
_MOST_OTHERS = 30
_LIMITS_KEY = "capacity/limits"


class OccupancyPanel(StudyPanel):
    """Shows the tracks' occupancy, measured again after every edit while it is switched on."""

    def __init__(self, state: DiagramState, lane: Lane, settings: Settings) -> None:
        super().__init__(state, lane)
        self._settings = settings
        limits = self.limits = _remembered(settings)
        self.heat: HeatMap | None = None
        self._measured: tuple[Timetable, Sequence[Usage]] | None = None
        self.verdict, self.detail = label(role="heading"), label(role="muted")
        self._legend = _ShadeLegend(self)
        self.way = Choice(["Busier track", "", ""])
        self.peak_limit = QLineEdit(number_text(limits.peak_percent))
        self.day_limit = QLineEdit(number_text(limits.day_percent))
        self._bar = QProgressBar(maximum=1, textVisible=False)
        self.rows = RowList(state)
        self.rows.setAccessibleName("Busiest stretches")
        self.setFocusProxy(self.rows)
        self._lay_out()
        self.way.currentIndexChanged.connect(self._show)
        for field in self.peak_limit, self.day_limit:
            field.editingFinished.connect(self._take_limits)
        state.document.opened.connect(self._forget)
        state.document.changed.connect(self.evaluate)
        state.corridor_changed.connect(self._show)

    def evaluate(self) -> None:
        timetable = self.state.document.timetable
        self.cancel()
        rebuilt = self._measured and self._measured[0].network is not timetable.network
        if rebuilt or not self.is_on:
            self._forget()

        def done(usages: list[Usage]) -> None:
            self._measured = timetable, usages
            self._show()

        if self._measured is None:
            self._show()
        if self.is_on:
            # The last figures stay up under the busy bar, so that edits do not flicker.
            progress = self.detail.setText if self._measured is None else lambda _: None
            self.ask(tasks.measure, done=done, progress=progress, failed=self._fail)
            self._bar.setMaximum(0)  # Qt's way to say busy

    def ended(self) -> None:
        self._bar.setMaximum(1)

    def _lay_out(self) -> None:
        self.peak_limit.setAccessibleName("Limit for an hour, in %")
        self.day_limit.setAccessibleName("Limit for the day, in %")
        units = (label(text, "muted", wrap=False) for text in ("% an hour", "% a day"))
        limits = row(self.peak_limit, next(units), self.day_limit, next(units))
        fields = form(("Show", self.way), ("Limits", limits))
        note = label(LIMITS_NOTE, "muted")
        layout = column(self)
        layout.addWidget(
            padded(self._bar, self.verdict, self.detail, self._legend, fields, self.error, note)
        )
        layout.addWidget(self.rows, 1)
        self.verdict.setIndent(0)

    def _forget(self) -> None:
        self._measured = None

    def _fail(self, text: str) -> None:
        self._forget()
        self._show()
        self.verdict.setText("Not measured")
        self.detail.setText(text)

    def _take_limits(self) -> None:
        with self.checking_input():
            peak = number_in(self.peak_limit, "The limit for an hour")
            day = number_in(self.day_limit, "The limit for the day")
            peak = Limits.peak_percent if peak is None else peak
            day = Limits.day_percent if day is None else day
            self._use_limits(Limits(peak_percent=peak, day_percent=day))

    def _use_limits(self, limits: Limits) -> None:
        self.error.hide()
        self.peak_limit.setText(number_text(limits.peak_percent))
        self.day_limit.setText(number_text(limits.day_percent))
        if limits != self.limits:
            self.limits = limits
            self._settings.set_text(_LIMITS_KEY, f"{limits.peak_percent} {limits.day_percent}")
            self._legend.update()
            self._show()

    def _show(self) -> None:
        state = self.state
        fresh = self._measured and self._measured[0].network is state.document.timetable.network
        if not fresh or self._measured is None or (axis := state.axis) is None:
            self.heat = None
            self.verdict.setText("Measuring…" if state.corridor else "No line to measure")
            self.detail.setText("")
            self.rows.show_rows([])
            state.show_layer("capacity", None)
            return
        for k, end in (1, axis.stations[-1]), (2, axis.stations[0]):
            self.way.setItemText(k, f"Towards {end.name}")
        heat = self.heat = HeatMap(*self._measured, self.limits, _WAYS[self.way.currentIndex()])
        here = heat.shown_on(axis)
        shown = set(map(id, here))
        others = [usage for usage in heat.ranked if id(usage) not in shown][:_MOST_OTHERS]
        rows = [self._row(heat, usage) for usage in here]
        if others:
            rows += [Row("Busiest elsewhere", heading=True), *(self._row(heat, u) for u in others)]
        self.rows.show_rows(rows)
        self._sum_up(heat, here)
        layer = Layer(under=heat.paint_cells, over=heat.paint_figures, strength=TRAIN_STRENGTH)
        state.show_layer("capacity", layer)

    def _sum_up(self, heat: HeatMap, usages: Sequence[Usage]) -> None:
        if not usages:
            self.verdict.setText("No train runs here")
            self.detail.setText("")
            return
        worst, over = usages[0], sum(usage.strain(self.limits) > 1 for usage in usages)
        self.verdict.setText(f"Bottleneck: {stretch_name(heat.timetable.network, worst.stretch)}")
        self.detail.setText(
            f"{worst.peak.percent:.0f} % in {hour_text(worst.peak)} (framed), "
            f"{worst.day.percent:.0f} % over the day. "
            f"Over a limit: {over or 'none'} of {len(usages)} stretches."
            + f" {OVERFULL_NOTE}"
            * (worst.peak.percent > 100)
        )

    def _row(self, heat: HeatMap, usage: Usage) -> Row:
        peak, day = usage.peak, usage.day
        times_s = peak.from_s, peak.until_s
        return Row(
            stretch_name(heat.timetable.network, usage.stretch),
            f"{peak.percent:.0f} %",
            f"Peak {hour_text(peak)} · day {day.percent:.0f} %, {counted(day.trains, 'train')}",
            badge="!" * (usage.strain(self.limits) > 1),
            tone="conflict",
            go=partial(self.state.reveal_stretch, usage.stretch.stations, times_s),
        )


def _remembered(settings: Settings) -> Limits:
    try:
        peak, day = map(float, settings.text(_LIMITS_KEY).split())
        return Limits(peak_percent=peak, day_percent=day)
    except ValueError:
        return Limits()


class _ShadeLegend(QWidget):
    def __init__(self, panel: OccupancyPanel) -> None:
        super().__init__()
        self._panel = panel
        self.setFixedHeight(24)
        self.setAccessibleName("Legend: the share of each hour that is occupied")

    def paintEvent(self, _: QPaintEvent) -> None:
        theme, width = self._panel.state.theme, self.width() / 4
        *steps, limit = steps_percent(self._panel.limits)
        texts = [*(f"to {step:.0f} %" for step in steps), f"to {limit:g} %", f"over {limit:g} %"]
        with QPainter(self) as painter:
            canvas = Canvas(painter)
            for k, (shade, text) in enumerate(zip(shades(theme), texts, strict=True)):
                for colour in theme.paper, shade:
                    canvas.fill(Box(k * width, 1, width - 1, 22), colour)
                canvas.text((k + 0.5) * width, 12, text, theme.ink, Face(11, k == 3), 0.5)
