"""What of a timetable goes on paper. It is plain data, so that a worker can be sent it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from trainpath.engine.model import Corridor, Link
from trainpath.gui.jobs.scenarios import Packed

if TYPE_CHECKING:
    from trainpath.gui.diagram.scene import Look


@dataclass(frozen=True, kw_only=True)
class Subject:
    corridor: Corridor | None = None  # None: the timetable's first
    window_s: tuple[int, int] | None = None  # None: all the hours in which trains run
    stations: tuple[int, int] | None = None  # the first and last, by index along the corridor
    highlight: str | None = None  # a train's id or name
    look: "Look | None" = None
    title: str = ""  # empty: the timetable's name
    remark: str = ""  # such as that the trains are a forecast's
    broken: tuple[Link, ...] = ()
    now_s: int | None = None  # as a forecast takes it, if the timetable sets none
    compared: Packed | None = None
