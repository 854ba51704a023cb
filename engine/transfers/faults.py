"""Naming the bound at fault."""

from collections.abc import Sequence

from trainpath.engine.model import format_duration, format_time
from trainpath.engine.transfers.model import Model, TrainChoice
from trainpath.engine.transfers.service_bounds import Regularity


def evident_fault(model: Model) -> str:
    """Name a bound that cannot be met even on its own; empty if there is none."""
    slacks_s = {(arc.pusher, arc.pushed): arc.slack_s for arc in model.arcs}

    def most_s(one: int, other: int) -> int:
        apart_s = int(model.latest_s[one] - model.earliest_s[other]) * (one != other)
        return min(apart_s, slacks_s.get((one, other), apart_s))

    for group in model.regular:
        longest_s = max(span_s - most_s(earlier, later) for earlier, later, span_s in group.spans)
        shortest_s = min(span_s + most_s(later, earlier) for earlier, later, span_s in group.spans)
        if longest_s - shortest_s > group.width_s:
            return irregular(group)
    for choice in model.choices:
        if choice.longest_s is not None and model.least_wait_s(choice) > choice.longest_s:
            least = format_duration(model.least_wait_s(choice))
            return f"{_too_long(model)} cannot be met: {_who(model, choice)} wait at least {least}."
    return ""


def irregular(group: Regularity) -> str:
    """Tell the user that some dwells or headways cannot be made regular."""
    spans_s = [span_s for *_, span_s in group.spans]
    return (
        f"The regularity of {group.width_s} s cannot be met for the {group.name}. They now range "
        f"from {format_duration(min(spans_s))} to {format_duration(max(spans_s))}, and the other "
        "bounds leave too little room."
    )


def overlong(model: Model, by_s: Sequence[int], proven: bool) -> str:
    """Tell the user that the longest wait is not kept, and who waits longest."""
    waits = (
        (model.wait_s(c, by_s) or 0, k) for k, c in enumerate(model.choices) if c.feeder.inside
    )
    wait_s, worst = max(waits)
    verdict = "cannot be met within the other bounds" if proven else "was not met in the time given"
    return (
        f"{_too_long(model)} {verdict}. In the best try, {_who(model, model.choices[worst])} "
        f"wait {format_duration(wait_s)}."
    )


def _too_long(model: Model) -> str:
    return f"The longest wait of {format_duration(model.settings.longest_wait_s or 0)}"


def _who(model: Model, choice: TrainChoice) -> str:
    transfer = model.demand.transfers[choice.feeder.transfer]
    when = format_time(choice.feeder.visit.time_s, seconds=False)
    return f"those who change at {transfer.place} at {when} ({transfer.feeders}, {transfer.onward})"
