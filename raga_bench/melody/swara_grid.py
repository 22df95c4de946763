"""Quantising pitch to the twelve swaras in just intonation."""

import numpy as np

from raga_bench.music.cents import OCTAVE_CENTS
from raga_bench.music.swaras import JUST_RATIOS

_CENTRES_CENTS = OCTAVE_CENTS * np.log2([*map(float, JUST_RATIOS), 2.0])
_EDGES_CENTS = (_CENTRES_CENTS[:-1] + _CENTRES_CENTS[1:]) / 2


def just_swara(cents: np.ndarray) -> np.ndarray:
    """Return the pitch class, 0 to 11, whose just ratio is nearest to each voiced value."""
    return np.searchsorted(_EDGES_CENTS, cents % OCTAVE_CENTS) % 12


def just_histogram(cents: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Return the share of pitch nearest to each of the twelve just ratios."""
    counts = np.bincount(just_swara(cents), weights, minlength=12)
    return counts / counts.sum()
