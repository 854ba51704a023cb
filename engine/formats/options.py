"""What the caller asks of a reader."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

from trainpath.engine.model.errors import require_range
from trainpath.engine.model.network import LONGEST_HEADWAY_S

MOST_LINE_TRACKS = 16

Progress = Callable[[str], None]


def _ignore(stage: str) -> None:
    """For callers that show no progress."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    date: datetime.date | None = None
    headway_s: int | None = None  # these two override every section
    line_tracks: int | None = None
    progress: Progress = _ignore  # may raise, to cancel

    def __post_init__(self) -> None:
        require_range("The headway", "the seconds", self.headway_s, 1, LONGEST_HEADWAY_S)
        require_range("The line tracks", "the number", self.line_tracks, 1, MOST_LINE_TRACKS)
