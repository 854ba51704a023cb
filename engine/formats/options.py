"""What the caller asks of a reader, and what a reader had to choose."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import InputError, fold
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.network import LONGEST_HEADWAY_S

MOST_LINE_TRACKS, MOST_STATION_TRACKS = 16, 500
SEPARATOR = ";"  # between the values of a choice of many

Progress = Callable[[str], None]
_T = TypeVar("_T")


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Something about a file that can be read in more than one way, such as which sheet."""

    key: str
    label: str
    kind: Literal["one", "many", "file"]
    values: Mapping[str, str] = field(default_factory=dict)  # each with its label
    chosen: tuple[str, ...] = ()


def _ignore(_: object) -> None:
    """For callers that do not listen."""


def reported(items: Collection[_T], progress: Progress, stage: str, every: int) -> Iterator[_T]:
    """Go through a long list, telling the stage every so often. A {} in it shows how far it is."""
    for done, item in enumerate(items):
        if done % every == 0:
            progress(stage.format(f"{done:,} of {len(items):,}"))
        yield item


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    date: datetime.date | None = None
    headway_s: int | None = None  # these two override every section
    line_tracks: int | None = None
    progress: Progress = _ignore  # may raise, to cancel
    choices: Mapping[str, str] = field(default_factory=dict)  # the caller's, by key
    offered: Callable[[Choice], None] = _ignore

    def __post_init__(self) -> None:
        require_range("The headway", "the seconds", self.headway_s, 1, LONGEST_HEADWAY_S)
        require_range("The line tracks", "the number", self.line_tracks, 1, MOST_LINE_TRACKS)

    def choose(self, key: str, label: str, values: Mapping[str, str], guess: str | None) -> str:
        """The caller's value, else the guess. With neither, the file is refused as ambiguous."""
        wanted = self.choices.get(key)
        chosen = guess if wanted is None else _match(wanted, values)
        picked = () if chosen is None else (chosen,)
        self.offered(Choice(key=key, label=label, kind="one", values=values, chosen=picked))
        if chosen is None:
            raise _unchosen(key, label, wanted, values)
        return chosen

    def choose_many(
        self, key: str, label: str, values: Mapping[str, str], guess: Collection[str]
    ) -> tuple[str, ...]:
        found = {value: value for value in guess}
        missed = None
        if (wanted := self.choices.get(key)) is not None:
            whole = _match(wanted, values)
            parts = (
                [wanted] if whole else [part for part in wanted.split(SEPARATOR) if part.strip()]
            )
            found = {part: value for part in parts if (value := _match(part, values)) is not None}
            missed = next((part for part in parts if part not in found), None)
        chosen = tuple(value for value in values if value in found.values())
        self.offered(Choice(key=key, label=label, kind="many", values=values, chosen=chosen))
        if missed is not None:
            raise _unchosen(key, label, missed, values)
        return chosen

    def choose_file(self, key: str, label: str) -> Path | None:
        """A second file that goes with this one."""
        name = self.choices.get(key)
        self.offered(Choice(key=key, label=label, kind="file", chosen=(name,) if name else ()))
        return Path(name) if name else None


def _match(wanted: str, values: Mapping[str, str]) -> str | None:
    if wanted in values:
        return wanted
    alike = (value for value, label in values.items() if fold(wanted) in (fold(value), fold(label)))
    return next(alike, None)


def _unchosen(key: str, label: str, wanted: str | None, values: Mapping[str, str]) -> InputError:
    cause = "it cannot be told from the file" if wanted is None else f"there is no {quoted(wanted)}"
    return InputError(f"{label}: {cause}. Set '{key}' to one of: {some_of(values)}.")
