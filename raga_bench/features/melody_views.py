"""Several views of one melody, each a stack of pitch-class histograms."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import (
    gaussian_filter1d,
    maximum_filter1d,
    median_filter,
    minimum_filter1d,
)

from raga_bench.errors import Unusable
from raga_bench.features.base import Item
from raga_bench.music.cents import OCTAVE_CENTS, REFERENCE_HZ, hz_to_cents

N_BINS = 120
BIN_CENTS = OCTAVE_CENTS / N_BINS
#: The views that a corpus of stored histograms has too.
HISTOGRAM_VIEWS = ("all", "stable", "held")

_HOP_S = 0.01
_GAP_S, _MEDIAN_S = 0.25, 0.05
_STABLE_CENTS_PER_S, _STABLE_S = 1500.0, 0.1
_HELD_CENTS, _HELD_S = 60.0, 0.3


@dataclass(frozen=True)
class MelodyViews:
    """Histograms of the pitch class under different conditions.

    Each view has shape (n_rows, 120) and sums to 1, or to 0 if no frame meets its condition.
    Bin `i` starts `10 i` cents above the tonic, so another tonic is a rotation of the last axis.
    `voiced_s` is the duration of the melody, and NaN for stored histograms.
    """

    needs = frozenset({"distribution", "tonic"})

    def __call__(self, item: Item) -> dict[str, np.ndarray]:
        if item.pitch is None and item.histograms is not None:
            shift = round(float(hz_to_cents(item.reference_hz, REFERENCE_HZ)) / BIN_CENTS)
            views = {v: np.roll(item.histograms[v], -shift)[None] for v in HISTOGRAM_VIEWS}
            voiced_s = np.nan
        else:
            cents = item.track.resampled(_HOP_S).cents(item.reference_hz)
            if np.isnan(cents).all():
                raise Unusable("no voiced frames")
            views, voiced_s = _views(_smoothed(cents)), item.track.voiced_s
        shares = {name: (v / (v.sum() or 1)).astype(np.float32) for name, v in views.items()}
        return shares | {"voiced_s": np.array(voiced_s)}


def _frames(duration_s: float) -> int:
    return round(duration_s / _HOP_S) | 1


def _smoothed(cents: np.ndarray) -> np.ndarray:
    voiced = ~np.isnan(cents)
    filled = np.interp(np.arange(len(cents)), np.flatnonzero(voiced), cents[voiced])
    smooth = gaussian_filter1d(median_filter(filled, _frames(_MEDIAN_S), mode="nearest"), 1.0)
    return np.where(voiced, smooth, np.nan)


def _views(cents: np.ndarray) -> dict[str, np.ndarray]:
    padded = np.pad(cents, 1, constant_values=np.nan)
    slope = (padded[2:] - padded[:-2]) / (2 * _HOP_S)
    width = _frames(_STABLE_S)
    stable = maximum_filter1d(minimum_filter1d(np.abs(slope) < _STABLE_CENTS_PER_S, width), width)
    width = _frames(_HELD_S)
    highest = maximum_filter1d(np.nan_to_num(cents, nan=1e6), width, mode="constant", cval=1e6)
    lowest = minimum_filter1d(np.nan_to_num(cents, nan=-1e6), width)
    held = maximum_filter1d(highest - lowest < _HELD_CENTS, width)
    masks = {"all": ~np.isnan(cents), "stable": stable, "held": held}
    return {
        name: np.bincount((cents[mask] // BIN_CENTS).astype(int) % N_BINS, minlength=N_BINS)[None]
        for name, mask in masks.items()
    }
