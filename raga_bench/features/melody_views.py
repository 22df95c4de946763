"""Several views of one melody and of excerpts from it, for the fusion recogniser."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from raga_bench.errors import Unusable
from raga_bench.features.base import Item
from raga_bench.features.contour_views import BIN_CENTS, HOP_S, N_BINS, contour_views, smoothed
from raga_bench.features.simulated_excerpts import simulated_excerpts
from raga_bench.music.cents import REFERENCE_HZ, hz_to_cents

#: The views that a corpus of stored histograms has too.
HISTOGRAM_VIEWS = ("all", "stable", "held")
#: Seconds of melody in an excerpt.
EXCERPTS_S = (6.0, 18.0, 54.0, 162.0)
#: Views are smooth enough for a classifier to read every third bin, and excerpts keep no more.
STRIDE = 3

_KERNEL_CENTS = 15.0
_N_CUT, _N_SIMULATED = 3, 4


@dataclass(frozen=True)
class MelodyViews:
    """Smoothed histograms of the pitch class under different conditions.

    The value holds:

    - each view, by name, with shape (n_rows, 120) and a mean of 1, or 0 if no frame meets its
      condition. Bin `i` starts `10 i` cents above the tonic, so another tonic is a rotation of
      the last axis. Stored histograms give `HISTOGRAM_VIEWS` only.
    - `voiced_s`, the duration of the melody; NaN for stored histograms.
    - the same under `excerpts.NAME`, with one more axis in front and every `STRIDE`th bin. They
      are cut from a track and simulated from stored histograms, and serve only for training.
    """

    needs = frozenset({"distribution", "tonic"})

    def __call__(self, item: Item) -> dict[str, np.ndarray]:
        if item.pitch is None and item.histograms is not None:
            if any(len(item.histograms.get(view, ())) != N_BINS for view in HISTOGRAM_VIEWS):
                raise Unusable(f"needs {N_BINS}-bin histograms {', '.join(HISTOGRAM_VIEWS)}")
            shift = round(float(hz_to_cents(item.reference_hz, REFERENCE_HZ)) / BIN_CENTS)
            views = {v: np.roll(item.histograms[v], -shift)[None] for v in HISTOGRAM_VIEWS}
            voiced_s, lengths_s = np.nan, np.repeat(EXCERPTS_S, _N_SIMULATED)
            excerpts = simulated_excerpts(views, lengths_s)
        else:
            cents = item.track.resampled(HOP_S).cents(item.reference_hz)
            if np.isnan(cents).all():
                raise Unusable("no voiced frames")
            cents = smoothed(cents)
            views, voiced_s = contour_views(cents), item.track.voiced_s
            lengths_s, parts = _cut(cents)
            excerpts = {
                name: np.reshape([part[name] for part in parts], (-1, *view.shape))
                for name, view in views.items()
            }
        value = {"voiced_s": np.array(voiced_s), "excerpts.voiced_s": lengths_s}
        for name, view in views.items():
            value[name] = _density(view)
            value[f"excerpts.{name}"] = _density(excerpts[name])[..., ::STRIDE].copy()
        return value


def _cut(cents: np.ndarray) -> tuple[np.ndarray, list[dict[str, np.ndarray]]]:
    """Return the lengths and views of evenly spread excerpts that do not overlap."""
    voiced = np.flatnonzero(~np.isnan(cents))
    lengths_s, parts = [], []
    for length_s in EXCERPTS_S:
        length = round(length_s / HOP_S)
        count = min(len(voiced) // length, _N_CUT)
        for index in range(count):
            first = int((index + 0.5) * len(voiced) / count - length / 2)
            parts.append(contour_views(cents[voiced[first] : voiced[first + length - 1] + 1]))
            lengths_s.append(length_s)
    return np.array(lengths_s), parts


def _density(counts: np.ndarray) -> np.ndarray:
    smooth = gaussian_filter1d(counts.astype(float), _KERNEL_CENTS / BIN_CENTS, mode="wrap")
    return (smooth / (smooth.mean(axis=(-2, -1), keepdims=True) + 1e-12)).astype(np.float16)
