"""Conversions between frequency and cents."""

import numpy as np
from numpy.typing import ArrayLike

OCTAVE_CENTS = 1200.0
#: What cents are measured from when the tonic is not known.
REFERENCE_HZ = 220.0


def hz_to_cents(hz: ArrayLike, reference_hz: float) -> np.ndarray:
    """Return cents above `reference_hz`. NaN stays NaN."""
    return OCTAVE_CENTS * np.log2(np.asarray(hz, dtype=np.float64) / reference_hz)


def cents_to_hz(cents: ArrayLike, reference_hz: float) -> np.ndarray:
    """Return the frequency that lies `cents` above `reference_hz`."""
    return reference_hz * np.exp2(np.asarray(cents, dtype=np.float64) / OCTAVE_CENTS)


def wrap_cents(cents: ArrayLike, period: float = OCTAVE_CENTS) -> np.ndarray:
    """Return the signed distance to the nearest multiple of `period`."""
    return (np.asarray(cents, dtype=np.float64) + period / 2) % period - period / 2
