"""A stretch cut into the optimiser's cells, and what speeds over them take in time and work."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trainpath.engine.physics.fastest import flat_out
from trainpath.engine.physics.optimiser import Cells, Forces, Ints
from trainpath.engine.physics.track import Stretch
from trainpath.engine.physics.traction import KMH, Floats, Traction

# A stretch has about so many cells, of a length between these two.
_CELLS, _SHORTEST_M, _LONGEST_M = 300, 80.0, 300.0


class Mesh(NamedTuple):
    """Its nodes include every point of the run flat out, so that this run is one of the choices."""

    cells: Cells
    entry_energy: float
    calls: Ints  # the node of each call
    limits_kmh: Floats  # by cell
    gradients_permille: Floats

    @property
    def flat_out(self) -> Floats:
        """The energy at each node."""
        return np.concatenate([[self.entry_energy], self.cells.most_energy])


@lru_cache(maxsize=256)
def forces_of(traction: Traction) -> Forces:
    """A train's forces as the optimiser takes them."""
    return Forces(
        drag_b=traction.drag_b,
        drag_c=traction.drag_c,
        efficiency=float(traction.efficiency),
        regeneration=float(traction.regeneration),
        pulls_ms2=np.array(traction.pulls_ms2),
        electric_ms2=np.array(traction.electric_ms2, float),
    )


@lru_cache(maxsize=1024)
def mesh_of(stretch: Stretch, slowest_kmh: float, coarse: int = 1) -> Mesh:
    """The cells of a stretch, so many times as `coarse` as usual."""
    traction, by_leg = stretch.traction, flat_out(stretch)
    rows, ends, begun_m = [(0.0, by_leg[0][0].entry_ms, 0.0, 0.0)], [0], 0.0
    for passages in by_leg:
        for (piece_m, kmh, slope), _, _, _, points, _ in passages:
            rows += [(begun_m + into_m, reached_ms, kmh, slope) for into_m, reached_ms in points]
            begun_m += piece_m
        ends.append(len(rows) - 1)
    at_m, speed_ms, limits_kmh, permille = np.array(rows).T
    steps_m, energy = np.maximum(1e-7, np.diff(at_m)), speed_ms**2 / 2
    cell_m = coarse * min(_LONGEST_M, max(_SHORTEST_M, begun_m / _CELLS))
    parts = np.ceil(steps_m / cell_m).astype(np.int64)
    nodes = np.concatenate([[0], np.cumsum(parts)])
    energy = np.interp(np.arange(nodes[-1] + 1), nodes, energy)
    length_m, permille = np.repeat(steps_m / parts, parts), np.repeat(permille[1:], parts)

    steady_ms2 = traction.drag_a + traction.gravity_ms2 * permille
    work, mean_ms = _work(traction, length_m, steady_ms2, energy)
    most_ms2 = _looked_up(traction.pulls_ms2, mean_ms)
    cells = Cells(
        length_m=length_m,
        steady_ms2=steady_ms2,
        help_ms2=np.maximum(0.0, work / length_m - most_ms2),
        braking_ms2=np.maximum(traction.braking_ms2, -np.diff(energy) / length_m),
        most_energy=energy[1:].copy(),
        least_energy=np.minimum((slowest_kmh / KMH) ** 2 / 2, 0.4 * energy[1:]),
    )
    return Mesh(cells, float(energy[0]), nodes[ends], np.repeat(limits_kmh[1:], parts), permille)


def joined(meshes: list[Mesh]) -> Mesh:
    """Stretches end to end."""
    if len(meshes) == 1:
        return meshes[0]
    begins = np.cumsum([0, *(mesh.calls[-1] for mesh in meshes)])
    calls = (mesh.calls[1:] + begin for mesh, begin in zip(meshes, begins, strict=False))
    return Mesh(
        Cells(*map(np.concatenate, zip(*(mesh.cells for mesh in meshes), strict=True))),
        meshes[0].entry_energy,
        np.concatenate([[0], *calls]),
        np.concatenate([mesh.limits_kmh for mesh in meshes]),
        np.concatenate([mesh.gradients_permille for mesh in meshes]),
    )


def cell_times_s(mesh: Mesh, energy: Floats) -> Floats:
    """The time in each cell, given the energy at each node."""
    speed_ms = np.sqrt(2 * energy)
    return np.asarray(2 * mesh.cells.length_m / (speed_ms[:-1] + speed_ms[1:]))


def cell_work(traction: Traction, mesh: Mesh, energy: Floats) -> tuple[Floats, Floats]:
    """In each cell, the work at the wheel and that drawn from the supply, in J/kg."""
    length_m = mesh.cells.length_m
    work, mean_ms = _work(traction, length_m, mesh.cells.steady_ms2, energy)
    won = np.maximum(-work, 0.0)
    if traction.electric_ms2:
        won = np.minimum(won, length_m * _looked_up(traction.electric_ms2, mean_ms))
    return work, np.maximum(work, 0.0) / traction.efficiency - traction.regeneration * won


def _work(
    traction: Traction, length_m: Floats, steady_ms2: Floats, energy: Floats
) -> tuple[Floats, Floats]:
    speed_ms = np.sqrt(2 * energy)
    mean_ms, both = (speed_ms[:-1] + speed_ms[1:]) / 2, energy[:-1] + energy[1:]
    drag_ms2 = steady_ms2 + traction.drag_b * mean_ms + traction.drag_c * both
    return energy[1:] - energy[:-1] + length_m * drag_ms2, mean_ms


def _looked_up(table: tuple[float, ...], speed_ms: Floats) -> Floats:
    return np.interp(speed_ms * KMH, np.arange(len(table)), table)
