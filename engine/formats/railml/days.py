"""The runs of the chosen day, and in a file with dates those of the days around it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import ReadOptions, reported
from trainpath.engine.formats.railml.dialect import Coverage
from trainpath.engine.formats.railml.runs import JoinedRun, RunMaker, on_day
from trainpath.engine.formats.railml.trains import Listing, Trains, week_of_all
from trainpath.engine.formats.service_days import choose_weekday, no_service_on, typical_date
from trainpath.engine.formats.wording import left_out
from trainpath.engine.model import DAY_S
from trainpath.engine.model.clock import TIME_LIMIT_S

_HOUR_S = 3600
_MOST_DAYS = TIME_LIMIT_S // DAY_S


@dataclass(frozen=True, kw_only=True)
class DayRuns:
    ordinal: int  # without a date, of any day on the chosen weekday
    runs: list[JoinedRun]
    notes: list[str]
    date: datetime.date | None = None
    known_s: tuple[int, int] | None = None


def weekday_runs(trains: Trains, maker: RunMaker, options: ReadOptions) -> DayRuns:
    """Choose a weekday of a file without dates, and make its runs."""
    weeks = [(listing.name, week_of_all(listing.periods)) for listing in trains.listings]
    # Trains whose parts run on different days make the weekday matter too.
    varied = any(
        period.mask.strip("1") for listing in trains.listings for period in listing.periods
    )
    weekday, notes = choose_weekday(weeks, options, varied)
    runs = list(_runs_on(trains.listings, maker, weekday + 1, options))
    return DayRuns(ordinal=weekday + 1, runs=runs, notes=notes)


def dated_runs(
    trains: Trains,
    maker: RunMaker,
    options: ReadOptions,
    dates: dict[datetime.date, int],
    coverage: Coverage | None,
) -> DayRuns:
    """Choose a date, and make its runs and those of the days around it."""
    date = options.date or typical_date(dates)
    if date not in dates:
        raise no_service_on(date, "", "file", dates)
    today = date.toordinal()
    runs = list(_runs_on(trains.listings, maker, today, options))
    why = "" if options.date or len(dates) == 1 else ", a typical day, since no date was given"
    notes = [f"The service day is {date:%A} {date}{why}."]
    if coverage is not None:
        # We wrote no more of the other days than is wanted, each train under its own id.
        apart = (other.toordinal() - today for other in trains.by_date())
        for day in (day for day in apart if 0 < abs(day) <= _MOST_DAYS):
            others = _runs_on(trains.listings, maker, today + day, options)
            runs += (on_day(run, day, run.raw.id) for run in others)
        return DayRuns(ordinal=today, runs=runs, notes=notes, date=date, known_s=coverage.known_s)
    absent = [listing.name for listing in trains.listings if not maker.runs_of(listing, today)]
    notes += left_out(absent, "train", "of other dates")
    for day, word in (-1, "before"), (1, "after"):
        if not any(other.toordinal() == today + day for other in dates):
            notes.append(f"The file has no trains on the day {word}, so the line looks empty then.")
    last_s = max((run.span_s[1] for run in runs if run.span_s[1] <= TIME_LIMIT_S), default=0)
    known_s = -6 * _HOUR_S, min(TIME_LIMIT_S, max(36, -(-last_s // _HOUR_S) + 3) * _HOUR_S)
    runs += _neighbours(trains, maker, today, known_s)
    return DayRuns(ordinal=today, runs=runs, notes=notes, date=date, known_s=known_s)


def _runs_on(
    listings: list[Listing], maker: RunMaker, day: int, options: ReadOptions
) -> Iterator[JoinedRun]:
    for listing in reported(listings, options.progress, "Reading the trains", 500):
        yield from maker.runs_of(listing, day)


def _neighbours(
    trains: Trains, maker: RunMaker, today: int, known_s: tuple[int, int]
) -> list[JoinedRun]:
    from_s, until_s = known_s
    found: list[JoinedRun] = []
    for listing in trains.listings:
        spans_s = [run.span_s for run in maker.runs_of(listing, None)] or [(0, 0)]
        first = -((max(end_s for _, end_s in spans_s) - from_s) // DAY_S)
        last = (until_s - min(start_s for start_s, _ in spans_s)) // DAY_S
        for day in range(max(first, -_MOST_DAYS), min(last, _MOST_DAYS) + 1):
            for run in maker.runs_of(listing, today + day) if day else ():
                moved = on_day(run, day, f"{run.raw.id}@{day:+d}")
                if moved.span_s[1] >= from_s and moved.span_s[0] <= until_s:
                    found.append(moved)
        limits.require_at_most(len(found), limits.TRAINS, "trains around that date")
    return found
