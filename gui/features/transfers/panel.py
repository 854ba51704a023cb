"""The transfers' dock: the present waits, and beside them those of a proposal."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from trainpath.engine.formats import load_journeys
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.waits import Waits
from trainpath.gui.features.transfers import tasks
from trainpath.gui.features.transfers.chart import WaitsChart
from trainpath.gui.features.transfers.demand_sheets import SHEETS
from trainpath.gui.features.transfers.form import SyncForm
from trainpath.gui.features.transfers.freedom_page import FreedomPage
from trainpath.gui.features.transfers.marks import transfer_layer
from trainpath.gui.features.transfers.table import WaitsTable
from trainpath.gui.shell import Shell
from trainpath.gui.shell.proposing import Study, Telling
from trainpath.gui.shell.side_tables import load_side_table
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import (
    MARGIN_PX,
    button,
    column,
    label,
    link,
    padded,
    scrolling,
    side_by_side,
)
from trainpath.gui.widgets.rows import Row
from trainpath.gui.widgets.tables.panel import TablesPanel
from trainpath.gui.wording import counted, minute

_FORM_PX = 330


class TransfersPanel(StudyPanel):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.state, shell.pool.analyses)
        self._shell, self._framed = shell, False
        self.waits: Waits | None = None
        self._proposal: Synchronisation | None = None
        self.form, self.note = SyncForm(), label(role="muted")
        self.sync_button = button("Synchronise", self._synchronise, primary=True)
        self.load_button = link("Load an origin-destination table…", self._load)
        self.table, self.chart = WaitsTable(self.state), WaitsChart(self.state)
        self.demand = TablesPanel(self.state, SHEETS)
        self.freedom = FreedomPage(self.state, shell.pool.studies, self.form, self.complain)
        self.tabs = QTabWidget()
        self._lay_out()
        self.form.edited.connect(self.evaluate)
        self.table.chosen.connect(self._reveal)
        self.state.document.opened.connect(self._opened)
        self.state.document.changed.connect(self.evaluate)
        shell.proposer.changed.connect(self._follow_planner)

    @property
    def busy(self) -> bool:
        return super().busy or self.freedom.busy

    def evaluate(self) -> None:
        self.error.hide()
        self.cancel()
        if not self.is_on:
            self._framed = False
            self.state.show_layer("transfers", None)
            return
        with self.checking_input():
            self.ask(tasks.waits, self.form.read(), done=self._heard)
            self.note.setText("Working out the waits…")

    def go_back(self) -> bool:
        return self.freedom.stop()

    def complain(self, text: str) -> None:
        self.note.clear()
        super().complain(text)

    def _lay_out(self) -> None:
        left, right = QWidget(), QWidget()
        left.setFixedWidth(_FORM_PX)
        inner = column(left)
        inner.addWidget(scrolling(self.form, self.load_button, top_px=4), 1)
        inner.addWidget(padded(self.error, self.sync_button))
        for page, title in (
            (self.table, "Waits"),
            (self.chart, "Chart"),
            (self.demand, "Demand and walks"),
            (self.freedom, "More freedom"),
        ):
            self.tabs.addTab(page, title)
        inner = column(right)
        inner.addWidget(self.tabs, 1)
        inner.addWidget(self.note)
        side_by_side(self, (0, 0, MARGIN_PX, 6), (left, 0), (right, 1))
        self.setFocusProxy(self.tabs)

    def _opened(self) -> None:
        self._framed = False

    def _heard(self, waits: Waits) -> None:
        moved = self.waits is None or self.waits.window_s != waits.window_s
        self.waits = waits
        self.form.hours.setPlaceholderText(f"{_hours(waits)}, the busiest")
        self.sync_button.setEnabled(not waits.reason)
        if (moved or not self._framed) and not waits.reason:
            self._framed = True
            self._shell.view.show_hours(waits.window_s)
        self._show()

    def _follow_planner(self) -> None:
        found = self._shell.proposer.found
        proposal = found if isinstance(found, Synchronisation) else None
        if proposal is not self._proposal:
            self._proposal = proposal
            self._show()

    def _show(self) -> None:
        before, after = (p.before, p.after) if (p := self._proposal) else (self.waits, None)
        if before is not None and self.is_on:
            self.note.setText(" ".join([before.reason] if before.reason else before.notes))
            self.table.show_waits(before, after)
            self.chart.show_waits(before, after)
            self._mark()

    def _mark(self) -> None:
        waits = self._proposal.after if self._proposal else self.waits
        layer = transfer_layer(waits, self.table.transfers) if waits and waits.meetings else None
        self.state.show_layer("transfers", layer)

    def _reveal(self) -> None:
        self._mark()
        stations = self.state.document.timetable.network.station_by_id
        if self.waits is not None and (transfers := self.table.transfers):
            axis, stream = self.state.axis, transfers[0].arriving
            shown = axis is not None and stream.station in axis.index and len(transfers) > 1
            route = (stream.station,) if shown else (stream.neighbour, stream.station)
            if all(station in stations for station in route):
                self.state.reveal_stretch(route, self.waits.window_s)

    def _load(self) -> None:
        load = partial(load_journeys, network=self.state.document.timetable.network)
        load_side_table(self._shell, "demand", load, "journeys")

    def _synchronise(self) -> None:
        self.error.hide()
        with self.checking_input():
            settings, seconds = self.form.read(), self.form.time_limit_s()
            study = Study(
                title="Synchronise transfers",
                asked=f"Feeders that arrive {self.form.hours.text() or _hours(self.waits)}",
                nothing="No change",
                solve=partial(tasks.solve, settings),
                tell=_tell,
            )
            self._shell.proposer.study(study, seconds)


def _hours(waits: Waits | None) -> str:
    return "-".join(map(minute, waits.window_s)) if waits else "in the busiest hour"


def _tell(found: Synchronisation) -> Telling:
    before, after = found.before, found.after
    changes = {
        place: (round(figures.mean_s), round(after.by_place[place].mean_s))
        for place, figures in before.by_place.items()
    }
    rows = [Row("Mean wait, the worst change first", "s", heading=True)]
    for place, (was_s, now_s) in sorted(changes.items(), key=lambda item: item[1][0] - item[1][1]):
        badge = "▲" if now_s > was_s else "▼" if now_s < was_s else "="
        tone = "conflict" if now_s > was_s else "good"
        rows.append(Row(place, f"{was_s} → {now_s}", badge=badge, tone=tone))
    missed = (f"{each.overall.just_missed_percent:.0f}" for each in (before, after))
    return Telling(
        f"Waits {-found.gain_percent:+.1f} %".replace("-", "−"),
        f"Mean {before.overall.mean_s:.0f} → {after.overall.mean_s:.0f} s, just-misses "
        f"{' → '.join(missed)} %. It moves {counted(len(found.trains), 'train')}.",
        found.verdict,
        rows,
    )
