"""Making one train of what several tables show of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from trainpath.engine.formats.inference import RawCall
from trainpath.engine.formats.table.layouts import SheetOutcome
from trainpath.engine.formats.table.reading import TableRun
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import DAY_S
from trainpath.engine.model.names import counted

_Unions = Iterator[tuple[TableRun, TableRun]]  # an earlier run, and what the two make together
_MOST_AT_ONCE = 100  # trains of one name, or at one place and time, that are compared
_LONGEST_WAIT_S = 3600  # between the end of one table's part and the start of the next one's


class _Index:
    """Runs by where and when they are."""

    def __init__(self) -> None:
        self._at: dict[tuple[str, int], dict[TableRun, None]] = defaultdict(dict)
        self._named: dict[str, dict[TableRun, None]] = defaultdict(dict)

    def add(self, run: TableRun) -> None:
        self._named[run.label][run] = None
        for event in _events(run):
            self._at[event][run] = None

    def remove(self, run: TableRun) -> None:
        del self._named[run.label][run]
        for event in _events(run):
            self._at[event].pop(run, None)

    def meeting(self, run: TableRun) -> list[TableRun]:
        there = (islice(self._at.get(event, ()), _MOST_AT_ONCE) for event in _events(run))
        return list(dict.fromkeys(chain.from_iterable(there)))

    def namesakes(self, run: TableRun) -> list[TableRun]:
        return list(islice(self._named[run.label], _MOST_AT_ONCE)) if run.label else []


def sheets_to_read(
    found: Sequence[SheetOutcome],
) -> tuple[list[SheetOutcome], dict[SheetOutcome, str]]:
    """The sheets that add to those before them, and why each of the others does not."""
    index = _Index()
    wanted: list[SheetOutcome] = []
    reasons = {}
    for sheet in sorted(found, key=lambda sheet: sheet.sheet.hidden):
        reason = (
            "it is hidden" if sheet.sheet.hidden and wanted else _adds_nothing(sheet.runs, index)
        )
        if reason:
            reasons[sheet] = reason
            continue
        wanted.append(sheet)
        for run in sheet.runs if len(found) > 1 else ():
            index.add(run)
    return wanted, reasons


def _adds_nothing(runs: Sequence[TableRun], index: _Index) -> str:
    names = Counter(run.label for run in runs)
    services = {label for label, count in names.items() if count > 2}
    new, renamed, retimed = [], 0, 0
    for run in runs:
        same = [other for other in index.meeting(run) if _repeats(run, other)]
        if not same or all(_are_told_apart(run, other, services) for other in same):
            new.append(run.name)
            others = index.namesakes(run)
            alone = names[run.label] == len(others) == 1 and _on_the_same_days(run, others[0])
            retimed += alone and _route(run) == _route(others[0])
        else:
            renamed += all(other.label != run.label for other in same)
    if runs and not new:
        return "its trains are all on the sheets before it"
    # Under other names it is a draft or a source of the earlier sheets, not their sequel.
    if runs and 3 * renamed >= len(runs):
        return (
            f"it repeats {counted(len(runs) - len(new), 'train')} of the sheets before it, "
            f"though it has {len(new):,} more ({some_of(new)})"
        )
    return "it has the same trains at other times" if runs and 2 * retimed >= len(runs) else ""


def join(runs: Sequence[TableRun]) -> tuple[list[TableRun], list[str]]:
    """Each train once and whole, in the order in which they first come."""
    if len({id(run.block) for run in runs}) < 2:
        return list(runs), []
    in_a_table = Counter((id(run.block), run.label) for run in runs)
    services = {label for (_, label), count in in_a_table.items() if count > 1}
    whole, repeated, joined = _united(runs, partial(_under_one_name, services))
    # Only whole trains are compared across names: two may share a stretch, coupled together.
    names = Counter(run.label for run in whole)
    services = {label for label, count in names.items() if count > 1}
    whole, renamed, _ = _united(whole, partial(_under_two_names, services))
    counts = {
        "Trains that are listed again were read once": repeated + renamed,
        "Trains were followed from one table to another": joined,
    }
    return whole, [f"{what} ({counted(count, 'time')})." for what, count in counts.items() if count]


def _united(
    runs: Sequence[TableRun], unions: Callable[[TableRun, _Index], _Unions]
) -> tuple[list[TableRun], int, int]:
    """Join the runs that `unions` finds to be one train. Also counts repeats, and joins."""
    index = _Index()
    order: dict[TableRun, int] = {}
    repeated = joined = 0
    for position, run in enumerate(runs):
        while found := next(unions(run, index), None):
            other, union = found
            repeated += union in (run, other)
            joined += union not in (run, other)
            index.remove(other)
            union.label = union.label or run.label or other.label
            position, run = min(position, order.pop(other)), union
            if union is other:
                break
        index.add(run)
        order[run] = position
    return sorted(order, key=order.__getitem__), repeated, joined


def _under_one_name(services: Set[str], run: TableRun, index: _Index) -> _Unions:
    meeting = [other for other in index.meeting(run) if run.label and other.label == run.label]
    yield from _fuller(run, meeting)
    for other in (other for other in meeting if other.days == run.days):
        yield from ((other, u) for u in (_spliced(other, run), _spliced(run, other)) if u)
    for other in index.namesakes(run) if run.label not in services else ():
        if other.block is not run.block and other.days == run.days:
            yield from ((other, u) for u in (_continued(other, run), _continued(run, other)) if u)


def _under_two_names(services: Set[str], run: TableRun, index: _Index) -> _Unions:
    others = (other for other in index.meeting(run) if other.block is not run.block)
    return _fuller(run, [other for other in others if not _are_told_apart(run, other, services)])


def _fuller(run: TableRun, others: Sequence[TableRun]) -> _Unions:
    for other in others:
        if _repeats(run, other):
            yield other, other
        elif _repeats(other, run):
            yield other, run


def _are_told_apart(one: TableRun, other: TableRun, services: Set[str]) -> bool:
    """Two numbers mean two trains, which the name of a service does not."""
    labels = {one.label, other.label}
    return len(labels) == 2 and all(labels) and services.isdisjoint(labels)


def _events(run: TableRun) -> Iterator[tuple[str, int]]:
    return ((call.station, time_s % DAY_S) for call in run.calls for time_s in call.times_s)


def _route(run: TableRun) -> list[str]:
    return [call.station for call in run.timed]


def _on_the_same_days(run: TableRun, other: TableRun) -> bool:
    return run.days is None or other.days is None or run.days <= other.days


def _agree(one: RawCall, other: RawCall) -> bool:
    return one.station == other.station and any(
        (a - b) % DAY_S == 0 for a in one.times_s for b in other.times_s
    )


def _repeats(run: TableRun, other: TableRun) -> bool:
    """Whether the other has all of this run's timed calls, in their order."""
    rest = iter(other.calls)
    same = all(any(_agree(call, candidate) for candidate in rest) for call in run.timed)
    return same and _on_the_same_days(run, other)


