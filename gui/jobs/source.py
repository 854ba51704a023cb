"""What a worker is told to open."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path


@dataclass(frozen=True)
class Source:
    """What to open, and how to read it."""

    name: str  # a path, sample:NAME, or what to call the pasted text
    date: datetime.date | None = None
    headway_s: int | None = None
    line_tracks: int | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    pasted: str | None = None

    @property
    def is_sample(self) -> bool:
        return self.name.startswith("sample:")

    @property
    def is_file(self) -> bool:
        return not self.is_sample and self.pasted is None

    @property
    def title(self) -> str:
        return Path(self.name).absolute().name

    @property
    def answered(self) -> bool:
        """Whether the caller has said how to read it, so that no dialog need ask."""
        return self.date is not None or bool(self.choices)

    def absolute(self) -> "Source":
        return replace(self, name=str(Path(self.name).absolute()))
