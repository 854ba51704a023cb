"""A path's crossings, and the trains that it runs close to, as rows."""

from collections.abc import Iterator, Sequence
from functools import partial

from trainpath.engine.model import format_duration
from trainpath.engine.solving import Buffer, Proposal
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.rows import Row
from trainpath.gui.wording import counted, minute, signed

HEADING = "Crossings and close trains"
_VERBS = {"crossing": "Crosses", "behind": "Behind", "ahead": "Ahead of"}


def summary(buffers: Sequence[Buffer]) -> str:
    """How many buffers are thin, or else how many crossings there are."""
    if thin := sum(buffer.thin for buffer in buffers):
        return counted(thin, "thin buffer")
    crossings = sum(buffer.kind == "crossing" for buffer in buffers)
    return counted(crossings, "crossing") if crossings else ""


def buffer_rows(
    buffers: Sequence[Buffer], proposal: Proposal, state: DiagramState
) -> Iterator[Row]:
    """List each crossing and each close train, with the time to spare."""
    if not buffers:
        return
    timetable = proposal.base
    yield Row(HEADING, "to spare", heading=True)
    for buffer in buffers:
        name = timetable.train(buffer.other_train).name
        gap, least = map(format_duration, (buffer.gap_s, buffer.gap_s - buffer.buffer_s))
        text = f"{minute(buffer.time_s)}, {gap} apart; the least allowed is {least}."
        if buffer.thin:
            text += f" Thin: {format_duration(timetable.prices.buffer_s)} more than that is wanted."
        yield Row(
            f"{_VERBS[buffer.kind]} {name} at {buffer.place}",
            signed(buffer.buffer_s),
            text,
            badge="!" if buffer.thin else "✓",
            tone="caution" if buffer.thin else "good",
            go=partial(state.reveal_run, proposal.train, slice(buffer.call, buffer.call + 1)),
        )
