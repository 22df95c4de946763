"""How each swara is intoned (Belle, Joshi & Rao 2009)."""

from dataclasses import dataclass

import numpy as np

from raga_bench.errors import check_flag
from raga_bench.features.base import Item
from raga_bench.melody.distribution import folded_histogram
from raga_bench.music.cents import hz_to_cents

_BIN_CENTS = 5
_CELL_BINS = np.arange(-10, 10)


@dataclass(frozen=True)
class SwaraIntonation:
    """Shape (12, 4): each swara's peak, mean and deviation in cents, and its share of the time.

    Positions are measured from the equal-tempered semitone, and a swara that is never sung is all
    zeros. `refine_tonic` first moves Sa to the highest bin within 50 cents of the tonic.
    """

    refine_tonic: bool = True

    needs = frozenset({"distribution", "tonic"})

    def __post_init__(self) -> None:
        check_flag("refine_tonic", self.refine_tonic)

    def __call__(self, item: Item) -> np.ndarray:
        hz, weights = item.pitch_mass()
        cents = hz_to_cents(hz, item.reference_hz)
        histogram = folded_histogram(cents, 12 * len(_CELL_BINS), weights=weights)
        if self.refine_tonic and histogram[_CELL_BINS].any():
            histogram = np.roll(histogram, -_CELL_BINS[histogram[_CELL_BINS].argmax()])
        cells = np.roll(histogram, -_CELL_BINS[0]).reshape(12, -1)
        shares = cells.sum(axis=1)
        within = cells / np.where(shares > 0, shares, 1)[:, None]
        offsets_cents = _CELL_BINS * _BIN_CENTS
        peaks = np.where(shares > 0, offsets_cents[cells.argmax(axis=1)], 0)
        means = within @ offsets_cents
        deviations = np.sqrt((within * (offsets_cents - means[:, None]) ** 2).sum(axis=1))
        return np.column_stack([peaks, means, deviations, shares])
