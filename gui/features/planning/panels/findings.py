"""What there is to say about a search and its proposal, in words and rows."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from trainpath.engine.cost import AffectedTrain, Cost
from trainpath.engine.insertion import Batch
from trainpath.engine.model import Request, format_duration
from trainpath.engine.solving import Proposal, Situation
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning.panels.buffers import buffer_rows
from trainpath.gui.features.planning.questions import Repath, Several
from trainpath.gui.features.planning.search import Search
from trainpath.gui.jobs.scrutiny import Scrutiny
from trainpath.gui.shell.proposing import Study
from trainpath.gui.shell.reliance_rows import reliance_rows
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import (
    GETTING_READY,
    clock,
    cost_parts,
    counted,
    journey,
    minute,
    money,
    run_times,
)


def title(search: Search) -> str:
    """The heading of a search's page."""
    match question := search.question:
        case Request():
            model = search.base.train_by_id.get(question.like)
            kind = f"like {model.name}" if model else search.draft.category
            return f"{search.draft.name} · {kind}"
        case Repath():
            return f"{search.draft.name} · a better path"
        case Several():
            return counted(len(question.requests), "request")
        case Study():
            return question.title


def asked(search: Search) -> str:
    """The question in brief: its ends, its load and its hours."""
    if isinstance(search.question, Study):
        return search.question.asked
    route, network = search.draft.route, search.base.network
    ends = network.place_name(route[0], route[-1])
    match question := search.question:
        case Request():
            hours = f"{clock(question.earliest_s)} to {clock(question.latest_s)}"
            wanted = "" if question.wanted_s is None else f", wanted {clock(question.wanted_s)}"
            mass_t = search.base.stock_of(search.draft).mass_t
            return f"{ends} · {mass_t:,.0f}\u00a0t\n{question.timed.title()} {hours}{wanted}"
        case Repath():
            now = search.draft
            return f"{ends}\nNow {minute(now.departure_s)} to {minute(now.arrival_s)}"
        case Several():
            return ""


def pins(search: Search) -> str:
    """Where and when the path is pinned; empty if it is free."""
    if search.request is None or not search.request.pins:
        return ""
    route, network = search.draft.route, search.base.network
    places = (f"{network.place_name(route[p.call])} {clock(p.time_s)}" for p in search.request.pins)
    return f"◆ {', '.join(places)}"


def figure(search: Search) -> str:
    """The headline: the cost or the saving, or that there is no path."""
    shown, repath = search.shown, isinstance(search.question, Repath)
    if shown is None or shown.cost is None:
        if search.running:
            return ""
        if search.study:
            return search.study.nothing
        return "No better path" if repath and not search.blockage else "No path"
    if search.telling:
        return search.telling.figure
    if repath and shown.cost.total < 0:
        return f"Saves {money(-shown.cost.total, search.base)}"
    return "+" * repath + money(shown.cost.total, search.base)


def times(search: Search, proposal: Proposal) -> str:
    """The line under the headline: when the path runs, or what was granted."""
    if search.telling:
        return search.telling.summary
    if isinstance(question := search.question, Several):
        granted = sum(train.id not in search.base.train_by_id for train in proposal.trains)
        return f"Paths for {granted} of {len(question.requests)}"
    return run_times(proposal.train)


def status(search: Search, waiting: bool) -> str:
    """How far the search has got, or how good its answer is known to be."""
    if waiting:
        return GETTING_READY
    if search.running or search.best is None:
        if isinstance(search.question, Several):
            return f"Trying them in different orders… {search.seconds:.0f} s"
        if search.telling:
            return f"Going on… {search.telling.status}"
        return "Looking for a cheaper path…" if search.found else "Searching…"
    best, shown = search.best, search.shown
    if shown is None or shown.cost is None:
        return ""
    if search.telling:
        return "Stopped: " * search.cut_short + search.telling.status
    if search.by_hand:
        return "Laid by hand"
    verdict = "Stopped: best" if search.cut_short else "Best"
    if search.batch is not None:
        return f"{verdict} of {counted(search.batch.orders_tried, 'order')} tried"
    if (search.chosen if search.peeked is None else search.peeked) and best.cost is not None:
        more = round(shown.cost.total) - round(best.cost.total)
        return f"{money(more, search.base)} more than the cheapest"
    if best.status == "optimal":
        fixed = best.method == "exact"
        return "Cheapest with no other train moved" if fixed else "Cheapest possible"
    return f"{verdict} of {best.iterations:,} tried ({best.method})"


