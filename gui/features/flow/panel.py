"""The flow's dock: the assumptions and the critical headway, beside a page for each question."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget

from trainpath.engine.formats import load_stop_records, load_waiting_trains
from trainpath.gui.features.flow import proposals, tasks
from trainpath.gui.features.flow.form import FlowForm
from trainpath.gui.features.flow.headway_page import HeadwayPage
from trainpath.gui.features.flow.periods_page import PeriodsPage
from trainpath.gui.features.flow.profit_page import ProfitPage
from trainpath.gui.features.flow.shading import period_layer
from trainpath.gui.features.flow.waiting_page import WaitingPage
from trainpath.gui.shell import Shell
from trainpath.gui.shell.proposing import Study
from trainpath.gui.shell.side_tables import load_side_table
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import MARGIN_PX, label, link, row, scrolling, side_by_side
from trainpath.gui.wording import minute

_FORM_PX = 330
_BOTH = -1


class FlowPanel(StudyPanel):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.state, shell.pool.analyses)
        self._shell = shell
        self.figures: tasks.FlowFigures | None = None
        self.headway, self.about = label(role="figure", wrap=False), label(role="muted")
        self.form, self.meaning = FlowForm(), label(role="muted")
        self.records_button = link("Load records of stops…", self._load_records)
        self.forget_button = link("Remove them", self._forget_records)
        self.headways = HeadwayPage()
        self.periods = PeriodsPage(self.state, self._save_energy)
        self.waiting = WaitingPage(self.state, self._load_waiting, self._order)
        self.profit = ProfitPage(self.state, shell.pool.studies)
        self.tabs = QTabWidget()
        self._lay_out()
        self.form.edited.connect(self.evaluate)
        self.form.way.activated.connect(self._shade)
        self.tabs.currentChanged.connect(self.profit.follow)
        self.state.document.changed.connect(self.evaluate)
        self.state.corridor_changed.connect(self.evaluate)
        self.state.theme_changed.connect(self._plot)

    @property
    def busy(self) -> bool:
        return super().busy or self.profit.busy

    def switch(self, on: bool) -> None:
        super().switch(on)
        self.profit.follow()

    def evaluate(self) -> None:
        recorded = bool(self.state.document.timetable.unscheduled_stops_s)
        self.error.hide()
        self.form.offer_laws(recorded)
        self.forget_button.setVisible(recorded)
        self.cancel()
        if not self.is_on or (corridor := self.state.corridor) is None:
            self.state.show_layer("flow", None)
            return
        with self.checking_input():
            self.ask(tasks.figures, self.form.read(), corridor.stations, done=self._show)

    def _lay_out(self) -> None:
        self.headway.setAccessibleName("Critical headway")
        caption = label("critical headway", "muted", wrap=False)
        left = scrolling(
            row(self.headway, caption, stretch=True),
            self.about,
            self.error,
            row(self.records_button, self.forget_button, stretch=True),
            self.form,
            self.meaning,
        )
        left.setFixedWidth(_FORM_PX)
        for page, title in (
            (self.headways, "Critical headway"),
            (self.periods, "Periods and economy"),
            (self.waiting, "Waiting trains"),
            (self.profit, "Profit curve"),
        ):
            self.tabs.addTab(page, title)
        side_by_side(self, (0, 0, MARGIN_PX, 4), (left, 0), (self.tabs, 1))
        self.setFocusProxy(self.tabs)

    def _show(self, figures: tasks.FlowFigures) -> None:
        self.figures, flow = figures, figures.flow
        network = self.state.document.timetable.network
        self.headway.setText(f"{figures.headway_s / 60:.2f} min")
        self.about.setText(f"Stops: {flow.law_text}.")
        self.meaning.setText(f"{flow.promise} {figures.waste}")
        self.form.safe.setPlaceholderText(f"{flow.safe_headway_s}, the line's")
        starts = [network.place_name(way.stations[0]) for way in flow.directions]
        ways = {f"From {starts[0]}": 0, f"From {starts[1]} ": 1, "Both ways": _BOTH}
        self.form.way.set_entries(ways)
        self._plot()
        self.periods.show_periods(flow.directions)
        self._shade()

    def _shade(self) -> None:
        if self.figures is not None:
            ways, chosen = self.figures.flow.directions, self.form.way.currentData()
            shown = ways if chosen == _BOTH else ways[chosen : chosen + 1]
            self.state.show_layer("flow", period_layer(shown))
            self.waiting.suggest(shown[0])

    def _plot(self) -> None:
        if self.figures is not None:
            self.headways.show_figures(self.figures, self.state.theme)

    def _load_records(self) -> None:
        load_side_table(self._shell, "records of stops", load_stop_records, "unscheduled_stops_s")

    def _load_waiting(self) -> None:
        load_side_table(self._shell, "waiting trains", load_waiting_trains, "waiting")

    def _forget_records(self) -> None:
        document = self.state.document
        document.edit("Remove records", replace(document.timetable, unscheduled_stops_s=()))

    def _save_energy(self) -> None:
        if (corridor := self.state.corridor) is None:
            return
        with self.checking_input():
            settings, drop_stops = self.form.read(), self.periods.drop_stops.isChecked()
            study = Study(
                title="Save energy",
                asked=f"Economy periods of {corridor.name}",
                nothing="Nothing to save",
                solve=partial(tasks.economy, settings, corridor.stations, drop_stops),
                tell=partial(proposals.tell_economy, self.state),
            )
            self._shell.proposer.study(study)

    def _order(self) -> None:
        self.error.hide()
        with self.checking_input():
            settings, (route, span_s) = self.form.read(), self.waiting.read()
            ends = self.state.document.timetable.network.place_name(route[0], route[-1])
            study = Study(
                title="Send waiting trains",
                asked=f"{ends}\nDeparture {minute(span_s[0])} to {minute(span_s[1])}",
                nothing="None leaves",
                solve=partial(tasks.ordering, settings, route, span_s),
                tell=partial(proposals.tell_ordering, self.state),
            )
            self._shell.proposer.study(study)
            self.state.reveal_stretch(route, span_s)
