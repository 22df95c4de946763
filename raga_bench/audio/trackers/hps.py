"""Pitch from the harmonic product spectrum, with the frames of Chordia and Rae (2007)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from raga_bench.audio.frames import frame_blocks, magnitudes, refine_peaks
from raga_bench.audio.trackers.base import Tracker, audible, joined
from raga_bench.errors import check_number

_STEP_CENTS = 10
_FLOOR = 0.02  # of a frame's highest peak, so that one missing harmonic does not zero a product


@dataclass(frozen=True, kw_only=True)
class HarmonicProduct(Tracker):
    """The frequency whose harmonics have the largest product of magnitudes.

    Attributes
    ----------
    frame_s : float
        Length of the Gaussian window, three standard deviations either way.
    n_harmonics : int
    silence_db : float
        Frames this far below the loud ones are unvoiced. The method has no other test of voicing.
    """

    frame_s: float = 0.04
    n_harmonics: int = 5
    silence_db: float = 25.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("frame_s", self.frame_s, least=0.01, most=0.2)
        check_number("n_harmonics", self.n_harmonics, least=1, most=20, whole=True)
        check_number("silence_db", self.silence_db, above=0)

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        length = round(self.frame_s * self.sample_rate_hz)
        parts = map(self._analyse, frame_blocks(blocks, length=length, hop=self._hop))
        hz, level = joined(parts, 2)
        return np.where(audible(level, self.silence_db), hz, np.nan)

    def _analyse(self, frames: np.ndarray) -> tuple[np.ndarray, ...]:
        length = frames.shape[1]
        window = np.exp(-0.5 * np.linspace(-3, 3, length) ** 2)
        spectra = magnitudes(frames - frames.mean(axis=1, keepdims=True), window, 4 * length)
        logs = np.log(spectra + _FLOOR * spectra.max(axis=1, keepdims=True) + 1e-12)
        candidates_hz = self._candidates_hz(_STEP_CENTS)
        products = np.zeros((len(frames), len(candidates_hz)))
        for harmonic in range(1, self.n_harmonics + 1):
            bins = harmonic * candidates_hz * 4 * length / self.sample_rate_hz
            bins = np.minimum(bins, logs.shape[1] - 2)
            nearest = np.rint(bins).astype(np.intp)
            # A Gaussian window makes each peak a parabola in log magnitude.
            left, middle, right = (logs[:, nearest + step] for step in (-1, 0, 1))
            offset = bins - nearest
            products += middle + offset * (right - left + offset * (left - 2 * middle + right)) / 2
        position, _ = refine_peaks(products, products.argmax(axis=1, keepdims=True))
        return candidates_hz[0] * 2 ** (position[:, 0] * _STEP_CENTS / 1200), frames.std(axis=1)
