"""The flow's dock: the assumptions and the critical headway, beside a page for each question."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from trainpath.engine.formats import load_stop_records, load_waiting_trains
from trainpath.engine.model import InputError
from trainpath.gui.features.flow import proposals, tasks
from trainpath.gui.features.flow.form import FlowForm
from trainpath.gui.features.flow.headway_page import HeadwayPage
from trainpath.gui.features.flow.periods_page import PeriodsPage
from trainpath.gui.features.flow.profit_page import ProfitPage
from trainpath.gui.features.flow.shading import period_layer
from trainpath.gui.features.flow.waiting_page import WaitingPage
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.shell.interface import Shell
from trainpath.gui.shell.proposing import Study
from trainpath.gui.shell.side_tables import load_side_table
from trainpath.gui.widgets.basics import MARGIN_PX, label, link, row, scrolling
from trainpath.gui.wording import minute

_FORM_PX = 330
_BOTH = -1


class FlowPanel(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._state = shell, shell.state
        self._jobs = Latest(shell.pool.analyses, lambda: None)
        self._on, self._theme = False, shell.state.theme
        self.figures: tasks.Figures | None = None
        self.headway, self.about = label(role="figure", wrap=False), label(role="muted")
        self.error, self.form, self.meaning = label(role="error"), FlowForm(), label(role="muted")
        self.records_button = link("Load records of stops…", self._load_records)
        self.forget_button = link("Remove them", self._forget_records)
        self.headways = HeadwayPage()
        self.periods = PeriodsPage(self._state, self._save_energy)
        self.waiting = WaitingPage(self._state, self._load_waiting, self._order)
        self.profit = ProfitPage(self._state, shell.pool.studies)
        self.tabs = QTabWidget()
        self._lay_out()
        self.form.edited.connect(self._study)
        self.form.way.activated.connect(self._shade)
        self.tabs.currentChanged.connect(self.profit.follow)
        self._state.document.changed.connect(self._study)
        self._state.corridor_changed.connect(self._study)
        self._state.changed.connect(self._follow_theme)

    @property
    def busy(self) -> bool:
        return not self._jobs.settled or self.profit.busy

    def switch(self, on: bool) -> None:
        if on != self._on:
            self._on = on
            self._study()
        self.profit.follow()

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
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, MARGIN_PX, 4)
        layout.addWidget(left)
        layout.addWidget(self.tabs, 1)
        self.setFocusProxy(self.tabs)

    def _study(self) -> None:
        timetable, corridor = self._state.document.timetable, self._state.corridor
        self.error.hide()
        self.form.offer_laws(bool(timetable.unscheduled_stops_s))
        self.forget_button.setVisible(bool(timetable.unscheduled_stops_s))
        self._jobs.cancel()
        if not self._on or corridor is None:
            self._state.show_layer("flow", None)
            return
        try:
            arguments = self.form.read(), corridor.stations
        except InputError as error:
            self._complain(str(error))
            return
        self._jobs.ask(Job(tasks.figures, arguments, timetable, self._show, failed=self._complain))

    def _complain(self, text: str) -> None:
        self.error.setText(text)
        self.error.show()

    def _show(self, figures: tasks.Figures) -> None:
        self.figures, flow = figures, figures.flow
        network = self._state.document.timetable.network
        self.headway.setText(f"{figures.headway_s / 60:.2f} min")
        self.about.setText(f"Stops: {flow.law_text}.")
        self.meaning.setText(f"{flow.promise} {figures.waste}")
        self.form.safe.setPlaceholderText(f"{flow.safe_headway_s}, the line's")
        starts = [network.place_name(way.stations[0]) for way in flow.directions]
        ways = {f"From {starts[0]}": 0, f"From {starts[1]} ": 1, "Both ways": _BOTH}
        self.form.way.set_entries(ways)
        self.headways.show_figures(figures, self._theme)
        self.periods.show_periods(flow.directions)
        self._shade()

    def _shade(self) -> None:
        if self.figures is not None:
            ways, chosen = self.figures.flow.directions, self.form.way.currentData()
            shown = ways if chosen == _BOTH else ways[chosen : chosen + 1]
            self._state.show_layer("flow", period_layer(shown))
            self.waiting.suggest(shown[0])

    def _follow_theme(self) -> None:
        if self._state.theme is not self._theme:
            self._theme = self._state.theme
            if self.figures is not None:
                self.headways.show_figures(self.figures, self._theme)

    def _load_records(self) -> None:
        load_side_table(self._shell, "records of stops", load_stop_records, "unscheduled_stops_s")

    def _load_waiting(self) -> None:
        load_side_table(self._shell, "waiting trains", load_waiting_trains, "waiting")

    def _forget_records(self) -> None:
        document = self._state.document
        document.edit("Remove records", replace(document.timetable, unscheduled_stops_s=()))

    def _save_energy(self) -> None:
        if (corridor := self._state.corridor) is None:
            return
        try:
            settings, drop_stops = self.form.read(), self.periods.drop_stops.isChecked()
        except InputError as error:
            self._complain(str(error))
            return
        self._shell.proposer.study(
            Study(
                title="Save energy",
                asked=f"Economy periods of {corridor.name}",
                nothing="Nothing to save",
                solve=partial(tasks.economy, settings, corridor.stations, drop_stops),
                tell=partial(proposals.tell_economy, self._state),
            )
        )

    def _order(self) -> None:
        self.error.hide()
        try:
            settings, (route, span_s) = self.form.read(), self.waiting.read()
        except InputError as error:
            self._complain(str(error))
            return
        ends = self._state.document.timetable.network.place_name(route[0], route[-1])
        self._shell.proposer.study(
            Study(
                title="Send waiting trains",
                asked=f"{ends}\nDeparture {minute(span_s[0])} to {minute(span_s[1])}",
                nothing="None leaves",
                solve=partial(tasks.ordering, settings, route, span_s),
                tell=partial(proposals.tell_ordering, self._state),
            )
        )
        self._state.reveal_stretch(route, span_s)
