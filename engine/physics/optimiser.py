"""The least-energy speeds over a row of cells, within a window of time at each timing point.

The unknowns are half the squared speed at each node, and the departure times. In those the
problem is convex but for small terms, and a primal-dual interior-point method solves it in some
twenty Newton steps. Power, hold, coast and brake are not built in: they are what comes out.

Every constraint, and every kink of the cost, is a hinge: a weight times max(0, excess). So a run
that cannot keep its times comes as near as it can, and no starting point need be feasible. A
Newton step is one pass back and one forward along the line (a Riccati recursion).

Work is in J for each kg of inertia. The code runs as it is, which is what the window's process
needs, and the searches have it compiled (`solving.compiled.compile_physics`).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.physics.traction import KMH, Floats

Ints = NDArray[np.int64]

# The weights of the hinges: the laws of motion, a second outside a window, and crawling.
_LAW, _SECOND, _CRAWL = 1e7, 400.0, 3.0
_USUAL_STEPS, _MOST_STEPS = 16, 120
_PRECISION = 1e-4  # of the final barrier, in J/kg
_CELL_HINGES, _MARK_HINGES = 5, 5


class Forces(NamedTuple):
    """As in `Traction`."""

    drag_b: float
    drag_c: float
    efficiency: float
    regeneration: float
    pulls_ms2: Floats
    electric_ms2: Floats


class Cells(NamedTuple):
    """Short lengths of steady acceleration, between nodes. `energy` is half a squared speed."""

    length_m: Floats
    steady_ms2: Floats  # slope, and the resistance that does not depend on speed
    help_ms2: Floats  # added to the tractive effort, so that flat out fits the cells exactly
    braking_ms2: Floats
    most_energy: Floats  # at its end; 0 where the train stands
    least_energy: Floats


class Marks(NamedTuple):
    """Timing points in running order. The first is the departure from node 0."""

    node: Ints
    leaves: Ints  # 1 for a departure whose time is to be chosen
    earliest_s: Floats
    latest_s: Floats
    gap_s: Floats  # the least time since the mark before: a dwell, or a leg with its supplement
    wanted_s: Floats
    off_wanted: Floats  # J/kg for each second away from that
    per_s: Floats  # J/kg for each second later


def scalars(array: Any) -> Any:
    """Python reads a list several times as quickly. Compiled, this leaves the array as it is."""
    return array.tolist()


def optimise(
    forces: Forces, cells: Cells, marks: Marks, energy: Floats, times_s: Floats
) -> tuple[Floats, Floats]:
    """From a guess of the energy at each node and the time at each mark, to the best of both.

    The first node's energy stays as guessed.
    """
    count, points = len(cells.length_m), len(marks.node)
    kinds = _CELL_HINGES + (len(forces.electric_ms2) > 0)
    size = kinds * count
    weight = _weights(forces, cells, marks, kinds)
    excess, near, far = np.empty(len(weight)), np.zeros(size), np.zeros(size)
    energy, times_s = energy.copy(), times_s.copy()
    hinges, regenerable = (excess, near, far), np.zeros(count)
    run_s, slopes = _cells_at(forces, cells, energy, hinges, regenerable, False)
    _marks_at(marks, run_s, times_s, excess[size:])

    # An excess is split into `over` less `under`; `force` is its multiplier, up to the weight.
    barrier = 3.0
    under = np.maximum(-excess, 0.0) + 1.0
    force = np.minimum(barrier / under, weight / 2)
    over = np.maximum(excess, 0.0) * (weight < _SECOND) + barrier / (weight - force)
    stiffness, aim, change = np.empty_like(force), np.empty_like(force), np.empty_like(force)
    for n in range(_MOST_STEPS):
        _linearise(weight, excess, force, over, under, barrier, stiffness, aim)
        faster, later = _newton_step(
            forces, cells, marks, slopes, (near, far), (force, stiffness, aim)
        )
        _spread(marks, faster, later, near, far, change)
        step = _advance(weight, force, over, under, barrier, stiffness, aim, change)
        reach = min(step, 0.8 / max(0.8, np.max(-faster / (energy + 1e-300))))
        energy += reach * faster
        times_s += reach * later
        run_s, slopes = _cells_at(forces, cells, energy, hinges, regenerable, n >= _USUAL_STEPS)
        _marks_at(marks, run_s, times_s, excess[size:])
        gap = np.sum(force * under + (weight - force) * over) / (2 * size + 10 * points)
        if gap < 2 * _PRECISION and np.max(np.abs(excess - over + under)) < 0.02:
            break
        barrier = max(_PRECISION, gap * max(0.08, (1 - reach) ** 2))
    return energy, times_s


def _weights(forces: Forces, cells: Cells, marks: Marks, kinds: int) -> Floats:
    count, points = len(cells.length_m), len(marks.node)
    weight = np.full(kinds * count + _MARK_HINGES * points, _LAW)
    for i in range(count):
        weight[i] = max(1e-3, 1 / forces.efficiency - forces.regeneration)
        weight[4 * count + i] = _CRAWL
        if kinds > _CELL_HINGES:
            weight[5 * count + i] = max(1e-3, forces.regeneration)
    for m in range(points):
        at = kinds * count + m
        weight[at] = weight[at + points] = _SECOND
        weight[at + 2 * points] = weight[at + 3 * points] = marks.off_wanted[m] or 1.0
        weight[at + 4 * points] = 10 * _SECOND
    return weight


def _cells_at(
    forces: Forces,
    cells: Cells,
    energy: Floats,
    hinges: tuple[Floats, Floats, Floats],
    regenerable: Floats,
    frozen: bool,
) -> tuple[Floats, tuple[Floats, Floats, Floats, Floats, Floats]]:
    """Fill in the cells' hinges, with their derivatives by the near and the far node.

    In order they are: pulling at all, pulling and braking too hard, running too fast and too
    slowly, and braking by friction. Returns each cell's time, with its derivatives.

    Steps can circle round the knee of the electric brake, so late on its work is `frozen`.
    """
    length_m, n = cells.length_m, len(cells.length_m)
    speed = np.sqrt(2 * energy)
    per_speed = (energy > 0) / (speed + 1e-300)
    mean, per_near, per_far = (speed[:-1] + speed[1:]) / 2, per_speed[:-1], per_speed[1:]
    work = (
        energy[1:]
        - energy[:-1]
        + length_m
        * (cells.steady_ms2 + forces.drag_b * mean + forces.drag_c * (energy[:-1] + energy[1:]))
    )
    work_near = length_m * (forces.drag_b / 2 * per_near + forces.drag_c) - 1
    work_far = length_m * (forces.drag_b / 2 * per_far + forces.drag_c) + 1
    _put(0, hinges, work, work_near, work_far)
    pull, slope = _looked_up(forces.pulls_ms2, mean, length_m)
    _put(
        1,
        hinges,
        work - pull - length_m * cells.help_ms2,
        work_near - slope * per_near,
        work_far - slope * per_far,
    )
    one, moves = np.ones(n), (cells.most_energy > 0).astype(np.float64)
    slowing = energy[:-1] - energy[1:] - length_m * cells.braking_ms2
    _put(2, hinges, slowing, one, -one)
    none = 0 * one
    _put(3, hinges, energy[1:] - cells.most_energy + moves - 1, none, moves)
    _put(4, hinges, cells.least_energy - energy[1:] + moves - 1, none, -moves)
    if len(forces.electric_ms2):
        brake, slope = regenerable, none
        if not frozen:
            brake, slope = _looked_up(forces.electric_ms2, mean, length_m)
            _copy(brake, regenerable)
        _put(
            5,
            hinges,
            -work - brake,
            -work_near - slope * per_near,
            -work_far - slope * per_far,
        )
    run_s = length_m / mean
    first = run_s / (2 * mean)
    return run_s, (
        -first * per_near,
        -first * per_far,
        first * per_near * per_near * (1 / mean + per_near),
        first * per_near * per_far / mean,
        first * per_far * per_far * (1 / mean + per_far),
    )


def _put(
    kind: int, into: tuple[Floats, Floats, Floats], excess: Floats, near: Floats, far: Floats
) -> None:
    start, end = kind * len(excess), (kind + 1) * len(excess)
    _copy(excess, into[0][start:end])
    _copy(near, into[1][start:end])
    _copy(far, into[2][start:end])


def _copy(source: Floats, target: Floats) -> None:
    # Numba takes seconds to compile an assignment to a slice, and this in no time.
    np.multiply(source, 1.0, target)


def _looked_up(table: Floats, speed_ms: Floats, length_m: Floats) -> tuple[Floats, Floats]:
    """A force's work over each cell, and its derivative by the speed at either end."""
    kmh = np.minimum(speed_ms * KMH, len(table) - 1.001)
    whole = kmh.astype(np.int64)
    low = table[whole]
    rise = table[whole + 1] - low
    return length_m * (low + (kmh - whole) * rise), length_m * rise * (KMH / 2)


