"""How the flow's two proposals are told."""

from collections.abc import Iterator
from functools import partial

from trainpath.engine.analysis.flow.economy import Economy
from trainpath.engine.analysis.flow.intensive import Ordering, Sending
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.shell.proposing import Telling
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import counted, minute, money


def tell_economy(state: DiagramState, found: Economy) -> Telling:
    """Word a proposal to ease freight trains: the energy and money saved, train by train."""

    def rows() -> Iterator[Row]:
        yield Row("Saved by each train", found.base.prices.currency, heading=True)
        for saving, train in zip(found.savings, found.trains, strict=True):
            text = f"{saving.energy_kwh:,.0f} kWh"
            if saving.stops_removed > 0:
                text += f", {counted(saving.stops_removed, 'stop')} fewer"
            go = partial(state.reveal_run, train)
            yield Row(saving.name, f"{saving.money:,.2f}", text, go=go)

    saved = money(sum(saving.money for saving in found.savings), found.base)
    return Telling(
        f"Saves {saved}",
        f"{found.saved_kwh:,.0f} kWh, or {found.saved_percent:.1f} % of what the "
        f"{counted(found.considered, 'freight train')} would use",
        f"{len(found.savings)} eased, of {found.iterations} tried",
        list(rows()),
    )


def tell_ordering(state: DiagramState, found: Ordering) -> Telling:
    """Word a proposal to send waiting trains: their order, against first come, first served."""

    def row(place: int, sending: Sending) -> Row:
        if (train := sending.train) is None:
            return Row(sending.waiting.name, "stays", sending.reason, badge="–")
        text = f"{minute(train.departure_s)} to {minute(train.arrival_s)}"
        text += f", late in {100 * sending.late_risk:.0f} % of cases"
        go = partial(state.reveal_run, train)
        return Row(train.name, f"{sending.result:z,.0f}", text, str(place), "accent", go=go)

    currency, served = found.base.prices.currency, [s for s in found.first_come if s.train]
    return Telling(
        f"Earns {money(found.result, found.base)}",
        f"ΔB {money(found.gain, found.base)} over first come, first served",
        f"Expected over {found.iterations:,} samples, on {counted(found.paths, 'free path')}",
        [
            Row("Order of leaving", currency, heading=True),
            *(row(place, sending) for place, sending in enumerate(found.sendings, 1)),
            Row("First come, first served", f"{found.result - found.gain:z,.0f}", heading=True),
            *(Row(s.waiting.name, f"{s.result:z,.0f}") for s in served),
        ],
    )