def alternative_rows(search: Search) -> Iterator[Row]:
    """List the alternatives, each with its times, its cost and its merits."""
    for number, alternative in enumerate(search.alternatives, 1):
        train, cost = alternative.proposal.train, alternative.proposal.cost
        merits = ", ".join(alternative.merits).replace("the wanted", "wanted")
        yield Row(
            f"{minute(train.departure_s)} – {minute(train.arrival_s)}  ·  {journey(train)}",
            f"{cost.total:,.0f}" if cost else "",
            merits.capitalize(),
            badge=str(number),
            tone="accent",
        )


def detail_rows(search: Search, scrutiny: Scrutiny, state: DiagramState) -> Iterator[Row]:
    """Explain a proposal: whom it holds up, what it relies on, its cost and its sections."""
    if search.batch is not None:
        yield from _outcome_rows(search, search.batch, state)
    if search.conflicts:
        yield Row("Conflicts", str(len(search.conflicts)), heading=True)
    for conflict in search.conflicts:
        when = minute(conflict.time_s)
        yield Row(conflict.place, when, conflict.text, badge="!", tone="conflict")
    if (proposal := search.shown) is None or (cost := proposal.cost) is None:
        return
    if search.telling:
        yield from search.telling.rows
        return
    affected = list(_affected_rows(proposal, cost, state))
    # Whom it holds up is the first thing that a planner must know.
    yield from affected if cost.affected else ()
    yield from reliance_rows(scrutiny, proposal, state)
    yield from buffer_rows(scrutiny.buffers, proposal, state)
    heading = "Change in cost" if isinstance(search.question, Repath) else "Cost"
    yield Row(heading, proposal.base.prices.currency, heading=True)
    yield from (Row(*part) for part in cost_parts(cost, all_parts=False))
    yield from () if cost.affected else affected
    yield from _step_rows(proposal, state)


def _outcome_rows(search: Search, batch: Batch, state: DiagramState) -> Iterator[Row]:
    yield Row("Who got which path", search.base.prices.currency, heading=True)
    for number, outcome in enumerate(batch.outcomes, 1):
        name, train = f"{number}. {outcome.request.name}", outcome.train
        if train is None:
            yield Row(name, "no path", outcome.reason, badge="!", tone="conflict")
        else:
            ends = search.base.network.place_name(train.route[0], train.route[-1])
            text = f"{ends}\n{minute(train.departure_s)} to {minute(train.arrival_s)}"
            text += f", laid {outcome.turn + 1} of {len(batch.outcomes)}"
            go = partial(state.reveal_run, train)
            yield Row(name, f"{outcome.cost:,.0f}", text, badge="✓", tone="good", go=go)


def _affected_rows(proposal: Proposal, cost: Cost, state: DiagramState) -> Iterator[Row]:
    yield Row("Trains affected", str(len(cost.affected) or "none"), heading=True)
    trains = {train.id: train for train in proposal.trains}
    for affected in cost.affected:
        go = partial(state.reveal_run, trains[affected.train])
        amount = f"{affected.cost:,.2f} {proposal.base.prices.currency}"
        yield Row(affected.name, amount, _effect(affected), go=go)


def _step_rows(proposal: Proposal, state: DiagramState) -> Iterator[Row]:
    if proposal.steps:
        yield Row("Section by section", heading=True)
    # Neighbouring sections of which there is the same to say share a row.
    for (situation, text), alike in groupby(proposal.steps, lambda s: (s.situation, s.text)):
        steps = list(alike)
        calls = slice(steps[0].call, steps[-1].call + 2)
        route = proposal.train.route[calls]
        several = len(route) > 2
        yield Row(
            proposal.base.network.place_name(route[0], route[-1]) if several else steps[0].place,
            text=f"{len(route) - 1} sections. {text}" if several else text,
            badge=situation.value,
            tone="muted" if situation is Situation.FREE else "accent",
            go=partial(state.reveal_run, proposal.train, calls),
        )


def _effect(train: AffectedTrain) -> str:
    late_s, stops = train.arrival_delay_s, train.extra_stops
    parts = [f"Held up to {format_duration(train.longest_delay_s)}"]
    if stops > 0:
        parts.append(counted(stops, "extra stop"))
    parts.append(f"arrives {format_duration(late_s)} later" if late_s > 0 else "arrives as before")
    return ", ".join(parts)
