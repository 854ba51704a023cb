"""The working space that kernels cannot allocate for themselves."""

import numpy as np

from trainpath.engine.insertion.kernels import records
from trainpath.engine.insertion.kernels.framing import NEAR_STEPS
from trainpath.engine.insertion.kernels.records import Population, TimeGrid, World
from trainpath.engine.physics.paces import PACES
from trainpath.engine.solving.records import NOBODY, Records

_ROWS = records.THROUGH + PACES


def new_population(calls: int, rivals: Records, size: int, seed: int) -> Population:
    """Room for a stochastic search's candidates, and one more for the child."""
    heads = np.zeros(size + 1, records.HEAD)
    heads["cost"], heads["signature"] = np.inf, NOBODY
    tally = np.zeros(1, records.TALLY)
    tally["random"], tally["mark"], tally["polish_from"] = seed % 2**64, np.inf, 2**62
    return Population(
        heads=heads,
        genes=np.zeros((size + 1, calls), records.GENE),
        rows=np.zeros((size + 1, len(rivals)), records.ROW),
        rivals=rivals,
        tally=tally,
    )


def new_grid(world: World) -> TimeGrid:
    """A time grid with room to polish any train."""
    calls = int(np.max(world.trains["last"] - world.trains["first"])) + 1
    nodes = 2 * NEAR_STEPS + 1
    return TimeGrid(
        bands=np.zeros(calls, records.BAND),
        values=np.empty((_ROWS, calls * nodes)),
        leg_costs=np.empty(2 * nodes),
        gaps=np.empty(2 * len(world.blocks) + 1, records.GAP),
    )


def with_room(grid: TimeGrid, bands: Records) -> TimeGrid:
    """The same grid with room for these bands."""
    size = int(np.max(bands["offset"] + bands["count"]))
    return grid._replace(
        values=np.empty((_ROWS, size)), leg_costs=np.empty(2 * int(np.max(bands["count"])) + 1)
    )
