"""The law of stops, the critical headway against knock-on stops, and the energy that they waste."""

from PySide6.QtWidgets import QWidget

from trainpath.gui.features.flow.tasks import FlowFigures
from trainpath.gui.widgets.basics import label, side_by_side
from trainpath.gui.widgets.plot import Legend, Plot, series_ink
from trainpath.gui.widgets.theme import Theme


class HeadwayPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.durations = Plot("Stops by their length in min")
        self.headways = Plot("Headway in min, by knock-on stops and risk")
        self.wasted = Plot("kWh that one stop wastes, by headway in min")
        self.tests, self._risks = label(role="muted"), Legend()
        self.wasted.getAxis("left").setWidth(44)
        durations, headways = self.durations.titled(self.tests), self.headways.titled(self._risks)
        side_by_side(self, (0, 4, 0, 0), (durations, 5), (headways, 4), (self.wasted.titled(), 4))

    def show_figures(self, figures: FlowFigures, theme: Theme) -> None:
        flow, critical_min = figures.flow, figures.headway_s / 60
        for plot in self.durations, self.headways, self.wasted:
            plot.start(theme)
            plot.enableAutoRange()
        if figures.bars is not None:
            self.durations.bars(*figures.bars, 0.9 * figures.bar_min, theme.faded(theme.muted, 0.5))
        self.durations.line(*figures.expected, theme.accent)
        tests = [
            f"{'▸ ' * (fit.law == flow.law)}{fit.law.kind.capitalize()}: {fit.verdict}"
            for fit in flow.fits
        ]
        self.tests.setText("\n".join(tests) or "In % of all stops. Load records to fit your own.")
        keys = []
        for number, (risk, curve) in enumerate(figures.headways.items()):
            self.headways.line(*curve, series_ink(theme, number), "o")
            keys.append((f"{100 * risk:g} %", series_ink(theme, number)))
        self._risks.show_keys(keys)
        self.headways.ring(flow.settings.stops, critical_min, theme.ink)
        self.wasted.line(*figures.wasted, theme.accent)
        self.wasted.ring(critical_min, figures.critical_kwh, theme.ink)