def _marks_at(marks: Marks, run_s: Floats, times_s: Floats, excess: Floats) -> None:
    """Time the marks from their departures, and fill in their hinges.

    In order they are: early and late for the window, the same for the wanted time, and too soon
    after the mark before.
    """
    points, passing_s = len(marks.node), np.cumsum(run_s)
    since_s = times_s[0]
    for m in range(points):
        reached_s = passing_s[marks.node[m] - 1] if m else 0.0
        if marks.leaves[m]:
            since_s = times_s[m] - reached_s
        times_s[m] = time_s = since_s + reached_s
        wants = marks.off_wanted[m] > 0
        excess[m] = marks.earliest_s[m] - time_s
        excess[points + m] = time_s - marks.latest_s[m]
        excess[2 * points + m] = marks.wanted_s[m] - time_s if wants else -1.0
        excess[3 * points + m] = time_s - marks.wanted_s[m] if wants else -1.0
        excess[4 * points + m] = times_s[m - 1] + marks.gap_s[m] - time_s if m else -1.0


def _linearise(
    weight: Floats,
    excess: Floats,
    force: Floats,
    over: Floats,
    under: Floats,
    barrier: float,
    stiffness: Floats,
    aim: Floats,
) -> None:
    """After the step, each multiplier is to be its `aim` plus `stiffness` times the change."""
    slack = weight - force
    scale = 1 / (over * force + under * slack)
    _copy(force * slack * scale, stiffness)
    _copy(force + stiffness * excess + barrier * (slack - force) * scale, aim)


