"""What excerpts of a recording might look like, when only its histograms are known.

The constants are round numbers that give about the scatter of real excerpts around their whole
recordings; docs/methods/fusion.md names the data.
"""

import zlib
from collections.abc import Mapping

import numpy as np
from scipy.ndimage import gaussian_filter1d

from raga_bench.features.contour_views import BIN_CENTS, N_BINS

# Log-gains at `_TYPICAL_S`: an excerpt dwells in one part of the octave, and on some swaras.
_TYPICAL_S, _DECAY = 20.0, 0.35
_REGION_CENTS, _REGION_SPREAD = 130.0, 0.45
_SWARA_CENTS, _SWARA_SPREAD = 35.0, 0.35
# For each view: the scatter of the swaras in that view alone, and independent draws per second.
_SAMPLING = {"all": (0.0, 30.0), "stable": (0.5, 6.0), "held": (1.2, 1.5)}
# Another tracker sharpens or blurs the peaks, and another annotator puts Sa a little elsewhere.
_CONTRAST_SPREAD, _DETUNING_CENTS = 0.15, 6.0


def simulated_excerpts(
    histograms: Mapping[str, np.ndarray], voiced_s: np.ndarray
) -> dict[str, np.ndarray]:
    """Return, for each view of shape (1, N_BINS), weights of shape (len(voiced_s), 1, N_BINS).

    The histograms seed the draws, so the same recording always has the same excerpts.
    """
    rng = np.random.default_rng(zlib.crc32(histograms["all"].astype("<f4").tobytes()))
    size = (len(voiced_s), 1, 1)
    spread = (_TYPICAL_S / voiced_s.reshape(size)) ** _DECAY

    def log_gain(width_cents: float) -> np.ndarray:
        noise = rng.standard_normal((len(voiced_s), 1, N_BINS))
        width = width_cents / BIN_CENTS
        return (
            spread * gaussian_filter1d(noise, width, mode="wrap") * (4 * np.pi * width**2) ** 0.25
        )

    shared = _REGION_SPREAD * log_gain(_REGION_CENTS) + _SWARA_SPREAD * log_gain(_SWARA_CENTS)
    contrast = rng.lognormal(0, _CONTRAST_SPREAD, size)
    positions = np.arange(N_BINS) + rng.normal(0, _DETUNING_CENTS / BIN_CENTS, size)
    excerpts = {}
    for name, (own_spread, draws_per_s) in _SAMPLING.items():
        detuned = np.interp(positions, np.arange(N_BINS), histograms[name][0], period=N_BINS)
        weights = detuned**contrast * np.exp(shared + own_spread * log_gain(_SWARA_CENTS))
        weights /= weights.sum(axis=-1, keepdims=True) + 1e-12
        excerpts[name] = rng.gamma(weights * draws_per_s * voiced_s.reshape(size))
    return excerpts
