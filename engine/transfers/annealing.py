"""Setting the model up for the annealing kernel, and cooling it piece by piece."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from trainpath.engine.solving.records import NOBODY, Records
from trainpath.engine.transfers.kernels import annealing as kernel
from trainpath.engine.transfers.kernels import records
from trainpath.engine.transfers.model import EVENING_S, Model
from trainpath.engine.transfers.shifts import FIXED, Arc
from trainpath.engine.transfers.streams import LONGEST_WAIT_S
from trainpath.engine.transfers.tightening import tightened

PIECE_S = 3600
_TIDIED_A_CALL = 200
_MOST_ARCS_TIGHTENED = 40_000
_LIFT_S = 1_000_000  # an arc with this much more slack never binds
# In seconds of wait for one feeder's passengers.
_HOT_S, _COLD_S, _UNREST_S, _BREACH_S = 150.0, 0.3, 0.002, 100.0


class Annealing:
    def __init__(self, model: Model, start_s: Sequence[int], seed: int) -> None:
        """`start_s` must keep every arc and regularity."""
        self._model = model
        self.world = _world(model, start_s)
        self._unit = float(np.mean([choice.feeder.passengers for choice in model.choices]))
        state = self.world.state
        state["random"], state["evening"] = seed % 2**64, model.settings.even / EVENING_S
        self._unit *= 1 + model.settings.even
        state["unrest"], state["breach"] = _UNREST_S * self._unit, _BREACH_S * self._unit
        kernel.price_all(self.world)
        state["best_cost"] = state["cost"]

    @property
    def best_cost(self) -> float:
        return float(self.world.state["best_cost"][0])

    @property
    def best_s(self) -> list[int]:
        found: list[int] = self.world.unknowns["best_s"][: self._model.shifts.count].tolist()
        return found

    def pieces(self) -> list[Records]:
        """The choices of each hour or so. A move may reach beyond them, and is priced whole."""
        from_s, until_s = self._model.demand.window_s
        count = max(1, round((until_s - from_s) / PIECE_S))
        found: dict[int, list[int]] = defaultdict(list)
        for number, choice in enumerate(self._model.choices):
            unknowns = choice.arrival, *(unknown for unknown, _ in choice.onward)
            if any(self._model.earliest_s[k] < self._model.latest_s[k] for k in unknowns):
                piece = (choice.feeder.visit.time_s - from_s) * count // (until_s - from_s)
                found[min(max(0, piece), count - 1)].append(number)
        return [np.array(found[piece], np.int32) for piece in sorted(found)]

    def best(self) -> tuple[Records, Records]:
        return self.world.unknowns["best_s"].copy(), self.world.groups["best_value"].copy()

    def go_to(self, state: tuple[Records, Records]) -> None:
        self.world.unknowns["shift_s"], self.world.groups["value"] = state
        kernel.price_all(self.world)

    def go_back_to_best(self) -> None:
        self.go_to(self.best())
        self.world.state["best_cost"] = self.world.state["cost"]

    def cool(self, targets: Records, moves: int, heat: float, share: float) -> None:
        """Some moves, that share of the way through a round. Both figures are from 0 to 1."""
        # The last stretch takes only gains.
        cooled = heat * (1 - share / 0.9)
        temperature_s = _COLD_S * (_HOT_S / _COLD_S) ** cooled if cooled > 0 else 0.0
        reach_s = max(1, self._model.settings.shift_s)
        kernel.anneal(self.world, targets, moves, temperature_s * self._unit, reach_s)

    def tighten(self) -> None:
        """Improve the present shifts by an exact step, unless that would take too long."""
        if len(self.world.arcs) > _MOST_ARCS_TIGHTENED:
            return
        world, count = self.world, self._model.shifts.count
        world.unknowns["shift_s"][:count] = tightened(world, count)
        kernel.price_all(world)
        if world.state["cost"][0] < self.best_cost:
            world.unknowns["best_s"] = world.unknowns["shift_s"]
            world.groups["best_value"] = world.groups["value"]
        self.go_back_to_best()

    def tidy(self, stop: Callable[[], bool]) -> None:
        self.go_back_to_best()
        count, taken = self._model.shifts.count, 1
        while taken:
            taken = 0
            for first in range(1, count, _TIDIED_A_CALL):
                if stop():
                    return
                taken += kernel.tidy(self.world, first, min(count, first + _TIDIED_A_CALL))


def warm_up() -> None:
    """Load the compiled kernels, by giving each an empty problem."""
    numbers = np.zeros(1, np.int32)
    unknowns, groups = np.zeros(1, records.UNKNOWN), np.zeros(1, records.GROUP)
    choices, onward = np.zeros(1, records.CHOICE), np.zeros(1, records.ONWARD)
    arcs, state = np.zeros(1, records.ARC), np.zeros(1, records.STATE)
    tables = unknowns, arcs, groups, arcs, choices, onward
    world = records.ShiftWorld(*tables, numbers, state, *[numbers] * 3)
    kernel.price_all(world)
    kernel.anneal(world, numbers, 0, 0.0, 1)
    kernel.tidy(world, 0, 0)


def _groups(model: Model, by_s: Sequence[int]) -> Iterator[tuple[int, bool, list[tuple[Arc, int]]]]:
    """Each one's value at these shifts, whether it is an order, and its arcs with their gains."""
    for kept, swapped in model.shifts.orders:
        broken = any(by_s[arc.pusher] - by_s[arc.pushed] > arc.slack_s for arc in kept)
        lifted = [(arc._replace(slack_s=arc.slack_s + _LIFT_S), -_LIFT_S) for arc in swapped]
        yield int(broken), True, [*((arc, _LIFT_S) for arc in kept), *lifted]
    for group in model.regular:
        spans_s = group.spans_s(by_s)
        arcs = [(Arc(earlier, later, span_s), -1) for earlier, later, span_s in group.spans]
        arcs += [(Arc(b, a, group.width_s - span_s), 1) for a, b, span_s in group.spans]
        # The value is the least that a span may be.
        yield (min(spans_s) + max(spans_s) - group.width_s + 1) // 2, False, arcs


