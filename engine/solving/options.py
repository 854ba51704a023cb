"""How a solver is to search."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from trainpath.engine.model import InputError
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range
from trainpath.engine.solving.proposal import Proposal


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to search. A search ends when it has settled, at either limit, or when told to `stop`.

    The same seed and `iterations` give the same answer, unless the time limit cuts in first.
    """

    method: str = "auto"
    seed: int = 0
    time_limit_s: float = 10.0
    iterations: int | None = None  # candidate paths to try
    allow_yield: bool = True  # False leaves every other train exactly as it is
    untouchable: tuple[str, ...] = ()  # train ids, besides those marked in the timetable
    stop: Callable[[], bool] | None = None
    progress: Callable[[Proposal], None] | None = None  # gets better answers as they are found

    def __post_init__(self) -> None:
        conform(self)
        require_range("Search", "the time limit in s", self.time_limit_s, 0, 1e7)
        require_range("Search", "the number of iterations", self.iterations, 1, 1e15)


def require_method(options: Options, methods: Collection[str]) -> None:
    """Refuse a method that this solver does not have."""
    if options.method not in methods:
        choices = ", ".join(methods)
        raise InputError(f"There is no method '{options.method}'. Choose from: {choices}.")
