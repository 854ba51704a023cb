"""Economy periods: each freight train's spare time, spread over its sections for least energy."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from trainpath.engine.analysis.flow.study import Flow, is_freight
from trainpath.engine.cost import Cost, RunCost, price_change, price_run
from trainpath.engine.insertion.search import warm_up
from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.runs import marked_trains
from trainpath.engine.solving import Options, Proposal
from trainpath.engine.solving.clock import Stopwatch

_LEAST_GAIN = 0.001  # of what its running costs: for less, a train is left as it is


@dataclass(frozen=True, kw_only=True)
class Saving:
    train: str
    name: str
    energy_kwh: float
    money: float
    stops_removed: int


@dataclass(frozen=True, kw_only=True)
class Economy(Proposal):
    """A proposal that re-times freight trains to save energy."""

    savings: tuple[Saving, ...] = field(default=(), repr=False)  # the largest first
    considered: int = 0  # trains
    planned_kwh: float = 0.0  # what those would use as they are

    @property
    def saved_kwh(self) -> float:
        return sum(saving.energy_kwh for saving in self.savings)

    @property
    def saved_percent(self) -> float:
        return 100 * self.saved_kwh / self.planned_kwh if self.planned_kwh > 0 else 0.0


def save_energy(flow: Flow, options: Options | None = None, *, drop_stops: bool = False) -> Economy:
    """Re-time the freight trains of the economy periods between their own departure and arrival.

    Their booked stops stay, unless `drop_stops`. No other train is touched.
    """
    timetable = flow.timetable
    on_line = {train_id for way in flow.directions for train_id in way.is_intensive}
    freight = [t for t in timetable.trains if t.id in on_line and is_freight(timetable, t)]
    calm = [t for t in freight if not any(way.is_intensive.get(t.id) for way in flow.directions)]
    if not calm:
        why = "runs in an economy period" if freight else "runs on this line"
        return Economy(status="none", base=timetable, reason=f"No freight train {why}.")
    return spread_spare_time(timetable, calm, options or Options(), drop_stops=drop_stops)


def spread_spare_time(
    timetable: Timetable, trains: Iterable[Train], options: Options, *, drop_stops: bool = False
) -> Economy:
    """Re-time these trains one by one for least energy, keeping each change that is legal."""
    from trainpath.engine.insertion.easing import eased

    warm_up("exact")
    clock, fixed = Stopwatch(options), {*options.untouchable, *marked_trains(timetable)}
    free = [
        train
        for train in sorted(trains, key=lambda train: train.departure_s)
        if not (train.untouchable or train.day or train.id in fixed)
        and (timetable.now_s is None or train.departure_s >= timetable.now_s)
    ]
    planned_kwh = sum(price_run(timetable, train).energy_kwh for train in free)
    current, own, tried = timetable, RunCost(), 0
    savings: list[Saving] = []

    def answer() -> Economy:
        ranked = sorted(savings, key=lambda saving: -saving.money)
        return Economy(
            status="feasible" if savings else "none",
            base=timetable,
            trains=tuple(current.train(saving.train) for saving in ranked),
            cost=Cost(own=own) if savings else None,
            reason="" if savings else _nothing_to_save(len(free), tried),
            method="exact",
            seconds=clock.seconds,
            iterations=tried,
            savings=tuple(ranked),
            considered=len(free),
            planned_kwh=planned_kwh,
        )

    for train in free:
        if clock.over():
            break
        tried += 1
        if (new := eased(current, train, options, drop_stops=drop_stops)) is None:
            continue
        after = current.with_trains([new])
        cost = price_change(current, after, subject=train.id)
        worthwhile = -cost.total > max(1e-6, _LEAST_GAIN * abs(price_run(current, train).running))
        if worthwhile and not cost.connections and not added_conflicts(current, after):
            current, own = after, own + cost.own
            savings.append(_saving(train, new, cost))
            if options.progress is not None:
                options.progress(answer())
    return answer()


def _saving(old: Train, new: Train, cost: Cost) -> Saving:
    return Saving(
        train=old.id,
        name=old.name,
        energy_kwh=-cost.own.energy_kwh,
        money=-cost.total,
        stops_removed=sum(c.stands for c in old.calls) - sum(c.stands for c in new.calls),
    )


def _nothing_to_save(free: int, tried: int) -> str:
    if not free:
        return "The freight trains are all untouchable, disturbed or already on their way."
    among = "" if tried == free else f" of the {tried} tried"
    return f"No train{among} has spare time that would save energy."
