"""An exercise in the simulator. The day depends only on the exercise and the timed decisions."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from trainpath.engine.cost import price_change
from trainpath.engine.cost.criteria import score
from trainpath.engine.dispatch import Response
from trainpath.engine.dispatch.forecasting import Spread
from trainpath.engine.editing.runs import shifted, with_call
from trainpath.engine.insertion import insert
from trainpath.engine.model import InputError, Order, Timetable, Train
from trainpath.engine.simulation.day import SimulatedDay
from trainpath.engine.simulation.randomness import CALM
from trainpath.engine.simulation.training.closures import on_open_tracks
from trainpath.engine.simulation.training.exercise import Exercise, Extra, Incident
from trainpath.engine.simulation.training.records import (
    STEP_S,
    Decision,
    Deed,
    FollowHint,
    Hint,
    News,
    OtherTrack,
    PlayedDay,
    View,
    Withdrawal,
)
from trainpath.engine.solving import Options

# Bounded by iterations and not by time, so that every machine gives the same hint.
_SOLVER = Options(iterations=150, time_limit_s=1e6)
_IN_ORDER = Options(method="keep-order", time_limit_s=1e6)
_OUT_OF_THE_WAY_S = 6 * 3600


class Play:
    def __init__(self, exercise: Exercise) -> None:
        self.exercise, self._staged = exercise, exercise.staged()
        self.decisions: tuple[Decision, ...] = ()
        self.news: tuple[News, ...] = ()
        self._orders: dict[Order, Train] = {}  # each with its train's plan before it
        self._extras = dict(_wanted_runs(self._staged, exercise.extras))
        # The simulator cannot take on a train later, so those not yet asked for wait at the end.
        last_s, parked = max(train.arrival_s for train in self._staged.trains), []
        for train in self._extras.values():
            parked.append(shifted(train, last_s + _OUT_OF_THE_WAY_S - train.departure_s))
            last_s = parked[-1].arrival_s
        self._day = SimulatedDay(self._staged.with_trains(self._extras.values()), CALM, 0)
        self._day.defer(parked)
        self.now_s = exercise.span_s[0]
        self._listen()

    @property
    def over(self) -> bool:
        return self.now_s >= self.exercise.span_s[1]

    def run_until(self, time_s: int, *, to_news: bool = False) -> None:
        """With `to_news`, it stops as soon as there is any."""
        heard = len(self.news)
        while self.now_s < time_s and not self.over:
            self.now_s += STEP_S
            self._listen()
            if to_news and len(self.news) > heard:
                return

    def decide(self, deed: Deed) -> None:
        """Raises InputError, and changes nothing, if it cannot be done."""
        day, orders = self._day, self._standing()
        keeping = day.plan
        match deed:
            case Order():
                orders = {o: was for o, was in orders.items() if not _replaces(deed, o)}
                orders[deed] = keeping.train(deed.train)
            case Withdrawal(order) if order in orders:
                keeping = keeping.with_trains([orders.pop(order)])
            case Withdrawal():
                raise InputError("That order has been carried out already.")
            case OtherTrack(train):
                expected = self._expected()
                keeping = expected.with_trains([on_open_tracks(expected, train)])
            case FollowHint():
                orders = {}
        options = _SOLVER if isinstance(deed, FollowHint) else _IN_ORDER
        advice = self._advise(options, orders, keeping)
        if not self._adopt(advice, orders):
            raise InputError(advice.reason or "The trains would block each other.")
        self._orders = orders
        self.decisions += (Decision(self.now_s, deed),)

    def follow(self, decisions: Iterable[Decision]) -> None:
        """One that makes no sense on this day is passed over."""
        for time_s, deed in decisions:
            self.run_until(time_s)
            with suppress(InputError):
                self.decide(deed)

    def view(self) -> View:
        expected = self._expected()
        known = replace(expected, trains=self._booked().trains, orders=tuple(self._standing()))
        return View(
            now_s=self.now_s,
            known=known,
            trains=self._off_plan(expected),
            news=self.news,
            score=self._score(expected),
        )

    def hint(self) -> Hint:
        advice = self._advise(_SOLVER, (), self._day.plan)
        if advice.status == "none":
            raise InputError(f"There is no hint. {advice.reason}")
        after = self._without_parked(advice.apply(advice.base))
        # Speeds are left to the drivers.
        told = (i for i in advice.instructions if i.train in after.train_by_id and i.kind != "ease")
        texts = tuple(instruction.text for instruction in told)
        return Hint(texts, self._off_plan(after), self._score(after))

    def finish(self) -> PlayedDay:
        """The trains run out under the plan in force."""
        self.run_until(self.exercise.span_s[1])
        self._day.finish()
        as_run = self._without_parked(self._day.as_run())
        return PlayedDay(self.decisions, self._score(as_run), as_run)

    def _listen(self) -> None:
        day, now_s, staged = self._day, self.now_s, self._staged
        day.run_until(now_s)
        heard = {news.incident for news in self.news}
        found: list[Incident] = [
            item
            for item in staged.restrictions
            if item.known_s is not None and item.known_s <= now_s and item not in heard
        ]
        due = [
            mark
            for marks in (staged.delays, staged.slow_trains)
            for mark in marks
            if mark not in heard and staged.train(mark.train).calls[mark.call].arrival_s <= now_s
        ]
        if due:
            state = day.state()
            found += (mark for mark in due if mark in (*state.delays, *state.slow_trains))
        asked = [extra for extra in self._extras if extra.known_s <= now_s and extra not in heard]
        if asked:
            day.timetable = day.timetable.with_trains(self._extras[extra] for extra in asked)
            orders = self._standing()
            self._adopt(self._advise(_IN_ORDER, orders, day.plan), orders)
        self.news += tuple(News(now_s, incident) for incident in (*found, *asked))

    def _adopt(self, advice: Response, orders: Iterable[Order]) -> bool:
        """Trains wait only where they are told to, and otherwise hurry as they did before.

        If they kept to a cautious forecast, any order would lose time against doing nothing.
        """
        day = self._day
        if not day.adopt(advice):
            return False
        held = {(o.train, o.call) for o in orders if o.wait_for or o.until_s is not None}
        held |= {(i.train, i.call) for i in advice.instructions if i.kind == "hold"}
        aims = dict(day.timetable.train_by_id)
        for train_id, k in held:
            leaves_s = day.plan.train(train_id).calls[k].departure_s
            aims[train_id] = with_call(aims[train_id], k, departure_s=leaves_s)
        day.simulator.aim_at(aims.values())
        return True

    def _advise(self, options: Options, orders: Iterable[Order], keeping: Timetable) -> Response:
        criterion = self.exercise.criterion
        return self._day.advise(options, criterion, orders=tuple(orders), keeping=keeping)

    def _standing(self) -> dict[Order, Train]:
        """The orders that are still to be carried out."""
        if not self._orders:
            return {}
        state = self._day.state()

        def stands(order: Order) -> bool:
            call = state.train(order.train).calls[order.call]
            return (call.departure_s if order.track is None else call.arrival_s) >= self.now_s

        return {order: was for order, was in self._orders.items() if stands(order)}

    def _expected(self) -> Timetable:
        advice = self._advise(_IN_ORDER, self._standing(), self._day.plan)
        return self._without_parked(advice.base.with_trains(advice.trains))

    def _booked(self) -> Timetable:
        asked = (self._extras[n.incident] for n in self.news if isinstance(n.incident, Extra))
        return self._staged.with_trains(asked)

    def _without_parked(self, timetable: Timetable) -> Timetable:
        return replace(
            timetable, trains=tuple(timetable.train(t.id) for t in self._booked().trains)
        )

    def _off_plan(self, timetable: Timetable) -> tuple[Train, ...]:
        """Those that a dispatcher would not call on time and on their own track."""
        booked = self._booked()
        return tuple(
            train
            for train in timetable.trains
            if any(
                abs(now.arrival_s - was.arrival_s) >= 60
                or abs(now.departure_s - was.departure_s) >= 60
                or now.line_track not in (was.line_track, None)
                for was, now in zip(booked.train(train.id).calls, train.calls, strict=True)
            )
        )

    def _score(self, after: Timetable) -> float:
        before, criterion = replace(after, trains=self._booked().trains), self.exercise.criterion
        alone = Spread(before, alone=True).trains() if criterion == "consecutive" else ()
        cost = price_change(before, after)
        return score(before, after, cost, {train.id: train for train in alone}).by(criterion)


def _wanted_runs(timetable: Timetable, extras: Iterable[Extra]) -> Iterator[tuple[Extra, Train]]:
    """Each on an empty line, at the time that it asks for."""
    empty = Timetable(
        network=timetable.network, categories=timetable.categories, stock=timetable.stock
    )
    for number, extra in enumerate(extras, 1):
        asked = extra.request
        at_s = asked.earliest_s if asked.wanted_s is None else asked.wanted_s
        found = insert(empty, replace(asked, earliest_s=at_s, latest_s=at_s), _SOLVER).train
        name = asked.name or f"Extra {number}"
        yield extra, replace(found, id=f"ad hoc {number}", name=name, request=asked)


def _replaces(new: Order, old: Order) -> bool:
    def about(order: Order) -> tuple[object, ...]:
        return order.train, order.call, order.wait_for, order.until_s is None, order.track is None

    return about(new) == about(old)
