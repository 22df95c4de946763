"""From a classifier's votes or scores to probabilities."""

import numpy as np

_FLOOR = 1e-4
_SHARPNESSES = np.geomspace(0.02, 50, 200)


def normalised(log_odds: np.ndarray) -> np.ndarray:
    """Return probabilities that sum to 1 along the last axis."""
    odds = np.exp(log_odds - log_odds.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def sharpened(shares: np.ndarray, sharpness: float, *, are_votes: bool) -> np.ndarray:
    """Return probabilities from shares of votes, or from a classifier's own probabilities."""
    return normalised(sharpness * (shares if are_votes else np.log(shares + _FLOOR)))


def fit_sharpness(shares: np.ndarray, true: np.ndarray, *, are_votes: bool) -> float:
    """Return the sharpness with the least log loss on held-out recordings.

    One recording's worth of doubt is spread over the ragas, so that a few recordings that were
    all right do not make for certainty. With one vote each, the winner gets the held-out accuracy.

    Parameters
    ----------
    shares : ndarray, shape (n_recordings, n_ragas)
    true : ndarray of int, shape (n_recordings,)
    """
    n_recordings, n_ragas = shares.shape
    targets = (n_recordings * np.eye(n_ragas)[true] + 1 / n_ragas) / (n_recordings + 1)
    losses = [
        -(targets * np.log(sharpened(shares, sharpness, are_votes=are_votes) + 1e-300)).sum()
        for sharpness in _SHARPNESSES
    ]
    return float(_SHARPNESSES[np.argmin(losses)])
