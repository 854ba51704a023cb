"""What the registry knows of a file format."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.source import Source
from trainpath.engine.model import Timetable


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    extensions: tuple[str, ...]  # for file dialogs; reading goes by content
    recognises: Callable[[Source], bool]
    read: Callable[[Source, ReadOptions], Timetable]
    trains_by_date: Callable[[Source], dict[datetime.date, int]] | None = None
    writers: Mapping[str, Callable[[Timetable], bytes]] = field(default_factory=dict)