def _world(model: Model, start_s: Sequence[int]) -> records.ShiftWorld:
    count, found = model.shifts.count, list(_groups(model, start_s))
    rows = [(*arc, number, gain) for number, (*_, arcs) in enumerate(found) for arc, gain in arcs]
    group_arcs = np.array(rows, records.ARC)
    table = np.array([(*arc, len(found), 0) for arc in model.arcs] + rows, records.ARC)
    groups = np.zeros(len(found) + 1, records.GROUP)
    groups["first_arc"] = np.searchsorted(group_arcs["group"], range(len(groups)))
    groups["value"][:-1] = groups["best_value"][:-1] = [value for value, *_ in found]
    groups["is_order"][:-1] = [is_order for _, is_order, _ in found]
    sides = [table[np.argsort(table[end], kind="stable")] for end in ("pusher", "pushed")]
    unknowns = _unknowns(model, start_s)
    unknowns["first_arc"] = np.r_[
        np.searchsorted(sides[0]["pusher"], range(count + 1)),
        np.searchsorted(sides[1]["pushed"], range(count + 1)) + len(table),
    ]
    choices = np.zeros(len(model.choices) + 1, records.CHOICE)
    choices["first_onward"][1:] = np.cumsum([len(choice.onward) for choice in model.choices])
    choices["arrival"][:-1] = [choice.arrival for choice in model.choices]
    choices["passengers"][:-1] = [choice.feeder.passengers for choice in model.choices]
    choices["longest_s"][:-1] = [
        2 * LONGEST_WAIT_S if choice.longest_s is None else choice.longest_s
        for choice in model.choices
    ]
    onward = np.array([row for choice in model.choices for row in choice.onward], records.ONWARD)
    numbers = np.arange(len(model.choices), dtype=np.int32)
    users = np.r_[choices["arrival"][:-1], onward["unknown"]]
    uses = np.r_[numbers, np.repeat(numbers, np.diff(choices["first_onward"]))]
    in_order = np.flatnonzero(users != FIXED)
    in_order = in_order[np.argsort(users[in_order], kind="stable")]
    unknowns["first_use"][: count + 1] = np.searchsorted(users[in_order], range(count + 1))
    return records.ShiftWorld(
        unknowns=unknowns,
        arcs=np.concatenate(sides).astype(records.ARC),
        groups=groups,
        group_arcs=group_arcs,
        choices=choices,
        onward=onward,
        uses=uses[in_order],
        state=np.zeros(1, records.STATE),
        moved=np.zeros(count, np.int32),
        queue=np.zeros(count + 1, np.int32),
        priced=np.zeros(len(choices), np.int32),
    )


def _unknowns(model: Model, start_s: Sequence[int]) -> Records:
    """Twice over, each time with one to spare: the second half only indexes the arcs backwards."""
    shifts = model.shifts
    unknowns = np.zeros(2 * (shifts.count + 1), records.UNKNOWN)
    own = unknowns[: shifts.count]
    own["shift_s"] = own["best_s"] = start_s
    own["earliest_s"], own["latest_s"] = model.earliest_s, model.latest_s
    own["previous"], own["leader"], own["follower"] = shifts.previous, NOBODY, NOBODY
    alike: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for train_id, (head, *_, tail) in shifts.unknowns.items():
        own["head"][head : tail + 1], own["tail"][head : tail + 1] = head, tail
        train = shifts.trains[train_id]
        alike[model.demand.streams.lines[train_id], train.route[0]].append(
            (train.departure_s, head)
        )
    for heads in alike.values():
        for (_, leader), (_, follower) in pairwise(sorted(heads)):
            own["follower"][leader], own["leader"][follower] = follower, leader
    return unknowns
