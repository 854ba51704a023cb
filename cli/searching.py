"""The options of every search, and running one with progress and Ctrl+C."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, TypeVar

from trainpath.cli.options import Seed, option, switch
from trainpath.cli.progress import COMPILING, watched
from trainpath.engine import Options, Proposal, Timetable, find_train
from trainpath.engine.insertion import METHODS

Result = TypeVar("Result")
TimeLimit = Annotated[float, option("--time-limit", "S", "The longest to search, in seconds.")]
Iterations = Annotated[int | None, option("--iterations", "N", "The most candidates to try.")]
SO_FAR = "Searching: {:,.2f} so far. Ctrl+C takes this answer."


@dataclass(frozen=True)
class Searching:
    """The options of a search in a timetable. A subclass names its own methods or time limit."""

    untouchable: Annotated[
        list[str] | None,
        option("--untouchable", "TRAIN", "A train that may not be moved; repeatable."),
    ] = None
    method: Annotated[str, option("--method", "|".join(METHODS), "How to search.")] = "auto"
    seed: Seed = 0
    time_limit_s: TimeLimit = Options.time_limit_s
    iterations: Iterations = None

    def options(self, timetable: Timetable) -> Options:
        """The same for the solver, with the trains looked up."""
        return Options(
            method=self.method,
            seed=self.seed,
            time_limit_s=self.time_limit_s,
            iterations=self.iterations,
            untouchable=tuple(find_train(timetable, name).id for name in self.untouchable or ()),
        )


@dataclass(frozen=True)
class PathSearching(Searching):
    """The options of a search in which other trains may give way."""

    no_yield: Annotated[bool, switch("--no-yield", "Leave every other train as it is.")] = False

    def options(self, timetable: Timetable) -> Options:
        return replace(super().options(timetable), allow_yield=not self.no_yield)


def search(solve: Callable[[Options], Result], options: Options) -> Result:
    """Run a solver, showing each lower cost, until it ends or Ctrl+C takes its best answer."""
    with watched(COMPILING) as (announce, stop):

        def progress(best: Proposal) -> None:
            if best.cost is not None:
                announce(SO_FAR.format(best.cost.total))

        return solve(replace(options, progress=progress, stop=stop))
