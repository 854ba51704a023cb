"""The dispatcher's entry point. Numba is loaded when it is first needed, not on import."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

from trainpath.engine.cost import Scores
from trainpath.engine.cost.criteria import require_criterion
from trainpath.engine.dispatch.answers import Response
from trainpath.engine.dispatch.instructions import instructions
from trainpath.engine.dispatch.objective import weights_of
from trainpath.engine.dispatch.referee import Referee
from trainpath.engine.dispatch.scene import DispatchScene, Mover
from trainpath.engine.model import (
    Call,
    Delay,
    Network,
    Order,
    Section,
    Station,
    Timetable,
    Train,
)
from trainpath.engine.solving import Options
from trainpath.engine.solving.clock import Stopwatch
from trainpath.engine.solving.interrupts import Interrupted, Tick
from trainpath.engine.solving.memory import collector_paused
from trainpath.engine.solving.options import require_method

METHODS = ("auto", "keep-order", "first-come")
_LEAST_LIMIT_S = 30.0

_Staging = Callable[[Timetable, Sequence[Order], Tick], DispatchScene]


def respond(
    timetable: Timetable,
    options: Options | None = None,
    *,
    criterion: str = "cost",
    orders: Sequence[Order] = (),
) -> Response:
    """Find the dispatcher's response to all that is marked. The timetable is not changed.

    The method "auto" finds the best by the criterion, "keep-order" is what happens if nobody acts,
    and "first-come" lets whichever train is ready go first. Each of them follows the `orders`.
    """
    return _answer(timetable, options or Options(), criterion, DispatchScene, orders)


def clear_conflicts(
    state: Timetable,
    keeping: Timetable,
    options: Options,
    *,
    criterion: str = "cost",
    orders: Sequence[Order] = (),
    giving_way: Collection[str] = (),
) -> Response:
    """Resolve the conflicts of a dated state in which each train runs on as if it were alone.

    "keep-order" keeps the order of `keeping`, and the instructions say what differs from that.
    """
    scene = partial(DispatchScene, keeping=keeping, giving_way=giving_way)
    return _answer(state, options, criterion, scene, orders)


def _answer(
    timetable: Timetable, options: Options, criterion: str, scene: _Staging, orders: Sequence[Order]
) -> Response:
    require_method(options, METHODS)
    require_criterion(criterion)
    with collector_paused():
        return _Responder(timetable, options, criterion, orders, scene).answer()


class _Responder:
    def __init__(
        self,
        timetable: Timetable,
        options: Options,
        criterion: str,
        orders: Sequence[Order],
        staging: _Staging = DispatchScene,
        *,
        loaded: bool = False,
    ) -> None:
        self._clock, self._loaded = Stopwatch(options), loaded
        self._options, self._criterion = options, criterion
        self._timetable, self._orders, self._staging = timetable, orders, staging
        self._best: Response | None = None
        self._baselines: list[Response] = []
        self._iterations = 0

    def answer(self) -> Response:
        try:
            scene, method = self._scene, self._options.method
            if reason := next(scene.too_late(), None):
                return self._none(f"An order comes too late: {reason}")
            if not scene.shifts_s:
                return self._referee.response((), method)
            for rule in ("keep-order", "first-come") if method == "auto" else (method,):
                if found := self._keep_order if rule == "keep-order" else self._dispatched(rule):
                    self._baselines.append(self._offer(found))
            if method == "auto":
                self._optimise()
        except Interrupted:
            if self._best is None:
                return self._none("The search was stopped, or ran out of time, before it had one.")
        if self._best is None:
            return self._none(self._why_none())
        moved = [t.name for t in self._best.trains if t.id not in self._referee.disturbed]
        if moved and not self._options.allow_yield:
            return self._none(f"Other trains have to wait, such as {moved[0]}.")
        return self._as_it_stands(self._best)

    @cached_property
    def _scene(self) -> DispatchScene:
        return self._staging(self._timetable, self._orders, self._tick)

    @cached_property
    def _referee(self) -> Referee:
        return Referee(self._scene, self._criterion, self._options)

    @cached_property
    def _movers(self) -> dict[str, Mover]:
        scene = self._scene
        # Trains that meet nobody as they make up time have only their speeds to choose.
        apart = not scene.orders and all(scene.alone.get(t.id) == t for t in scene.late)
        hurry = not weights_of(scene.timetable, self._criterion).prizes_calm
        if apart and hurry and not self._forecast.broken:
            return scene.movers(self._referee.untouchable, steps=0)
        return scene.movers(self._referee.untouchable)

    @cached_property
    def _doing_nothing(self) -> Scores:
        scene, unordered = self._scene, self
        if scene.keeping is None and (self._forecast_is_legal or not scene.late):
            return self._forecast.scores
        if scene.orders:
            plain = replace(self._options, progress=None)
            unordered = _Responder(
                scene.timetable, plain, self._criterion, (), self._staging, loaded=True
            )
        return (unordered._keep_order or self._forecast).scores

    @cached_property
    def _forecast(self) -> Response:
        return self._referee.response(self._scene.late, "keep-order")

    @cached_property
    def _forecast_is_legal(self) -> bool:
        """It may not be where the timetable has conflicts of its own."""
        return not self._scene.faults(self._scene.late)

    @cached_property
    def _keep_order(self) -> Response | None:
        scene = self._scene
        if scene.keeping is None and scene.obeys_anyway() and self._forecast_is_legal:
            return self._forecast
        return self._dispatched("keep-order")

    def _dispatched(self, rule: str) -> Response | None:
        if not self._movers:
            return replace(self._forecast, method=rule) if self._forecast_is_legal else None
        self._load()
        from trainpath.engine.dispatch.baselines import dispatched

        in_order = rule == "keep-order"
        trains = dispatched(self._scene, self._movers, in_order=in_order)
        return None if trains is None else self._referee.response(trains, rule)

    def _optimise(self) -> None:
        self._tick()
        if self._movers:
            self._load()
            from trainpath.engine.dispatch.optimising import ResponseSearch

            scene, referee, known = self._scene, self._referee, self._baselines
            for sparing in (False, True) if scene.upsets_a_clash() else (False,):
                search = ResponseSearch(scene, self._movers, referee, known, sparing=sparing)
                for found in search.responses(self._clock):
                    self._offer(found)
                self._iterations += search.iterations
        if self._best is not None:
            self._offer(self._referee.tidied(self._best))

    def _offer(self, found: Response) -> Response:
        """Keep and report it if it is the best so far. Returns it, explained, if it is a rule's."""
        rank = self._referee.rank
        better = self._best is None or rank(found) < rank(self._best)
        if better or found.method != "auto":
            before, now = self._doing_nothing, found.scores
            found = replace(
                found,
                gain=before.cost + before.lost_income - now.cost - now.lost_income,
                instructions=instructions(self._scene, found),
                seconds=self._clock.seconds,
            )
        if better:
            self._best = found
            if self._options.progress is not None:
                self._options.progress(self._as_it_stands(found))
        return found

    def _as_it_stands(self, best: Response) -> Response:
        method = self._options.method
        return replace(
            best,
            method=method,
            seconds=self._clock.seconds,
            iterations=self._iterations,
            baselines=tuple(self._baselines) if method == "auto" else (),
        )

    def _why_none(self) -> str:
        if self._scene.orders:
            return (
                "The orders would leave trains waiting for each other. "
                "A train can wait for another only where there is a free track for that one."
            )
        faults = self._scene.faults(self._scene.late)
        if not faults:
            return "The trains would block each other."
        place, text = faults[0].place, faults[0].text
        return f"A conflict that the timetable has would get worse at {place}: {text}."

    def _none(self, reason: str) -> Response:
        return Response(
            status="none",
            base=self._timetable,
            reason=reason,
            method=self._options.method,
            criterion=self._criterion,
            seconds=self._clock.seconds,
        )

    def _load(self) -> None:
        if not self._loaded:
            before_s, self._loaded = self._clock.seconds, True
            warm_up()
            self._clock.began_s += self._clock.seconds - before_s

    def _tick(self) -> None:
        """Until there is some response, a very short time limit is not kept."""
        limit_s = self._options.time_limit_s
        late = self._clock.seconds >= (limit_s if self._best else max(limit_s, _LEAST_LIMIT_S))
        if late or self._clock.stopped():
            raise Interrupted


@cache
def warm_up() -> None:
    """Load the compiled kernels; the very first time on a machine, compile them."""
    network = Network(
        stations=(Station(id="A", name="A"), Station(id="B", name="B")),
        sections=(Section(start="A", end="B", length_km=1),),
    )
    trains = tuple(
        Train(
            id=str(time_s),
            name=str(time_s),
            category="regional",
            calls=(Call("A", time_s, time_s, True), Call("B", time_s + 100, time_s + 100, True)),
        )
        for time_s in (0, 200)
    )
    # One late train that holds up another gives every kernel its turn.
    delays = (Delay(train="0", call=0, delay_s=150),)
    timetable = Timetable(network=network, trains=trains, delays=delays)
    _Responder(timetable, Options(iterations=2, time_limit_s=1e6), "cost", (), loaded=True).answer()
