"""What all commands share: naming a file or a train, showing progress, and printing the answer."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

from trainpath.engine import InputError, Network, Timetable, find_station, find_train
from trainpath.engine.model.errors import require_range

File = Annotated[str, typer.Argument(metavar="FILE", help="A timetable, or sample:NAME.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


@contextmanager
def status(text: str) -> Iterator[Callable[[str], None]]:
    """A line of progress on the terminal that goes away again. Pipes get none."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    with console.status(Text(text)) as line:
        yield lambda stage: line.update(Text(stage))


@contextmanager
def flag(name: str) -> Iterator[None]:
    """Put the flag's name before any complaint about its value."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def answer(as_json: bool, data: dict[str, Any], lines: list[str], *, yes: bool = True) -> None:
    print(json.dumps(data, indent=2) if as_json else "\n".join(lines))
    if not yes:
        raise typer.Exit(1)


def find_call(timetable: Timetable, name: str, at: str, visit: int) -> tuple[str, int]:
    """A train's id, and its call at a station."""
    train = find_train(timetable, name)
    # Among the train's own stations first, where fewer share a name or a prefix.
    on_route = tuple(map(timetable.network.station, dict.fromkeys(train.route)))
    try:
        station = find_station(Network(stations=on_route), at)
    except InputError:
        station = find_station(timetable.network, at)
    visits = [k for k, here in enumerate(train.route) if here == station.id]
    if not visits:
        ends = timetable.network.place_name(train.route[0], train.route[-1])
        raise InputError(f"Train {train.name} ({ends}) does not run through {station.name}.")
    require_range("--visit", f"the visit to {station.name}", visit, 1, len(visits))
    return train.id, visits[visit - 1]
