"""Pointing at trains and selecting one."""

from trainpath.engine.model import format_time
from trainpath.gui.diagram.picking import Hit, pick, turnround_at
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.diagram.traces import number_of
from trainpath.gui.wording import turnround_rows


class SelectTool(Tool):
    hint = "Click a train to select it. Drag to pan, scroll to zoom, F fits all."

    def __init__(self, state: DiagramState) -> None:
        self._state = state

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if link := turnround_at(frame, x, y):
            return Pointer(x=x, y=y, text="\n".join(turnround_rows(frame.scene.timetable, link)))
        hit = pick(frame.lines, frame.viewport, x, y)
        if hit is None:
            return None
        network, train = frame.scene.timetable.network, hit.train
        about = [number_of(train, hit.call), train.category]
        if train.day or hit.shift_s:
            about.append(
                "an earlier day's" if train.day < 0 or hit.shift_s < 0 else "a later day's"
            )
        if train.untouchable:
            about.append("untouchable")
        rows = (
            " · ".join(about),
            network.place_name(train.route[0], train.route[-1]),
            f"{network.place_name(train.route[hit.call])}: {_times(hit)}",
        )
        return Pointer(x=x, y=y, text="\n".join(rows), train=train.id)

    def click(self, frame: Frame, x: float, y: float) -> None:
        hit = pick(frame.lines, frame.viewport, x, y)
        self._state.select(hit.train.id if hit else None)


def _times(hit: Hit) -> str:
    call = hit.train.calls[hit.call]
    arrives, leaves = (format_time(t + hit.shift_s) for t in (call.arrival_s, call.departure_s))
    if hit.call == 0:
        return f"leaves {leaves}"
    if hit.call == len(hit.train.calls) - 1:
        return f"arrives {arrives}"
    if not call.stands:
        return f"passes {'about ' if call.estimated else ''}{leaves}"
    when = leaves if arrives == leaves else f"{arrives} to {leaves}"
    return f"{'stops' if call.stop else 'extra stop'} {when}"
