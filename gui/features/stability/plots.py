"""Figures 6 to 8 of Quaglietta, Corman and Goverde (2013), and the cost of calm."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGridLayout, QWidget

from trainpath.engine.simulation.stability import Estimate, Figures, Stability
from trainpath.gui.widgets.canvas import font, translucent
from trainpath.gui.widgets.plot import FACE, Plot, series_ink
from trainpath.gui.widgets.theme import Theme
from trainpath.gui.wording import minute

_SYMBOLS = "o", "s", "t1", "d", "t", "p", "h", "star"
_MOST_TICKS = 4


class _EstimatePlot(Plot):
    def whiskers(self, x: Sequence[float], values: Sequence[Estimate], colour: str) -> None:
        means, errors = _columns(values)
        known = np.isfinite(means)
        pen = pg.mkPen(translucent(colour, 0.55), width=1.2)
        self.addItem(
            pg.ErrorBarItem(x=np.array(x)[known], y=means[known], height=2 * errors[known], pen=pen)
        )

    def span(self, values: Sequence[Estimate], least: float, *, signed: bool = False) -> None:
        """From 0, and never so narrow that nothing looks like something."""
        means, errors = map(np.nan_to_num, _columns(values))
        low = float(np.min(means - errors, initial=0)) if signed else 0
        self.setYRange(low, float(np.max(means + errors, initial=least)), padding=0.1)


def _columns(values: Sequence[Estimate]) -> tuple[np.ndarray, np.ndarray]:
    means = np.array([each.mean for each in values], float)
    return means, np.array([each.error or 0.0 for each in values])


class StabilityPlots(QWidget):
    def __init__(self, corner: QWidget) -> None:
        """`corner` takes the sixth place."""
        super().__init__()
        self.ids = _EstimatePlot("Solution ID on that day; 0 is the timetable's order")
        self.nrr = _EstimatePlot("NRR: trains reordered since the stage before")
        self.nri = _EstimatePlot("NRI: reordering instructions, by horizon")
        self.ar = _EstimatePlot("AR: average retiming, s")
        self.calm = _EstimatePlot("Added delay a train, s, against NRI at all checkpoints")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for k, plot in enumerate((self.ids, self.nrr, self.nri, self.ar, self.calm)):
            grid.addWidget(plot.titled(), *divmod(k, 3))
            grid.setColumnStretch(k % 3, 1)
            grid.setRowStretch(k // 3, 1)
        grid.addWidget(corner, 1, 2)

    def show_result(self, result: Stability, checkpoint: int, day: int, theme: Theme) -> None:
        for plot in self.ids, self.nrr, self.nri, self.ar, self.calm:
            plot.start(theme)
        self._by_stage(result, checkpoint, day, theme)
        self._by_horizon(result, checkpoint, theme)
        self.calm.parentWidget().setVisible(bool(result.prices))
        if result.prices:
            self._by_price(result.prices, theme)

    def _by_stage(self, result: Stability, checkpoint: int, day: int, theme: Theme) -> None:
        stages_s, count = result.stages_s, len(result.horizons)
        all_nrr, all_ar, highest = [], [], 1
        for k, figures in enumerate(result.horizons):
            series, colour = figures.checkpoints[checkpoint], series_ink(theme, k)
            # Side by side, since the horizons often agree.
            x = [stage + 0.5 * (k - (count - 1) / 2) / count for stage in range(len(stages_s))]
            nrr, ar_s = series.nrr_by_stage, series.ar_s_by_stage
            self.ids.line(x, series.ids[day], colour, _SYMBOLS[k])
            for plot, values in (self.nrr, nrr), (self.ar, ar_s):
                plot.whiskers(x, values, colour)
                plot.line(x, _columns(values)[0].tolist(), colour, _SYMBOLS[k])
            all_nrr += nrr
            all_ar += ar_s
            highest = max(highest, *series.ids[day])
        self.nrr.span(all_nrr, 0.5)
        self.ar.span(all_ar, 30)
        self.ids.setYRange(0, highest, padding=0.1)
        whole = range(0, highest + 1, 1 + highest // 6)
        self.ids.getAxis("left").setTicks([[(n, str(n)) for n in whole]])
        ticks = list(enumerate(map(minute, stages_s)))[:: -(-len(stages_s) // _MOST_TICKS)]
        for plot in self.ids, self.nrr, self.ar:
            plot.getAxis("bottom").setTicks([ticks])
            plot.setXRange(-1, len(stages_s) - 0.5, padding=0)

    def _by_horizon(self, result: Stability, checkpoint: int, theme: Theme) -> None:
        nri = [figures.checkpoints[checkpoint].nri for figures in result.horizons]
        x = list(range(len(nri)))
        brushes = [series_ink(theme, k) for k in x]
        bars = pg.BarGraphItem(
            x=x, height=_columns(nri)[0], width=0.6, brushes=brushes, pens=brushes
        )
        self.nri.addItem(bars)
        self.nri.whiskers(x, nri, theme.ink)
        self.nri.span(nri, 1)
        self.nri.setXRange(-0.6, len(x) - 0.4, padding=0)
        names = (f"{figures.policy.horizon_min} min" for figures in result.horizons)
        self.nri.getAxis("bottom").setTicks([list(enumerate(names))])

    def _by_price(self, prices: Sequence[Figures], theme: Theme) -> None:
        added_s = [figures.added_delay_s(prices[0]) for figures in prices]
        x, errors = _columns([figures.nri for figures in prices])
        y = _columns(added_s)[0]
        pen = pg.mkPen(translucent(theme.accent, 0.3), width=1.2)
        self.calm.addItem(pg.ErrorBarItem(x=x, y=y, width=2 * errors, pen=pen))
        self.calm.whiskers(x.tolist(), added_s, theme.accent)
        self.calm.line(x.tolist(), y.tolist(), theme.accent, "o")
        self.calm.span(added_s, 5, signed=True)
        widest = float(np.max(x + errors, initial=1))
        self.calm.setXRange(0, widest, padding=0.06)
        together = defaultdict(list)
        for figures, nri, delay_s in zip(prices, x.tolist(), y.tolist(), strict=True):
            together[nri, round(delay_s)].append(f"{figures.policy.price:g}")
        for (nri, delay_s), names in together.items():
            anchor = (float(nri > 0.75 * widest), 1)
            text = pg.TextItem(f"price {', '.join(names)}", theme.ink, anchor=anchor)
            text.setFont(font(FACE))
            text.setPos(nri, delay_s)
            self.calm.addItem(text)
