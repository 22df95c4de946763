"""Placing a melody on the semitone grid and in its register."""

import numpy as np

from raga_bench.melody.distribution import folded_histogram
from raga_bench.music.cents import OCTAVE_CENTS, wrap_cents

_OFFSET_KERNEL_CENTS = 3.0


def tuning_offset_cents(cents: np.ndarray, weights: np.ndarray | None = None) -> float:
    """Return the commonest deviation of voiced `cents` from the semitone grid, in [-50, 50).

    The 1-cent histogram is anchored on the data, so a transposed copy gives the same offset
    plus the transposition.
    """
    anchor = cents[0 if weights is None else weights.argmax()]
    # Stretching a semitone to an octave lets the octave's histogram serve.
    deviations = folded_histogram(
        12 * (cents - anchor), 100, weights=weights, kernel_cents=12 * _OFFSET_KERNEL_CENTS
    )
    return float(wrap_cents(anchor + deviations.argmax(), 100.0))


def in_middle_octave(cents: np.ndarray) -> np.ndarray:
    """Shift a contour by whole octaves until its median is from lower Ni up to middle Ni.

    Corpora often give the tonic in another octave than the one the melody is sung from.
    """
    return cents - OCTAVE_CENTS * np.floor((np.nanmedian(cents) + 150) / OCTAVE_CENTS)
