"""The options of every command that reads a timetable, declared once."""

import datetime
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Annotated, Any

import typer

from trainpath.cli.common import flag, status
from trainpath.engine import InputError, Timetable, load
from trainpath.engine.formats import Choice
from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model.clock import parse_date


@dataclass(frozen=True)
class Reading:
    date: Annotated[
        str | None,
        typer.Option("--date", metavar="YYYY-MM-DD", help="The day to read from a feed."),
    ] = None
    headway: Annotated[
        int | None,
        typer.Option("--headway", metavar="SECONDS", help="Set every section's headway."),
    ] = None
    line_tracks: Annotated[
        int | None, typer.Option("--line-tracks", metavar="N", help="Set every section's tracks.")
    ] = None
    choices: Annotated[
        list[str] | None,
        typer.Option("--read", metavar="KEY=VALUE", help="How to read it; `info` lists the keys."),
    ] = None

    def keywords(self) -> dict[str, Any]:
        return {
            "date": _date(self.date),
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
        with status("Reading") as show:
            return load(file, **self.keywords(), progress=show, offered=offered, mapped=mapped)


AS_IT_IS = Reading()


def spelt_out(command: Callable[..., None]) -> Callable[..., None]:
    """The command with its parameter `reading` as four options, since typer has no groups."""
    own = inspect.signature(command)
    if "reading" not in own.parameters:
        return command
    options = inspect.signature(Reading).parameters

    @wraps(command)
    def run(**given: Any) -> None:
        reading = Reading(**{name: given.pop(name) for name in options})
        command(reading=reading, **given)

    parameters = [
        each
        for name, parameter in own.parameters.items()
        for each in (options.values() if name == "reading" else [parameter])
    ]
    vars(run)["__signature__"] = own.replace(parameters=parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _date(text: str | None) -> datetime.date | None:
    with flag("--date"):
        return None if text is None else parse_date(text)


def _choices(texts: list[str]) -> dict[str, str]:
    choices = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--read: write '{text}' as KEY=VALUE, such as sheet=Weekdays.")
        choices[key.strip()] = value.strip()
    return choices