def _newton_step(
    forces: Forces,
    cells: Cells,
    marks: Marks,
    slopes: tuple[Floats, Floats, Floats, Floats, Floats],
    derivatives: tuple[Floats, Floats],
    hinges: tuple[Floats, Floats, Floats],
) -> tuple[Floats, Floats]:
    """The change of each node's energy and of each mark's time."""
    (near, far), (force, stiffness, aim) = derivatives, hinges
    count, size = len(cells.length_m), len(near)
    terms = (
        _by_cell(stiffness[:size] * near * near, count),
        _by_cell(stiffness[:size] * near * far, count),
        _by_cell(stiffness[:size] * far * far, count),
        _by_cell(aim[:size] * near, count) + forces.regeneration * near[:count],
        _by_cell(aim[:size] * far, count) + forces.regeneration * far[:count],
    )
    return _recursion(cells, marks, slopes, terms, (force[size:], stiffness[size:], aim[size:]))


def _by_cell(values: Floats, count: int) -> Floats:
    total = values[:count] + values[count : 2 * count]
    for start in range(2 * count, len(values), count):
        total += values[start : start + count]
    return total


def _recursion(
    cells: Cells,
    marks: Marks,
    slopes: tuple[Floats, Floats, Floats, Floats, Floats],
    terms: tuple[Floats, Floats, Floats, Floats, Floats],
    hinges: tuple[Floats, Floats, Floats],
) -> tuple[Floats, Floats]:
    """Going back, the cost from each node on is a quadratic in three changes.

    They are of its energy (e), its time (t) and the time at the mark before (u). Two letters name a
    second derivative, and b with a letter a first. Each next change is then linear in the three.
    """
    count, points = len(cells.length_m), len(marks.node)
    t_near, t_far, most = scalars(slopes[0]), scalars(slopes[1]), scalars(cells.most_energy)
    t_nn, t_nf, t_ff = scalars(slopes[2]), scalars(slopes[3]), scalars(slopes[4])
    h_nn, h_nf, h_ff = scalars(terms[0]), scalars(terms[1]), scalars(terms[2])
    g_near, g_far, node = scalars(terms[3]), scalars(terms[4]), scalars(marks.node)
    force, stiffness, aim = scalars(hinges[0]), scalars(hinges[1]), scalars(hinges[2])
    by_e, by_t = scalars(np.zeros(count)), scalars(np.zeros(count))
    by_u, alone = scalars(np.zeros(count)), scalars(np.zeros(count))
    wanted, per_s = scalars(marks.off_wanted), scalars(marks.per_s)
    with_arrival, later = scalars(np.zeros(points)), scalars(np.zeros(points))
    ee = et = tt = be = bt = price = 0.0
    for m in range(points - 1, -1, -1):
        late, wants = points + m, 1.0 * (wanted[m] > 0)
        soon, past, gap = late + points, late + 2 * points, late + 3 * points
        tt += stiffness[m] + stiffness[late] + wants * (stiffness[soon] + stiffness[past])
        bt += per_s[m] + aim[late] - aim[m] + wants * (aim[past] - aim[soon])
        price += per_s[m] + force[late] - force[m] + wants * (force[past] - force[soon])
        tie, push = (stiffness[gap], aim[gap]) if m else (0.0, 0.0)
        if marks.leaves[m] or m == 0:
            free = marks.leaves[m] / (tt + tie)
            with_arrival[m], later[m] = tie * free, (push - bt) * free
            tt, bt, price = tie * tt * free, (push * tt + tie * bt) * free, force[gap]
            continue
        eu, tu, uu, bu, tt, bt = 0.0, -tie, tie, push, tt + tie, bt - push
        # Where time must be lost its price is negative, and the problem is not convex.
        curved = abs(price - force[gap]) + 1e-4
        for i in range(node[m] - 1, node[m - 1] - 1, -1):
            a, b = t_near[i], t_far[i]
            ft, fu = et + tt * b, eu + tu * b
            ff = ee + (et + ft) * b + h_ff[i] + curved * t_ff[i]
            nf = ft * a + h_nf[i] + curved * t_nf[i]
            per = -1 / ff if most[i] > 0 and ff > 0 else 0.0
            by_e[i] = e = nf * per
            by_t[i] = t = ft * per
            by_u[i] = u = fu * per
            alone[i] = c = (be + bt * b + g_far[i]) * per
            ee = tt * a * a + h_nn[i] + curved * t_nn[i] + nf * e
            et, eu, be = tt * a + nf * t, tu * a + nf * u, bt * a + g_near[i] + nf * c
            tt, tu, uu, bt, bu = tt + ft * t, tu + ft * u, uu + fu * u, bt + ft * c, bu + fu * c
        et, tt, bt = et + eu, max(0.0, tt + 2 * tu + uu), bt + bu
    faster = scalars(np.zeros(count + 1))
    e = t = 0.0
    for m in range(points):
        u = t
        for i in range(node[m - 1] if m else 0, node[m]):
            faster[i + 1] = onward = by_e[i] * e + by_t[i] * t + by_u[i] * u + alone[i]
            e, t = onward, t + t_near[i] * e + t_far[i] * onward
        if marks.leaves[m]:
            t = later[m] + with_arrival[m] * t
        later[m] = t
    return np.asarray(faster), np.asarray(later)


