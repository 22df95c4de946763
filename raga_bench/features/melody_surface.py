"""The time-delayed melody surface, TDMS (Gulati, Serrà, Ganguli, Şentürk & Serra 2016)."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from raga_bench.errors import Unusable, check_number
from raga_bench.features.base import Item
from raga_bench.melody.distribution import nearest_step
from raga_bench.music.cents import OCTAVE_CENTS


@dataclass(frozen=True)
class MelodySurface:
    """Cell `[i, j]` is the share of time at pitch class `i`, having been at `j` `delay_s` before.

    The counts are raised to `power` and smoothed round the octave before they are normalised.
    """

    delay_s: float = 0.3
    power: float = 0.75
    sigma_bins: float = 2.0
    bins: int = 120

    needs = frozenset({"pitch", "tonic"})

    def __post_init__(self) -> None:
        check_number("delay_s", self.delay_s, above=0, most=60)
        check_number("power", self.power, above=0, most=1)
        check_number("bins", self.bins, least=12, most=240, whole=True)
        check_number("sigma_bins", self.sigma_bins, least=0, most=self.bins)

    def __call__(self, item: Item) -> np.ndarray:
        lag = round(self.delay_s / item.track.hop_s)
        if lag < 1:
            raise Unusable(f"a delay of {self.delay_s:g} s is shorter than one frame")
        classes = nearest_step(item.cents(), OCTAVE_CENTS / self.bins) % self.bins
        cells = classes[lag:] * self.bins + classes[:-lag]
        cells = cells[~np.isnan(cells)].astype(np.intp)
        if not len(cells):
            raise Unusable(f"no two voiced frames are {self.delay_s:g} s apart")
        counts = np.bincount(cells, minlength=self.bins**2).reshape(self.bins, self.bins)
        surface = gaussian_filter(
            counts.astype(np.float64) ** self.power, self.sigma_bins, mode="wrap", truncate=4.0
        )
        # Single precision halves the memory and time of comparing hundreds of surfaces.
        return (surface / surface.sum()).astype(np.float32)
