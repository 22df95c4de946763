"""Predominant melody by two-way mismatch and dynamic programming, after Rao and Rao (2010).

It follows one path. Their second path, and their choice between the two, are left out.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from raga_bench.audio.frames import frame_blocks, highest_peaks, magnitudes
from raga_bench.audio.trackers.base import Tracker, audible, joined
from raga_bench.errors import check_number

_STEP_CENTS = 10
_N_CANDIDATES = 6
_TOP_HZ = 5000
_PADDING = 4
_PEAK_RANGE = 0.01  # a Hamming window's side lobes are just below this


@dataclass(frozen=True, kw_only=True)
class TwoWayMismatch(Tracker):
    """The smoothest path through the pitches whose harmonics best explain the spectral peaks.

    Attributes
    ----------
    frame_s : float
        Length of the Hamming window.
    n_peaks : int
        How many of the highest peaks below 5 kHz are considered.
    min_sinusoidality : float
        A peak is kept if its shape matches the window's main lobe this well.
    rho : float
        The weight of measured-to-predicted error against predicted-to-measured.
    sigma : float
        A jump of `d` octaves between frames costs 1 - exp(-d^2 / (2 sigma)).
    silence_db : float
        Frames whose harmonics are this far below the loud ones are unvoiced.
    """

    frame_s: float = 0.04
    n_peaks: int = 10
    min_sinusoidality: float = 0.6
    rho: float = 0.33
    sigma: float = 0.1
    silence_db: float = 18.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("frame_s", self.frame_s, least=0.01, most=0.2)
        check_number("n_peaks", self.n_peaks, least=1, most=100, whole=True)
        check_number("min_sinusoidality", self.min_sinusoidality, least=0, most=1)
        check_number("rho", self.rho, least=0)
        check_number("sigma", self.sigma, above=0)
        check_number("silence_db", self.silence_db, above=0)

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        from raga_bench.audio.trackers.path import cheapest_path

        length = round(self.frame_s * self.sample_rate_hz)
        parts = map(self._analyse, frame_blocks(blocks, length=length, hop=self._hop))
        cents, errors, levels = joined(parts, 3)
        if not len(cents):
            return cents
        jump_costs = 1 - np.exp(-((np.arange(2400) / 1200) ** 2) / (2 * self.sigma))
        # Every frame takes a candidate, whatever the jump: voicing is decided afterwards.
        chosen = np.arange(len(cents)), cheapest_path(cents, errors - 4, jump_costs, 0.0)
        hz = self._candidates_hz(_STEP_CENTS)[0] * 2 ** (cents[chosen] / 1200)
        return np.where(audible(levels[chosen], self.silence_db) & (chosen[1] >= 0), hz, np.nan)

    def _analyse(self, frames: np.ndarray) -> tuple[np.ndarray, ...]:
        from raga_bench.audio.trackers.mismatch import two_way_mismatch

        peaks_hz, amplitudes = self._sinusoids(frames)
        relative = amplitudes / (amplitudes.max(axis=1, keepdims=True) + 1e-30)
        grid_hz = self._candidates_hz(_STEP_CENTS)
        errors = two_way_mismatch(peaks_hz, relative, grid_hz, float(self.rho))
        position, fit = highest_peaks(-errors, _N_CANDIDATES)
        found = np.isfinite(fit)
        fit = np.where(found, fit, np.where(found, fit, np.inf).min(axis=1, keepdims=True))
        fit[~found[:, 0]] = 0
        scaled = (fit.max(axis=1, keepdims=True) - fit) / (np.ptp(fit, axis=1)[:, None] + 1e-12)

        hz = grid_hz[0] * 2 ** (position * _STEP_CENTS / 1200)
        harmonic = peaks_hz[:, None, :] / hz[:, :, None]
        explained = np.abs(harmonic - np.maximum(np.rint(harmonic), 1)) < 0.1
        levels = np.sqrt((explained * amplitudes[:, None, :] ** 2).sum(axis=2))
        return position * _STEP_CENTS, np.where(found, scaled, np.inf), levels

    def _sinusoids(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the frequencies and amplitudes of the peaks shaped like a sinusoid's, rising."""
        window = np.hamming(frames.shape[1])
        n_fft = _PADDING * len(window)
        bin_hz = self.sample_rate_hz / n_fft
        spectra = magnitudes(frames, window, n_fft)[:, : round(_TOP_HZ / bin_hz)]
        position, height = highest_peaks(np.log(spectra + 1e-12), self.n_peaks)

        offsets = np.arange(-_PADDING - 2, _PADDING + 3)
        lobe = np.abs(np.fft.fft(window, n_fft))[offsets]
        bins = np.clip(np.rint(position).astype(int)[..., None] + offsets, 0, spectra.shape[1] - 1)
        shapes = spectra[np.arange(len(frames))[:, None, None], bins]
        sinusoidality = (shapes @ lobe) ** 2 / ((shapes**2).sum(axis=2) * (lobe @ lobe) + 1e-30)

        hz, amplitudes = position * bin_hz, np.exp(height)
        kept = (sinusoidality > self.min_sinusoidality) & (hz > 0.9 * self.min_hz)
        kept &= amplitudes > _PEAK_RANGE * amplitudes.max(axis=1, keepdims=True)
        order = np.argsort(np.where(kept, hz, np.inf), axis=1)
        return np.take_along_axis(hz, order, 1), np.take_along_axis(amplitudes * kept, order, 1)
