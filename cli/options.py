"""Declaring options, alone and in groups, and those that many commands share."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from trainpath.engine.model import parse_window
from trainpath.engine.model.errors import faults_at


def option(name: str, metavar: str, help_text: str) -> Any:
    """Declare a flag that takes a value. Spaces part several names for it."""
    return typer.Option(*name.split(), metavar=metavar, help=help_text)


def switch(name: str, help_text: str) -> Any:
    """Declare a flag that takes no value."""
    return typer.Option(name, help=help_text)


def argument(metavar: str, help_text: str) -> Any:
    """Declare a value that is known by its place."""
    return typer.Argument(metavar=metavar, help=help_text)


File = Annotated[str, argument("FILE", "A timetable, or sample:NAME.")]
Out = Annotated[Path, argument("OUT", "The extension chooses the format.")]
Json = Annotated[bool, switch("--json", "Print one JSON object and nothing else.")]
Seed = Annotated[int, option("--seed", "N", "Fixes the search's random choices.")]
Visit = Annotated[int, option("--visit", "N", "Which visit, if it is there twice.")]
Runs = Annotated[int, option("--runs", "N", "How many random days.")]
LateShare = Annotated[float, option("--late-share", "0..1", "The share of trains that enter late.")]
EntryScale = Annotated[
    float, option("--entry-scale", "SECONDS", "The Weibull scale of their delay.")
]
Workers = Annotated[
    int | None, option("--workers", "N", "How many processes; by default, one for each core.")
]
Scheduler = Annotated[
    str | None, option("--scheduler", "ADDRESS", "Run on the Dask cluster of this scheduler.")
]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a dataclass as a group of options, a field each, which typer cannot."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in members[name]})
        command(**given)

    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, parameter in own.items()
        for each in (members[name].values() if name in groups else [parameter])
    ]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def span_of(name: str, text: str | None) -> tuple[int, int] | None:
    """Read the HH:MM-HH:MM of a flag that may be left out, in seconds."""
    with faults_at(name):
        return None if text is None else parse_window(text)
