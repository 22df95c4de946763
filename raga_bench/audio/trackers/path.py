"""The cheapest path through each frame's pitch candidates, by dynamic programming."""

import numpy as np

# Stretches are solved side by side, which NumPy does about as fast as a compiled loop would, with
# no compiler to start. Rival paths merge long before the end of the overlap.
_STRETCH_FRAMES = 500
_OVERLAP_FRAMES = 150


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
    starts = np.arange(0, n_frames, _STRETCH_FRAMES)
    length = min(_STRETCH_FRAMES + 2 * _OVERLAP_FRAMES, n_frames)
    firsts = np.clip(starts - _OVERLAP_FRAMES, 0, n_frames - length)

    moves = np.full((len(starts), none + 1, none + 1), float(switch_cost))  # stretch, to, from
    moves[:, none, none] = 0
    totals = np.zeros((len(starts), none + 1))
    came_from = np.zeros((length, *totals.shape), np.int8)
    for step in range(length):
        frames = firsts + step
        if step:
            jumps = np.abs(cents[frames, :, None] - cents[frames - 1, None, :]).astype(np.intp)
            moves[:, :none, :none] = jump_costs.take(jumps, mode="clip")
            options = moves + totals[:, None, :]
            came_from[step], totals = options.argmin(axis=2), options.min(axis=2)
        totals[:, :none] += costs[frames]

    states = np.empty((len(starts), length), np.int8)
    state, stretches = totals.argmin(axis=1), np.arange(len(starts))
    for step in reversed(range(length)):
        states[:, step] = state
        state = came_from[step, stretches, state]
    stretch = np.arange(n_frames) // _STRETCH_FRAMES
    path = states[stretch, np.arange(n_frames) - firsts[stretch]]
    return np.where(path < none, path, -1)
