"""The options of every command that reads a timetable."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from trainpath.cli.options import option
from trainpath.cli.progress import status
from trainpath.engine import InputError, Timetable, load
from trainpath.engine.formats import Choice
from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model.clock import parse_date
from trainpath.engine.model.errors import faults_at


@dataclass(frozen=True)
class FileReading:
    """Which day of a file to read, and what to set in place of what is inferred."""

    date: Annotated[str | None, option("--date", "YYYY-MM-DD", "The day to read from a feed.")] = (
        None
    )
    headway: Annotated[
        int | None, option("--headway", "SECONDS", "Set every section's headway.")
    ] = None
    line_tracks: Annotated[
        int | None, option("--line-tracks", "N", "Set every section's tracks.")
    ] = None
    choices: Annotated[
        list[str] | None, option("--read", "KEY=VALUE", "How to read it; `info` lists the keys.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """The same as arguments of `load`."""
        with faults_at("--date"):
            date = None if self.date is None else parse_date(self.date)
        return {
            "date": date,
            "headway_s": self.headway,
            "line_tracks": self.line_tracks,
            "choices": _choices(self.choices or []),
        }

    def read(
        self,
        file: str,
        offered: Callable[[Choice], None] | None = None,
        mapped: Callable[[MapReport], None] | None = None,
    ) -> Timetable:
        """Load the timetable, showing progress."""
        with status("Reading") as show:
            return load(file, **self.keywords(), progress=show, offered=offered, mapped=mapped)


def _choices(texts: list[str]) -> dict[str, str]:
    choices = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--read: write '{text}' as KEY=VALUE, such as sheet=Weekdays.")
        choices[key.strip()] = value.strip()
    return choices
