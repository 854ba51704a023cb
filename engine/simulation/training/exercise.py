"""What an instructor sets: a timetable, some hours of it, and what will go wrong."""

from collections import defaultdict
from dataclasses import dataclass, replace
from random import Random

from trainpath.engine.cost.criteria import require_criterion
from trainpath.engine.formats import load
from trainpath.engine.model import (
    DAY_S,
    Delay,
    InputError,
    Request,
    Restriction,
    SlowTrain,
    Timetable,
    validate,
)
from trainpath.engine.model.errors import require_range
from trainpath.engine.simulation.excerpt import excerpt

GRADES = 5
_LONGEST_H, _MOST_TRAINS, _LONGEST_TITLE, _LONGEST_BRIEFING = 6, 200, 80, 2000
_NOTICE_S = 600


@dataclass(frozen=True, kw_only=True)
class Extra:
    """An ad hoc request, and when it comes in."""

    known_s: int
    request: Request


Incident = Delay | SlowTrain | Restriction | Extra


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """Its fields are the file format."""

    title: str
    briefing: str = ""
    grade: int = 1
    criterion: str = "delay"
    span_s: tuple[int, int]
    sample: str | None = None
    delays: tuple[Delay, ...] = ()
    slow_trains: tuple[SlowTrain, ...] = ()
    restrictions: tuple[Restriction, ...] = ()  # known from `known_s`, or else as they begin
    extras: tuple[Extra, ...] = ()
    timetable: Timetable | None = None

    def __post_init__(self) -> None:
        owner, (from_s, until_s) = "Exercise", self.span_s
        if not self.title.strip():
            raise InputError("An exercise needs a title.")
        require_range(owner, "the length of the title", len(self.title), 1, _LONGEST_TITLE)
        require_range(owner, "the length of the briefing", len(self.briefing), 0, _LONGEST_BRIEFING)
        require_range(owner, "the grade", self.grade, 1, GRADES)
        require_range(owner, "the start in s", from_s, 0, 2 * DAY_S)
        if not 0 < until_s - from_s <= _LONGEST_H * 3600:
            raise InputError(f"An exercise ends after it begins, and within {_LONGEST_H} hours.")
        require_criterion(self.criterion)
        if (self.sample is None) == (self.timetable is None):
            raise InputError("An exercise needs either a timetable or the name of a sample.")
        if not (self.delays or self.slow_trains or self.restrictions or self.extras):
            raise InputError("Nothing happens in these hours. Mark a disturbance in them first.")

    def staged(self) -> Timetable:
        """The trains of the span, with every incident marked but for the requests."""
        whole = self.timetable or load(f"sample:{self.sample}")
        part = excerpt(whole, self.span_s)
        require_range("Exercise", "the number of trains", len(part.trains), 1, _MOST_TRAINS)
        hidden = (
            replace(item, known_s=item.from_s) if item.known_s is None else item
            for item in self.restrictions
        )
        part = replace(
            part,
            delays=self.delays,
            slow_trains=self.slow_trains,
            restrictions=(*part.restrictions, *hidden),
        )
        validate(part)
        return part


def written(
    marked: Timetable,
    span_s: tuple[int, int],
    *,
    title: str,
    briefing: str = "",
    grade: int = 1,
    criterion: str = "delay",
) -> Exercise:
    """Make an exercise whose incidents are a timetable's marks and requests in a span."""
    part = excerpt(marked, span_s)
    return Exercise(
        title=title,
        briefing=briefing,
        grade=grade,
        criterion=criterion,
        span_s=span_s,
        delays=part.delays,
        slow_trains=part.slow_trains,
        restrictions=tuple(
            r for r in part.restrictions if r.from_s < span_s[1] and r.until_s > span_s[0]
        ),
        extras=tuple(
            Extra(known_s=request.earliest_s - _NOTICE_S, request=request)
            for request in marked.requests
            if span_s[0] <= request.earliest_s < span_s[1]
        ),
        timetable=replace(part, delays=(), slow_trains=(), restrictions=(), feed=None),
    )


def drawn(sample: str, seed: int, grade: int) -> Exercise:
    """Draw an hour's exercise, with a late train for each grade. From grade 4, one is a closure."""
    chance, whole = Random(seed), load(f"sample:{sample}")
    from_s = chance.randrange(7, 19) * 3600
    span_s = from_s, from_s + 3600
    departures = defaultdict(list)
    for train in whole.trains:
        for k, call in enumerate(train.calls[:-1]):
            if call.stop and from_s + 120 <= call.arrival_s <= from_s + 2400:
                departures[train.id].append(k)
    closes = grade >= 4
    late = chance.sample(sorted(departures), min(grade - closes, len(departures)))
    section = chance.choice(whole.network.sections)
    closed_s = from_s + 60 * chance.randrange(10, 25)
    closure = Restriction(
        start=section.start,
        end=section.end,
        from_s=closed_s,
        until_s=closed_s + 60 * chance.randrange(20, 35),
        track=chance.randint(1, section.tracks),
    )
    return Exercise(
        title=f"Seed {seed} on {sample}",
        briefing="A made-up hour, drawn by chance. Keep the weighted delay low.",
        grade=grade,
        span_s=span_s,
        sample=sample,
        delays=tuple(
            Delay(train=t, call=chance.choice(departures[t]), delay_s=60 * chance.randint(8, 22))
            for t in late
        ),
        restrictions=(closure,) if closes else (),
    )
