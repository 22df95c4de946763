"""Histograms of pitch folded into one octave."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from raga_bench.music.cents import OCTAVE_CENTS

# Many trackers quantise pitch, which puts whole runs of frames exactly on a bin edge. This
# margin sends them all to the lower bin, where rounding error would scatter them.
_EDGE_CENTS = 0.005


def nearest_step(cents: np.ndarray, step_cents: float = 100.0) -> np.ndarray:
    """Return the index of the nearest multiple of `step_cents`, as floats; NaN stays NaN."""
    return np.floor((cents - _EDGE_CENTS) / step_cents + 0.5)


def folded_histogram(
    cents: np.ndarray, n_bins: int, *, weights: np.ndarray | None = None, kernel_cents: float = 0.0
) -> np.ndarray:
    """Return the share of pitch in each of `n_bins` bins of an octave, bin 0 centred on 0 cents.

    Parameters
    ----------
    cents : ndarray, shape (n,)
        Voiced values only.
    kernel_cents : float
        Standard deviation of a circular Gaussian, cut at five deviations.
    """
    bin_cents = OCTAVE_CENTS / n_bins
    bins = nearest_step(cents, bin_cents).astype(np.intp) % n_bins
    counts = np.bincount(bins, weights, minlength=n_bins).astype(np.float64)
    if kernel_cents:
        counts = gaussian_filter1d(counts, kernel_cents / bin_cents, mode="wrap", truncate=5.0)
    return counts / counts.sum()


def circular_peaks(distribution: np.ndarray, *, least_ratio: float = 0.0) -> np.ndarray:
    """Return the bins of the peaks that reach `least_ratio` of the highest, highest first."""
    is_peak = (distribution > np.roll(distribution, 1)) & (
        distribution >= np.roll(distribution, -1)
    )
    is_peak[distribution.argmax()] = True
    peaks = np.flatnonzero(is_peak & (distribution >= least_ratio * distribution.max()))
    return peaks[np.argsort(-distribution[peaks], kind="stable")]
