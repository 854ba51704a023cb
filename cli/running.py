"""The options of every search, and running one with progress, Ctrl+C and an output file."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from trainpath import engine
from trainpath.cli.common import answer, status
from trainpath.cli.reports import Report
from trainpath.engine import Options, Proposal, Timetable
from trainpath.engine.formats import require_writable
from trainpath.engine.insertion import METHODS

Result = TypeVar("Result")


def option(name: str, metavar: str, help_text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help_text)


NoYield = Annotated[bool, typer.Option("--no-yield", help="Leave every other train as it is.")]
Untouchable = Annotated[
    list[str] | None, option("--untouchable", "TRAIN", "A train that may not be moved; repeatable.")
]
Method = Annotated[str, option("--method", "|".join(METHODS), "How to search.")]
Seed = Annotated[int, option("--seed", "N", "Fixes the search's random choices.")]
TimeLimit = Annotated[float, option("--time-limit", "S", "The longest to search, in seconds.")]
Iterations = Annotated[int | None, option("--iterations", "N", "The most candidates to try.")]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="OUT", help="Save the new timetable here.")
]


def options_for(
    timetable: Timetable,
    no_yield: bool,
    untouchable: list[str] | None,
    method: str,
    seed: int,
    time_limit_s: float,
    iterations: int | None,
) -> Options:
    return Options(
        method=method,
        seed=seed,
        time_limit_s=time_limit_s,
        iterations=iterations,
        allow_yield=not no_yield,
        untouchable=tuple(engine.find_train(timetable, name).id for name in untouchable or ()),
    )


def search(
    solve: Callable[[Options], Result], options: Options, output: Path | None = None
) -> Result:
    if output is not None:
        require_writable(output)
    with watched() as (hear, stop):

        def progress(best: Proposal) -> None:
            if best.cost is not None:
                hear(best.cost.total)

        return solve(replace(options, progress=progress, stop=stop))


@contextmanager
def watched() -> Iterator[tuple[Callable[[float], None], Callable[[], bool]]]:
    """A function that shows each lower cost, and one that tells whether to stop."""
    with status("Getting ready; the first search compiles for a while") as show, ctrl_c() as catch:

        def hear(cost: float) -> None:
            catch.arm()
            show(f"Searching: {cost:,.2f} so far. Ctrl+C takes this answer.")

        yield hear, catch.pressed.is_set


def finish(
    proposal: Proposal,
    report: Report,
    output: Path | None,
    as_json: bool,
    *,
    whole: bool = True,
    or_as_it_is: bool = False,
) -> None:
    """Save and print. `whole` is false if some of what was asked for has no path.

    With `or_as_it_is`, finding nothing to improve is an answer too, and saves the timetable.
    """
    (data, lines), found = report, proposal.status != "none"
    if output is not None and (found or or_as_it_is):
        engine.save(proposal.apply(proposal.base) if found else proposal.base, output)
        data, lines = data | {"output": str(output)}, [*lines, "", f"Wrote {output}."]
    answer(as_json, data, lines, yes=whole and (found or or_as_it_is))


class _Interrupt:
    """Once armed, Ctrl+C ends the search with its best path, rather than the program."""

    def __init__(self) -> None:
        self.pressed = threading.Event()

    def arm(self) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, lambda *_: self.pressed.set())


@contextmanager
def ctrl_c() -> Iterator[_Interrupt]:
    previous = signal.getsignal(signal.SIGINT)
    try:
        yield _Interrupt()
    finally:
        if signal.getsignal(signal.SIGINT) is not previous:
            signal.signal(signal.SIGINT, previous)
