"""Pitch-class histograms of a contour, each counted under another condition."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, median_filter, minimum_filter1d

from raga_bench.music.cents import OCTAVE_CENTS

N_BINS = 120
BIN_CENTS = OCTAVE_CENTS / N_BINS
HOP_S = 0.01

_MEDIAN_S = 0.05
_STABLE_CENTS_PER_S, _STABLE_S = 1500.0, 0.1
_HELD_CENTS, _HELD_S = 60.0, 0.3
_SLOW_CENTS_PER_S, _FAST_CENTS_PER_S = 650.0, 2200.0
_DELAYS_S, _WIDEST_SEMITONES = (0.3, 0.8), 7
_REGISTER_CENTS = 600.0
_EDGE_SHARE, _FIRST_S, _LAST_S = 0.1, 8.0, 1.5


def smoothed(cents: np.ndarray) -> np.ndarray:
    """Remove a tracker's jitter, as was done to the tracks behind the stored histograms."""
    voiced = ~np.isnan(cents)
    filled = np.interp(np.arange(len(cents)), np.flatnonzero(voiced), cents[voiced])
    smooth = gaussian_filter1d(median_filter(filled, _frames(_MEDIAN_S), mode="nearest"), 1.0)
    return np.where(voiced, smooth, np.nan)


def contour_views(cents: np.ndarray) -> dict[str, np.ndarray]:
    """Return counts of shape (n_rows, N_BINS) for a contour at `HOP_S` with a voiced frame."""
    voiced = cents[~np.isnan(cents)]
    padded = np.pad(cents, 1, constant_values=np.nan)
    slopes = np.where(np.isnan(cents), np.nan, padded[2:] - padded[:-2]) / (2 * HOP_S)
    speeds = [-_FAST_CENTS_PER_S, -_SLOW_CENTS_PER_S, 0, _SLOW_CENTS_PER_S, _FAST_CENTS_PER_S]
    # From the median and not the tonic, so that the octave of the tonic does not matter.
    heights = (voiced - np.median(voiced)) / _REGISTER_CENTS
    return {
        "all": _histogram(voiced),
        "stable": _histogram(cents[_is_stable(slopes)]),
        "held": _histogram(cents[_is_held(cents)]),
        "turns": _turns(voiced),
        "motion": _by_row(cents, np.interp(slopes, speeds, range(len(speeds))), len(speeds)),
        "surfaces": np.concatenate([_surface(cents, delay_s) for delay_s in _DELAYS_S]),
        "register": _by_row(voiced, np.clip(heights + 2, 0, 4), 5),
        "opening": _fading(voiced, _EDGE_SHARE * len(voiced)),
        "first": _fading(voiced, _FIRST_S / HOP_S),
        "closing": _fading(voiced[::-1], _EDGE_SHARE * len(voiced)),
        "last": _fading(voiced[::-1], _LAST_S / HOP_S),
    }


def _frames(duration_s: float) -> int:
    return round(duration_s / HOP_S) | 1


def _bins(cents: np.ndarray) -> np.ndarray:
    return np.floor(cents / BIN_CENTS).astype(np.intp) % N_BINS


def _histogram(cents: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    return np.bincount(_bins(cents), weights, N_BINS)[None]


def _by_row(cents: np.ndarray, rows: np.ndarray, n_rows: int) -> np.ndarray:
    """Share each frame between the two nearest rows; leave out those beyond the rows, or NaN."""
    inside = (rows >= 0) & (rows <= n_rows - 1)
    lower = np.minimum(rows[inside].astype(np.intp), n_rows - 2)
    upper_share, cells = rows[inside] - lower, lower * N_BINS + _bins(cents[inside])
    counts = np.bincount(cells, 1 - upper_share, n_rows * N_BINS)
    counts += np.bincount(cells + N_BINS, upper_share, n_rows * N_BINS)
    return counts.reshape(n_rows, N_BINS)


def _is_stable(slopes: np.ndarray) -> np.ndarray:
    width = _frames(_STABLE_S)
    slow = np.abs(slopes) < _STABLE_CENTS_PER_S
    return maximum_filter1d(minimum_filter1d(slow, width, mode="constant"), width)


def _is_held(cents: np.ndarray) -> np.ndarray:
    width = _frames(_HELD_S)
    highest = maximum_filter1d(np.nan_to_num(cents, nan=1e6), width, mode="constant", cval=1e6)
    lowest = minimum_filter1d(np.nan_to_num(cents, nan=-1e6), width)
    return maximum_filter1d(highest - lowest < _HELD_CENTS, width)


def _turns(voiced: np.ndarray) -> np.ndarray:
    """Count the crests and the troughs, which mark the reach of each gamaka."""
    contour = gaussian_filter1d(voiced, 2.0)
    bends = np.diff(np.sign(np.diff(contour)))
    return np.concatenate([_histogram(contour[1:-1][turn]) for turn in (bends < 0, bends > 0)])


def _surface(cents: np.ndarray, delay_s: float) -> np.ndarray:
    """Count pitch classes by the interval to the pitch `delay_s` later, a row to a semitone."""
    delay = round(delay_s / HOP_S)
    semitones = (cents[delay:] - cents[:-delay]) / 100
    return _by_row(cents[:-delay], semitones + _WIDEST_SEMITONES, 2 * _WIDEST_SEMITONES + 1)


def _fading(voiced: np.ndarray, n_frames: float) -> np.ndarray:
    return _histogram(voiced, np.exp(-np.arange(len(voiced)) / n_frames))
