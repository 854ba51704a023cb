"""A search as it runs, and its proposal: the same page for a new path and for a delay."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from PySide6.QtWidgets import QProgressBar

from trainpath.engine.cost import AffectedTrain, Cost
from trainpath.engine.model import Request, format_duration, format_time
from trainpath.engine.solving import Proposal, Situation
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.cost_curve import CostCurve
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.request_form import clock
from trainpath.gui.panels.rows import Row, RowList
from trainpath.gui.panels.widgets import button, label, padded, row
from trainpath.gui.planner import Planner, Search


class ProposalPage(Page):
    def __init__(self, state: DiagramState, planner: Planner) -> None:
        super().__init__("")
        self._state, self._planner = state, planner
        self._listed: Proposal | None = None
        self.asked, self.status = label(role="muted"), label(role="muted")
        self.figure, self.times = label(role="figure"), label()
        self.problem = label(role="error")
        self.curve = CostCurve()
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.details = RowList(state)
        self.cancel_button = button("Cancel", planner.stop)
        self.discard_button = button("Discard", planner.discard)
        self.again_button = button("Search again", planner.again, primary=True)
        self.apply_button = button("Apply", planner.apply, primary=True)
        top = self.asked, self.figure, self.times, self.problem, self.curve, self._bar, self.status
        self.body.addWidget(padded(*top))
        self.body.addWidget(self.details, 1)
        buttons = self.cancel_button, self.discard_button, self.again_button, self.apply_button
        self.body.addWidget(padded(row(*buttons)))
        self.closed.connect(planner.discard)
        planner.changed.connect(self.refresh)

    def refresh(self) -> None:
        planner, search = self._planner, self._planner.search
        if search is None:
            return
        found = search.found
        self.title.setText(_title(search))
        self.asked.setText(_asked(search))
        self.status.setText(_status(search, planner.waiting))
        problem = search.best.reason if search.best and not found else ""
        if planner.stale:
            problem = "The timetable has changed since this search, so it cannot be applied."
        self.problem.setText(problem)
        if found and found.cost:
            self.figure.setText(f"{found.cost.total:,.0f} {found.base.prices.currency}")
            self.times.setText(_times(search, found))
            self.curve.show_curve(search.curve, search.seconds, self._state.theme)
        elif not search.running:
            self.figure.setText("No path")
        for widget, shown in (
            (self.figure, found or not search.running),
            (self.times, found),
            (self.problem, problem),
            (self.curve, found),
            (self._bar, search.running and not found),
            (self.cancel_button, search.running),
            (self.discard_button, not search.running),
            (self.again_button, not search.running and planner.stale),
            (self.apply_button, planner.can_apply),
        ):
            widget.setVisible(bool(shown))
        self.discard_button.setText("Discard" if found else "Back")
        if found is not self._listed:
            self._listed = found
            self.details.show_rows(list(self._rows(found)) if found else [])

    def _rows(self, proposal: Proposal) -> Iterator[Row]:
        if (cost := proposal.cost) is None:
            return
        yield from _cost_rows(cost, proposal.base.prices.currency)
        yield Row("Trains affected", str(len(cost.affected) or "none"), heading=True)
        trains = {train.id: train for train in proposal.trains}
        for affected in cost.affected:
            go = partial(self._state.reveal_run, trains[affected.train])
            yield Row(affected.name, f"{affected.cost:,.2f}", _effect(affected), go=go)
        yield Row("Section by section", heading=True)
        # Neighbouring sections of which there is the same to say share a row.
        for (situation, text), alike in groupby(proposal.steps, lambda s: (s.situation, s.text)):
            steps = list(alike)
            calls = slice(steps[0].call, steps[-1].call + 2)
            route = proposal.train.route[calls]
            several = len(route) > 2
            yield Row(
                proposal.base.network.place_name(route[0], route[-1])
                if several
                else steps[0].place,
                text=f"{len(route) - 1} sections. {text}" if several else text,
                badge=situation.value,
                tone="muted" if situation is Situation.FREE else "accent",
                go=partial(self._state.reveal_run, proposal.train, calls),
            )


def _title(search: Search) -> str:
    if isinstance(search.question, Request):
        return f"{search.draft.name} · {search.draft.category}"
    return f"{search.draft.name} · {format_duration(search.question.delay_s)} late"


def _asked(search: Search) -> str:
    question, route, network = search.question, search.draft.route, search.base.network
    if not isinstance(question, Request):
        return f"Held at {network.place_name(route[question.call])}"
    hours = f"{clock(question.earliest_s)} to {clock(question.latest_s)}"
    wanted = "" if question.wanted_s is None else f", wanted {clock(question.wanted_s)}"
    return f"{network.place_name(route[0], route[-1])}\n{question.timed.title()} {hours}{wanted}"


def _times(search: Search, proposal: Proposal) -> str:
    train, question = proposal.train, search.question
    leaves_s = train.calls[0 if isinstance(question, Request) else question.call].departure_s
    leaves, arrives = (format_time(t, seconds=False) for t in (leaves_s, train.arrival_s))
    if isinstance(question, Request):
        ending = format_duration(60 * (train.arrival_s // 60 - leaves_s // 60))
    else:
        late_s = train.arrival_s - train.calls[-1].due_arrival_s
        ending = f"{format_duration(late_s)} late" if late_s > 0 else "on time"
    return f"Leaves {leaves}, arrives {arrives} ({ending})"


def _status(search: Search, waiting: bool) -> str:
    if waiting:
        return "Getting the search ready. The very first time, this can take a minute."
    if search.running or search.best is None:
        return "Looking for a cheaper path…" if search.found else "Searching…"
    if not search.found:
        return ""
    verdict = "Cheapest possible" if search.best.status == "optimal" else "Best"
    if search.cut_short:
        verdict = "Stopped: best"
    return f"{verdict} of {search.best.iterations:,} tried ({search.best.method})"


def _cost_rows(cost: Cost, currency: str) -> Iterator[Row]:
    yield Row("Cost", currency, heading=True)
    for title, amount in (
        ("Energy for running", cost.own.running),
        ("Energy for starts", cost.own.starts),
        ("Stock and crew", cost.own.time),
        ("Late or off the wanted time", cost.own.lateness),
        ("Other trains", cost.others),
    ):
        yield Row(title, f"{amount:z,.2f}")


def _effect(train: AffectedTrain) -> str:
    late_s, stops = train.arrival_delay_s, train.extra_stops
    parts = [f"Held up to {format_duration(train.longest_delay_s)}"]
    if stops > 0:
        parts.append(f"{stops} extra stop{'s' * (stops > 1)}")
    parts.append(f"arrives {format_duration(late_s)} later" if late_s > 0 else "arrives as before")
    return ", ".join(parts)