def _spread(
    marks: Marks, faster: Floats, later: Floats, near: Floats, far: Floats, change: Floats
) -> None:
    """What a step does to each hinge's excess."""
    count, points, size = len(faster) - 1, len(later), len(near)
    for start in range(0, size, count):
        end = start + count
        _copy(near[start:end] * faster[:-1] + far[start:end] * faster[1:], change[start:end])
    for m in range(points):
        at, wanted = size + m, later[m] * (marks.off_wanted[m] > 0)
        change[at], change[at + points] = -later[m], later[m]
        change[at + 2 * points], change[at + 3 * points] = -wanted, wanted
        change[at + 4 * points] = later[m - 1] - later[m] if m else 0.0


def _advance(
    weight: Floats,
    force: Floats,
    over: Floats,
    under: Floats,
    barrier: float,
    stiffness: Floats,
    aim: Floats,
    change: Floats,
) -> float:
    """Move the hinges as far as keeps both parts of each excess positive; returns that share."""
    slack, new = weight - force, aim + stiffness * change
    more_over = (barrier + over * (new - force)) / slack - over
    more_under = (barrier - under * new) / force
    step = 0.995 / max(0.995, np.max(np.maximum(-more_over / over, -more_under / under)))
    over += step * more_over
    under += step * more_under
    # Each multiplier goes its own way, so that one near its bound does not hold up the rest.
    _copy(np.minimum(np.maximum(new, 0.02 * force), weight - 0.02 * slack), force)
    return float(step)


Optimiser = Callable[[Forces, Cells, Marks, Floats, Floats], tuple[Floats, Floats]]
PARTS = (
    _weights,
    _cells_at,
    _put,
    _copy,
    _looked_up,
    _marks_at,
    _linearise,
    _newton_step,
    _by_cell,
    _recursion,
    _spread,
    _advance,
)
# What callers run: `optimise`, until its compiled twin takes its place.
solve: Optimiser = optimise
