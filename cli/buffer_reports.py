"""A path's crossings and the trains that it runs close to, as data and as lines."""

from typing import Any

from trainpath.engine import Proposal, format_time
from trainpath.engine.model import format_duration


def buffer_data(result: Proposal) -> list[dict[str, Any]]:
    """List for --json the time that a path has to spare to each train near it."""
    return [
        {
            "kind": buffer.kind,
            "train": result.base.train(buffer.other_train).name,
            "place": buffer.place,
            "time": format_time(buffer.time_s),
            "gap_s": buffer.gap_s,
            "buffer_s": buffer.buffer_s,
            "thin": buffer.thin,
            "text": buffer.text,
        }
        for buffer in result.buffers
    ]


def buffer_lines(result: Proposal) -> list[str]:
    """List the same for people, with the thin buffers marked."""
    if not (buffers := result.buffers):
        return []
    wanted = format_duration(result.base.prices.buffer_s)
    key = f" (! has under {wanted} to spare)" * any(buffer.thin for buffer in buffers)
    rows = (f"  {'!' if b.thin else ' '} {format_time(b.time_s)}  {b.text}" for b in buffers)
    return ["", f"Crossings and close trains{key}:", *rows]
