"""A search as it runs, and its proposal: the same page whatever the question."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy

from trainpath.engine.model import Request
from trainpath.engine.solving.proposal import Proposal, drive_of
from trainpath.gui.diagram.derived import same_objects
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning.panels import buffers, findings
from trainpath.gui.features.planning.panels.alternatives import AlternativeList
from trainpath.gui.features.planning.panels.cost_curve import CostCurve
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import Several
from trainpath.gui.features.planning.search import Search
from trainpath.gui.shell import reliance_rows
from trainpath.gui.shell.proposing import Study
from trainpath.gui.widgets.basics import button, label, link, padded, row, show_text
from trainpath.gui.widgets.page import AnswerPage
from trainpath.gui.widgets.rows import RowList
from trainpath.gui.widgets.speed_curves import SpeedCurves
from trainpath.gui.widgets.speed_plot import SpeedPlot
from trainpath.gui.wording import clock, counted

# On a lower page the speed plot would leave the lists room for one fact at a time.
_ROOM_FOR_SPEEDS_PX = 740


class ProposalPage(AnswerPage):
    advice_wanted = Signal()
    change_wanted = Signal()

    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__("", RowList(state))
        self._state, self._planner = state, planner
        self._listed: tuple[object, ...] = (None,)
        self._plotted: Proposal | None = None
        self._with_speeds = True
        self._speeds_wanted: bool | None = None  # until the user says, the room decides
        self.asked, self.status = label(role="muted"), label(role="muted")
        self.figure, self.times = label(role="figure", wrap=False), label()
        self.problem, self.pins = label(role="error"), label()
        self.unpin_button = link("Unpin", planner.unpin)
        self._pin_row = row(self.pins, self.unpin_button)
        self.curve, self.speeds = CostCurve(), SpeedPlot(state)
        self.speeds.setFixedHeight(116)
        self.advice_button = link("Driver's advice", self.advice_wanted.emit)
        self.advice_button.setToolTip("Where to coast")
        self.speeds_button = link("", self._toggle_speeds)
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.alternatives = AlternativeList(state, planner)
        self.facts_button = link("", lambda: self.go_to(reliance_rows.HEADING))
        self.buffers_button = link("", lambda: self.go_to(buffers.HEADING))
        self._link_row = row(self.facts_button, self.buffers_button, stretch=True)
        self.cancel_button = button("Cancel", planner.stop)
        self.discard_button = button("Discard", planner.discard)
        self.again_button = button("Search again", planner.again, primary=True)
        self.nearest_button = button("", planner.take_nearest, primary=True)
        self.legal_button = button("Find a legal path from here", planner.again)
        self.apply_button = button("Apply", planner.apply, primary=True)
        self._headline = row(self.figure, self.curve)
        self.change_button = link("Change", self.change_wanted.emit)
        self.change_button.setAccessibleName("Change the request")
        self.asked.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.change_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        top = (
            row(self.asked, self.change_button),
            self._pin_row,
            self._headline,
            self.times,
            self.problem,
        )
        head = padded(
            *top, self.nearest_button, self.legal_button, self._bar, self.status, self._link_row
        )
        links = row(self.speeds_button, self.advice_button, stretch=True)
        self._speed_row = padded(links, self.speeds)
        buttons = self.cancel_button, self.discard_button, self.again_button, self.apply_button
        self.lay_out(head, self.alternatives, self._speed_row, foot=padded(row(*buttons)))
        self.closed.connect(planner.discard)
        planner.changed.connect(self.refresh)
        # While another path is in hand, this one is what Esc goes back to.
        state.changed.connect(lambda: self.setEnabled(state.draft is None))

    def show_speeds(self, shown: bool) -> None:
        """Beside the larger plot of the driver's advice, this one would only take up room."""
        self._with_speeds = shown
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fold_speeds()

    def _toggle_speeds(self) -> None:
        self._speeds_wanted = self.speeds.isHidden()
        self._fold_speeds()

    def _fold_speeds(self) -> None:
        wanted = self._speeds_wanted
        shown = self.height() >= _ROOM_FOR_SPEEDS_PX if wanted is None else wanted
        self.speeds.setVisible(shown)
        self.speeds_button.setText(f"{'▾' if shown else '▸'} Speed plot")

    def refresh(self) -> None:
        planner, search = self._planner, self._planner.search
        if search is None:
            return
        shown, found, stale = search.shown, search.found, planner.stale
        several = isinstance(search.question, Several | Study)
        self.title.setText(findings.title(search))
        for widget, text in (
            (self.asked, findings.asked(search)),
            (self.pins, findings.pins(search)),
            (self.figure, findings.figure(search)),
            (self.times, findings.times(search, shown) if shown else ""),
            (self.problem, _problem(search, stale)),
            (self.status, findings.status(search, planner.waiting)),
            (self.facts_button, reliance_rows.summary(planner.scrutiny)),
            (self.buffers_button, buffers.summary(planner.scrutiny.buffers)),
            (self.nearest_button, "" if stale else _nearest(search)),
        ):
            show_text(widget, text)
        if shown and found and not several:
            self.curve.show_curve(search.curve, search.seconds, self._state.theme)
            if shown is not self._listed[0] or found is not self._plotted:
                self._plotted, beside = found, None if shown is found else _curves(search, found)
                self.speeds.show_run(_curves(search, shown), beside)
        self.alternatives.show_search(search)
        for part, visible in (
            (self.change_button, isinstance(search.question, Request)),
            (self._pin_row, self.pins.text()),
            (self._link_row, self.facts_button.text() or self.buffers_button.text()),
            (self._headline, self.figure.text()),
            (self.curve, not several and len({round(cost) for _, cost in search.curve}) > 1),
            (self._bar, search.running and (several or not found)),
            (self.alternatives, search.alternatives and not stale),
            (self._speed_row, found and not several and self._with_speeds),
            (self.legal_button, search.conflicts and not stale),
            (self.cancel_button, search.running),
            (self.discard_button, not search.running),
            (self.again_button, not search.running and stale),
            (self.apply_button, planner.can_apply),
        ):
            part.setVisible(bool(visible))
        self.discard_button.setText("Discard" if found else "Back")
        self.cancel_button.setText("Stop" if found else "Cancel")
        self.apply_button.setText("Apply anyway" if search.conflicts else "Apply")
        scrutiny = planner.scrutiny
        sources = shown, search.batch, scrutiny.facts, scrutiny.all_shown, scrutiny.buffers
        if not same_objects(sources, self._listed):
            same, self._listed = shown is self._listed[0], sources
            rows = list(findings.detail_rows(search, scrutiny, self._state))
            self.details.show_rows(rows, in_place=same)


def _curves(search: Search, proposal: Proposal) -> SpeedCurves:
    return SpeedCurves(search.base, proposal.train, drive_of(proposal))


def _problem(search: Search, stale: bool) -> str:
    if stale:
        return "The timetable has changed since this search, so it cannot be applied."
    if search.conflicts:
        return f"As it lies, it has {counted(len(search.conflicts), 'conflict')}."
    return search.best.reason if search.best and not search.found else ""


def _nearest(search: Search) -> str:
    leaves_s = search.blockage.nearest_departure_s if search.blockage and search.request else None
    return "" if leaves_s is None else f"Leave at {clock(leaves_s)} instead"
