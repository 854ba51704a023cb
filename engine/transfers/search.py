"""The two methods. The default anneals, and on a small problem goes on to a proof."""

import math
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from trainpath.engine.solving.records import Records
from trainpath.engine.transfers import faults
from trainpath.engine.transfers.model import Model
from trainpath.engine.transfers.watch import SyncWatch

if TYPE_CHECKING:
    from trainpath.engine.transfers.annealing import Annealing
    from trainpath.engine.transfers.exact import SolveLimits

# Each round's share of the effort, and its heat. The first gives an answer at once.
_ROUNDS = (0.03, 0.3), (0.92, 1.0), (0.05, 0.2)
_MOVES_FOR_FULL_HEAT = 200  # a choice; with fewer, what is melted would not set again
# For each choice between trains. With more to spare, several coolings beat one slow one.
_MOVES_A_COOLING = 2_500
_MOST_COOLINGS = 40
_MOVES_A_CHOICE = 40_000  # beyond this the annealing has settled
_MOST_FOR_A_PROOF = 400  # choices
_MOVES_A_CALL = 200


@cache
def load(method: str) -> None:
    """Compile the kernels or fetch them, so that no search is charged for that."""
    if method == "auto":
        from trainpath.engine.transfers.annealing import warm_up

        warm_up()


def run(watch: SyncWatch, start_s: list[int]) -> None:
    """Search by the watch's method, from these shifts or else from some that are regular."""
    model = watch.model
    if all(max(s := group.spans_s(start_s)) - min(s) <= group.width_s for group in model.regular):
        watch.offer(start_s)
    elif (found_s := _regular_start(watch)) is None:
        return
    else:
        start_s = found_s
    if watch.options.method == "paper":
        _paper(watch)
        return
    watch.offer(start_s)
    small = len(model.choices) <= _MOST_FOR_A_PROOF
    best_s = _anneal(watch, start_s, _ROUNDS, 0.5 if small else 0.95)
    watch.proven = watch.cost <= watch.bound + 1e-6
    impossible = False
    if small and not watch.proven and not watch.over():
        from trainpath.engine.transfers.exact import solve_exactly

        outcome = solve_exactly(model, best_s, _limits(watch), watch.tick)
        watch.bound = max(watch.bound, outcome.bound)
        impossible = outcome.proven and outcome.by_s is None
        if outcome.by_s is not None:
            if model.cost(outcome.by_s) < watch.cost - 1e-6:
                watch.offer(outcome.by_s)
                _anneal(watch, outcome.by_s, (), 1)
            watch.proven = outcome.proven
    if watch.cost == math.inf and not watch.stopped():
        watch.fault = faults.overlong(model, best_s, impossible)


def _limits(watch: SyncWatch) -> "SolveLimits":
    from trainpath.engine.transfers.exact import SolveLimits

    iterations = watch.options.iterations
    effort = None if iterations is None else max(1.0, iterations / 1e6)
    return SolveLimits(watch.left_s, effort, watch.options.seed, watch.stopped)


def _regular_start(watch: SyncWatch) -> list[int] | None:
    from trainpath.engine.transfers.exact import regular_start

    outcome = regular_start(watch.model, _limits(watch), watch.tick)
    if outcome.culprit is not None:
        watch.fault = faults.irregular(watch.model.regular[outcome.culprit])
    elif outcome.by_s is None and not watch.stopped():
        verdict = "cannot be met" if outcome.proven else "was not met in the time given"
        watch.fault = f"The regularity of dwells or headways {verdict}."
    return outcome.by_s


def _paper(watch: SyncWatch) -> None:
    from trainpath.engine.transfers.paper import round_and_release

    for by_s, proven in round_and_release(watch.model, watch.left_s, watch.over):
        watch.iterations += 1
        watch.offer(by_s)
        watch.proven = proven
    if watch.cost == math.inf and watch.model.settings.longest_wait_s is not None:
        watch.fault = faults.overlong(watch.model, watch.best_s, proven=False)


def _anneal(
    watch: SyncWatch, start_s: list[int], rounds: Sequence[tuple[float, float]], share: float
) -> list[int]:
    """With that share of the time that is left. The best shifts, be a wait too long or not."""
    from trainpath.engine.transfers.annealing import Annealing

    annealing = Annealing(watch.model, start_s, watch.options.seed)
    pieces = annealing.pieces()
    choices = sum(map(len, pieces))
    moves = watch.options.iterations or _MOVES_A_CHOICE * choices
    end_s = watch.seconds + share * watch.left_s
    left = choices * sum(effort for effort, _ in rounds)
    pace = 0.0  # moves a second
    for effort, heat in rounds:
        for piece in pieces:
            part = effort * len(piece)
            seconds = max(0.0, end_s - watch.seconds) * part / max(part, left)
            own = math.ceil(moves * part / choices)
            within = own if watch.options.iterations or not pace else min(own, pace * seconds)
            bearable = min(1.0, within / len(piece) / _MOVES_FOR_FULL_HEAT) ** 0.25
            began_s, before = watch.seconds, watch.iterations
            times = _coolings(watch.model, piece, within) if heat == 1 else 1
            origin = annealing.best()
            for to_go in range(times, 0, -1):
                # Even full heat keeps much of where it began, so the best so far is a poor start.
                annealing.go_to(origin)
                own_s = (began_s + seconds - watch.seconds) / to_go
                _cool(watch, annealing, piece, heat * bearable, own // times, own_s)
                if watch.over():
                    break
                if to_go > 1:
                    annealing.tighten()
            pace = (watch.iterations - before) / max(1e-6, watch.seconds - began_s)
            left -= part
            if watch.listening:
                watch.offer(annealing.best_s)
        if not watch.over():
            annealing.tighten()
    annealing.tidy(watch.over)
    watch.offer(annealing.best_s)
    return annealing.best_s


def _coolings(model: Model, piece: Records, moves: float) -> int:
    undecided = sum(len(model.choices[number].onward) > 1 for number in piece.tolist())
    return max(1, min(_MOST_COOLINGS, int(moves / max(1, undecided) / _MOVES_A_COOLING)))


def _cool(
    watch: SyncWatch,
    annealing: "Annealing",
    piece: Records,
    heat: float,
    moves: int,
    seconds: float,
) -> None:
    began_s, made, told = watch.seconds, 0, annealing.best_cost
    at_once = min(_MOVES_A_CALL, 1 + moves // 50)
    while not watch.over():
        share = made / moves
        # With a number of iterations the cooling must not depend on the clock.
        if watch.options.iterations is None:
            share = max(share, (watch.seconds - began_s) / max(1e-6, seconds))
        if share >= 1:
            return
        annealing.cool(piece, at_once, heat, share)
        made += at_once
        watch.iterations += at_once
        if annealing.best_cost < told and watch.listening:
            told = annealing.best_cost
            watch.offer(annealing.best_s)
