"""The evenest run between two fixed times that keeps clear of other trains.

Each station offers a few times: some around the even run, and those that just clear a train. The
cheapest chain through them is found station by station.
"""

from collections.abc import Sequence

import numpy as np

from trainpath.engine.formats.inference.obstacles import Obstacle

# Fine enough that a train can gain a step on a short section.
_STEP_S = 30
# No section is run in less than this share of its even time, whatever that would avoid.
QUICKEST_SHARE = 0.6
# More than being tight behind another train costs, and far less than a clash on a quiet line.
_TOO_QUICK = 4.0
_MOST_CHOICES = 120


def fit_leg(
    even_s: Sequence[int],
    least_s: Sequence[int],
    reach_s: int,
    obstacles: Sequence[Sequence[Obstacle]],
) -> list[int]:
    """A time for each station, within `reach_s` of the even one; the ends stay.

    `least_s` is each section's time flat out, which is undercut only to avoid a clash.
    """
    choices = [np.array(even_s[:1], float)]
    for k in range(1, len(even_s) - 1):
        offered_s = _choices_s(even_s[k], reach_s, obstacles[k - 1], obstacles[k])
        choices.append(np.array(offered_s, float))
    choices.append(np.array(even_s[-1:], float))

    totals = np.zeros(1)
    came_from = []
    for k, here in enumerate(obstacles):
        entries_s, exits_s = choices[k][:, None], choices[k + 1]
        need_s = even_s[k + 1] - even_s[k]
        extra_s = exits_s - (entries_s + need_s)
        costs = extra_s * extra_s / (50 * (need_s + 30)) + totals[:, None]
        costs += _TOO_QUICK * (extra_s < min(0, least_s[k] - need_s))
        costs[extra_s < (QUICKEST_SHARE - 1) * need_s] = np.inf
        if here:
            in_by_s, out_by_s, in_from_s, out_from_s, cost, _ = np.array(here, float).T
            # Clearing an obstacle earns its cost back. Entry and exit are tested apart, so a
            # product of matrices sums this for every pair of times.
            costs -= ((entries_s <= in_by_s) * cost) @ (exits_s <= out_by_s[:, None])
            costs -= ((entries_s >= in_from_s) * cost) @ (exits_s >= out_from_s[:, None])
        came_from.append(costs.argmin(axis=0))
        totals = costs.min(axis=0)

    times_s, choice = [even_s[-1]], 0
    for k in reversed(range(len(obstacles))):
        choice = came_from[k][choice]
        times_s.append(int(choices[k][choice]))
    return times_s[::-1]


def _choices_s(
    even_s: int, reach_s: int, behind: Sequence[Obstacle], ahead: Sequence[Obstacle]
) -> list[int]:
    edges_s = {time_s for obstacle in behind for time_s in (obstacle[1], obstacle[3])}
    edges_s.update(time_s for obstacle in ahead for time_s in (obstacle[0], obstacle[2]))
    near_s = [time_s for time_s in edges_s if abs(time_s - even_s) <= reach_s]
    if len(near_s) > _MOST_CHOICES:
        near_s = sorted(near_s, key=lambda time_s: abs(time_s - even_s))[:_MOST_CHOICES]
    steps = reach_s // _STEP_S
    return [*range(even_s - steps * _STEP_S, even_s + reach_s + 1, _STEP_S), *near_s]