def _spliced(first: TableRun, second: TableRun) -> TableRun | None:
    """The two as one, if the second starts on the first one's way and goes on from its end."""
    end = first.calls[-1]
    at = next((k for k, call in enumerate(second.calls[:-1]) if _agree(end, call)), None)
    if at is None or not any(_agree(second.calls[0], call) for call in first.calls):
        return None
    # Trains are often numbered afresh in each direction. One that reverses shows both times.
    shows_both = len(end.times_s) == len(second.calls[0].times_s) == 2
    if at == 0 and not shows_both and _turns_back(first, second):
        return None
    return _chained(first, second, at)


def _continued(first: TableRun, second: TableRun) -> TableRun | None:
    end, start = first.calls[-1], second.calls[0]
    if end.station != start.station or not end.times_s or not start.times_s:
        return None
    waits = (start.times_s[-1] - end.times_s[0]) % DAY_S <= _LONGEST_WAIT_S
    return _chained(first, second, 0) if waits and not _turns_back(first, second) else None


def _turns_back(first: TableRun, second: TableRun) -> bool:
    return not {c.station for c in first.calls[:-1]}.isdisjoint(c.station for c in second.calls[1:])


def _chained(first: TableRun, second: TableRun, at: int) -> TableRun:
    end, start = first.calls[-1], second.calls[at]
    joint = end._replace(arrival_s=end.times_s[0], departure_s=start.times_s[-1])
    joint = joint._replace(stop=start.stop if at else end.stop or start.stop)
    # Each table may count its distances from a place of its own.
    shift = end.km - start.km if end.km is not None and start.km is not None else 0.0
    rest = [c if c.km is None else c._replace(km=c.km + shift) for c in second.calls[at + 1 :]]
    calls = [*first.calls[:-1], joint, *rest]
    return replace(first, calls=calls, category=first.category or second.category, block=object())
