"""Trains that a file lists more than once: at the same stations at the very same times."""

from collections import defaultdict
from collections.abc import Iterable

from trainpath.engine.formats.inference.raw import RawCall, RawRun


def split_twins(runs: Iterable[RawRun]) -> tuple[list[RawRun], dict[str, list[RawRun]]]:
    """The distinct runs, and under each one's id its repeats on the service day.

    Repeats are no evidence of more tracks. Those of other days add nothing, and are left out.
    """
    numbers: dict[tuple[RawCall, ...], int] = {}
    number_by_identity: dict[int, int] = {}
    firsts: dict[tuple[int, int, int], RawRun] = {}
    twins: dict[str, list[RawRun]] = defaultdict(list)
    for run in runs:
        if id(run.calls) not in number_by_identity:
            number_by_identity[id(run.calls)] = numbers.setdefault(run.calls, len(numbers))
        first = firsts.setdefault((number_by_identity[id(run.calls)], run.offset_s, run.day), run)
        if first is not run and run.day == 0:
            twins[first.id].append(run)
    return list(firsts.values()), dict(twins)
