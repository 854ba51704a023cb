"""What the dispatcher is told."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from trainpath.engine.cost import Scores
from trainpath.engine.dispatch.runs import event_s
from trainpath.engine.model import Link, Timetable, Train, format_duration
from trainpath.engine.solving import Proposal

HoldupKind = Literal[
    "disturbance",
    "closure",
    "speed-restriction",
    "following",
    "opposing",
    "station",
    "turnround",
    "connection",
]
InstructionKind = Literal[
    "overtake", "go-first", "crossing", "line-track", "track", "hold", "drop", "wait", "ease"
]
_HOLDUP_WORDS: dict[HoldupKind, str] = {
    "disturbance": "by its marked disturbance",
    "closure": "by a closure",
    "speed-restriction": "by a speed restriction",
    "following": "behind {other}",
    "opposing": "waiting for {other} to clear the line",
    "station": "waiting for {other} to clear its track",
    "turnround": "waiting for the stock of {other}",
    "connection": "waiting for its connection from {other}",
}


class Cause(NamedTuple):
    """Of an event's time. Event 2k of a run is the arrival at call k, and 2k + 1 the departure."""

    kind: HoldupKind
    train: str | None = None
    event: int = 0


@dataclass(frozen=True, kw_only=True)
class Holdup:
    """Where a train is held, how late that leaves it, and by what."""

    kind: HoldupKind
    train: str
    call: int
    time_s: int
    late_s: int
    other_train: str | None
    text: str


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """The day as it will run if nobody acts: every train keeps its order and its tracks."""

    base: Timetable = field(repr=False)
    trains: tuple[Train, ...] = field(default=(), repr=False)  # the late ones, as the delay spreads
    broken: tuple[Link, ...] = ()  # connections
    now_s: int | None = None  # the timetable's, or else when the first disturbance begins
    _causes: Mapping[str, Mapping[int, Cause | None]] = field(default_factory=dict, repr=False)

    def causes(self, train: str, call: int | None = None) -> tuple[Holdup, ...]:
        """Why a train is late at a call, or where it is latest: one train after another, back to
        the first cause. Empty if it is not late there.
        """
        return tuple(self._chain(self.base.train(train).id, call))

    def _chain(self, train_id: str, call: int | None) -> Iterator[Holdup]:
        late = {train.id: train for train in self.trains}
        if train_id not in late:
            return

        def lost_s(event: int) -> int:
            return event_s(late[train_id], event) - event_s(self.base.train(train_id), event)

        event = max(sorted(self._causes[train_id]), key=lost_s) if call is None else 2 * call + 1
        if event not in self._causes[train_id]:
            event -= 1
        seen = set()
        while event in self._causes.get(train_id, ()) and (train_id, event) not in seen:
            seen.add((train_id, event))
            cause = self._causes[train_id][event]
            if cause is None:
                event -= 1
                continue
            train = late[train_id]
            other = "" if cause.train is None else self.base.train(cause.train).name
            station = self.base.network.place_name(train.route[event // 2])
            yield Holdup(
                kind=cause.kind,
                train=train_id,
                call=event // 2,
                time_s=event_s(train, event),
                late_s=lost_s(event),
                other_train=cause.train,
                text=(
                    f"{train.name} {'leaves' if event % 2 else 'reaches'} {station} "
                    f"{format_duration(lost_s(event))} late, "
                    f"{_HOLDUP_WORDS[cause.kind].format(other=other)}."
                ),
            )
            if cause.train is None:
                return
            train_id, event = cause.train, cause.event


@dataclass(frozen=True, kw_only=True)
class Instruction:
    """One thing for the dispatcher to do, to a train at its call number `call`."""

    kind: InstructionKind
    train: str
    call: int
    time_s: int
    text: str
    other_train: str | None = None


@dataclass(frozen=True, kw_only=True)
class Response(Proposal):
    """A proposal that answers every disturbance. With none to answer, it changes no train."""

    criterion: str = "cost"
    scores: Scores = field(default_factory=Scores)
    gain: float = 0.0  # ΔB: income restored and cost saved, against doing nothing
    instructions: tuple[Instruction, ...] = field(default=(), repr=False)  # in order of time
    broken: tuple[Link, ...] = ()  # connections
    # For "auto": those of "keep-order" and "first-come" that exist, under the same orders.
    baselines: tuple["Response", ...] = field(default=(), repr=False)

    def apply(self, timetable: Timetable) -> Timetable:
        """Put it into the timetable. Disturbances stay marked, as facts; orders are cleared."""
        return replace(super().apply(timetable), orders=())
