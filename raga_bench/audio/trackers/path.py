"""The cheapest path through each frame's pitch candidates, by dynamic programming."""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True)
def cheapest_path(
    cents: np.ndarray, costs: np.ndarray, jump_costs: np.ndarray, switch_cost: float
) -> np.ndarray:
    """Return the index of the chosen candidate in each frame, or -1 for none.

    Parameters
    ----------
    cents, costs : ndarray, shape (n_frames, n_candidates)
        Choosing none costs 0, so a candidate worth having has a negative cost.
    jump_costs : ndarray
        Entry `i` is the cost of moving `i` cents between frames. The last stands for any more.
    switch_cost : float
        The cost of going from a candidate to none, or back.
    """
    n_frames, none = costs.shape
    came_from = np.empty((n_frames, none + 1), np.int8)
    totals, previous = np.zeros(none + 1), np.zeros(none + 1)
    for frame in range(n_frames):
        totals, previous = previous, totals
        for to in range(none + 1):
            best, origin = np.inf, none
            for source in range(none + 1):
                total = previous[source]
                if frame > 0 and to < none and source < none:
                    jump = int(abs(cents[frame, to] - cents[frame - 1, source]))
                    total += jump_costs[min(jump, len(jump_costs) - 1)]
                elif frame > 0 and to != source:
                    total += switch_cost
                if total < best:
                    best, origin = total, source
            totals[to] = best + (costs[frame, to] if to < none else 0.0)
            came_from[frame, to] = origin
    state = none
    for last in range(none):
        if totals[last] < totals[state]:
            state = last
    path = np.empty(n_frames, np.int8)
    for frame in range(n_frames - 1, -1, -1):
        path[frame] = state if state < none else -1
        state = came_from[frame, state]
    return path
