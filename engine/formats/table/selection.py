"""Which of a table's trains are read, and which of their calls are passes."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.table.days import WEEK, is_date
from trainpath.engine.formats.table.reading import TableRun
from trainpath.engine.formats.wording import left_out, some_of
from trainpath.engine.model import DAY_S
from trainpath.engine.model.names import counted

_MOST_TYPES = 50
_PASSES = {
    "equal": "Equal arrival and departure times",
    "departure": "Departures without an arrival",
}
# The least number of rows with a dwell, for each such row, in a table that shows its dwells.
_SHOWS_DWELLS = {"equal": 0.1, "departure": 0.5}


def of_one_day(runs: Sequence[TableRun], options: ReadOptions) -> tuple[list[TableRun], list[str]]:
    """Keep the trains of one day, since those of different days would seem to conflict."""
    patterns = {run.days for run in runs}
    if len(patterns) < 2 and "day" not in options.choices:
        return list(runs), []
    trains = Counter(day for run in runs for day in run.days or ())
    dates = [day for day in trains if day not in WEEK]
    values = {date: date for date in dates} if dates else dict(WEEK)
    if dates:
        asked = options.date.isoformat() if options.date else ""
        usual = "all" if _make_one_day(runs) else max(dates, key=trains.__getitem__)
    else:
        asked = list(WEEK)[options.date.weekday()] if options.date else ""
        usual = max(
            ("wed", *WEEK),
            key=lambda day: (trains[day] > 0 or None in patterns, day == "wed", trains[day]),
        )
    values["all"] = "All trains together"
    day = options.choose("day", "Day", values, asked if asked in values else usual)
    kept = [run for run in runs if day == "all" or run.days is None or day in run.days]
    return kept, _left_out(runs, kept, f"of other days than {values[day]}")


def _make_one_day(runs: Sequence[TableRun]) -> bool:
    """Two dates, of which the second has only the trains after midnight."""
    starts_s: dict[object, list[int]] = defaultdict(list)
    for run in runs:
        if is_date(run.days):
            starts_s[run.days] += [time_s % DAY_S for time_s in run.timed[0].times_s[:1]]
    spans = sorted((min(s), max(s)) for s in starts_s.values() if s)
    return len(spans) == 2 and spans[0][1] < spans[1][0]


def of_chosen_types(
    runs: Sequence[TableRun], options: ReadOptions
) -> tuple[list[TableRun], list[str]]:
    """Keep the trains of the chosen types: unless chosen, all."""
    types = {run.category: run.category for run in runs if run.category}
    if not 1 < len(types) <= _MOST_TYPES and "types" not in options.choices:
        return list(runs), []
    chosen = options.choose_many("types", "Train types", types, types)
    kept = [run for run in runs if not run.category or run.category in chosen]
    notes = _left_out(runs, kept, "of other types")
    if not notes and max(map(len, types), default=0) == 1 and not any(r.days for r in runs):
        notes.append(
            f"All types were read together ({some_of(types)}). If some stand for other days, "
            "leave them out with the choice 'types'."
        )
    return kept, notes


def _left_out(runs: Sequence[TableRun], kept: Sequence[TableRun], why: str) -> list[str]:
    read = set(kept)
    return left_out([run.name for run in runs if run not in read], "train", why)


def settle_passes(runs: Sequence[TableRun], options: ReadOptions) -> list[str]:
    """Settle the calls without a dwell: passes in a table that shows dwells, else short stops."""
    unsure: dict[str, list[tuple[TableRun, int]]] = defaultdict(list)
    for run in runs:
        for k in run.unsure - {0, len(run.calls) - 1}:
            unsure["departure" if run.calls[k].arrival_s is None else "equal"].append((run, k))
    if not unsure and "passes" not in options.choices:
        return []
    dwells = sum(len(set(call.times_s)) == 2 for run in runs for call in run.calls[1:-1])
    guess = [kind for kind, rows in unsure.items() if dwells >= _SHOWS_DWELLS[kind] * len(rows)]
    values = {kind: label for kind, label in _PASSES.items() if kind in unsure} or _PASSES
    passes = options.choose_many("passes", "Read as passes", values, guess)
    for run, position in (row for kind in passes for row in unsure.get(kind, ())):
        run.calls[position] = run.calls[position]._replace(stop=False)
    return [
        f"{_PASSES[kind]} are read as a {'pass' if kind in passes else 'stop'} "
        f"({counted(len(rows), 'row')}). A stop column with 1 or 0 decides it."
        for kind, rows in unsure.items()
    ]
