"""The inferred facts of a proposal or a response as rows, each to be confirmed or denied."""

from collections.abc import Iterator
from functools import partial

from trainpath.engine.model import Train
from trainpath.engine.solving import Proposal
from trainpath.engine.solving.reliances import Reliance
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs.scrutiny import Scrutiny
from trainpath.gui.widgets.rows import Row, RowButton
from trainpath.gui.wording import counted, minute

HEADING = "Relies on inferred facts"


def summary(scrutiny: Scrutiny) -> str:
    """How many inferred facts the answer needs, and how many of them are doubtful."""
    if not (facts := scrutiny.facts):
        return ""
    thin = sum(fact.thin for fact in facts)
    return counted(len(facts), "inferred fact") + f", {thin} doubtful" * bool(thin)


def reliance_rows(scrutiny: Scrutiny, proposal: Proposal, state: DiagramState) -> Iterator[Row]:
    """List the inferred facts, each with its buttons to confirm and to deny."""
    if not (facts := scrutiny.facts):
        return
    yield Row(HEADING, str(len(facts)), heading=True)
    shown = facts[: scrutiny.listed]
    for number, fact in enumerate(shown, 1):
        yield Row(
            fact.claim,
            minute(fact.time_s),
            f"{fact.text} {fact.evidence}" + " That is thin evidence." * fact.thin,
            badge=str(number),
            tone="caution" if fact.thin else "muted",
            go=partial(_reveal, state, proposal, fact),
            commands=(
                RowButton("Confirm", partial(scrutiny.confirm, fact), "It is so. Search again."),
                RowButton("Deny", partial(scrutiny.deny, fact), f"{fact.denial} Search again."),
            ),
        )
    if scrutiny.all_shown or len(shown) < len(facts):
        text = "Show fewer" if scrutiny.all_shown else f"Show {len(facts) - len(shown)} more"
        yield Row("", commands=(RowButton(text, scrutiny.show_all),))


def _reveal(state: DiagramState, proposal: Proposal, fact: Reliance) -> None:
    moment = min(fact.moments, key=lambda each: each.time_s)
    trains: dict[str, Train] = proposal.base.train_by_id | {t.id: t for t in proposal.trains}
    state.reveal_run(trains[moment.train], slice(moment.call, moment.call + 1 + moment.running))
