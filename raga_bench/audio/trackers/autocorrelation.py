"""Pitch from the short-time autocorrelation, as in Pendekar et al. (2013). For one source alone."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from raga_bench.audio.frames import frame_blocks, refine_peaks
from raga_bench.audio.trackers.base import Tracker, audible, joined
from raga_bench.errors import check_number

# A bright tone's peak is narrower than a sample: on whole lags, twice its period can look higher.
_LAGS_PER_SAMPLE = 4


@dataclass(frozen=True, kw_only=True)
class Autocorrelation(Tracker):
    """The highest peak of r(lag) = sum of x(m) x(m + lag) over a rectangular frame.

    Attributes
    ----------
    frame_s : float
        At least one and a half periods of `min_hz`.
    min_correlation : float
        A frame is voiced if it correlates this well with itself one period later.
    silence_db : float
        Frames this far below the loud ones are unvoiced.
    """

    frame_s: float = 0.03
    min_correlation: float = 0.6
    silence_db: float = 35.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("frame_s", self.frame_s, least=1.5 / self.min_hz, most=0.2)
        check_number("min_correlation", self.min_correlation, least=0, most=1)
        check_number("silence_db", self.silence_db, above=0)

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        length = round(self.frame_s * self.sample_rate_hz)
        parts = map(self._analyse, frame_blocks(blocks, length=length, hop=self._hop))
        hz, correlation, level = joined(parts, 3)
        voiced = (correlation > self.min_correlation) & audible(level, self.silence_db)
        return np.where(voiced, hz, np.nan)

    def _analyse(self, frames: np.ndarray) -> tuple[np.ndarray, ...]:
        from scipy.fft import irfft, next_fast_len, rfft

        frames = frames - frames.mean(axis=1, keepdims=True)
        length = frames.shape[1]
        lag_rate_hz = self.sample_rate_hz * _LAGS_PER_SAMPLE
        shortest, longest = int(lag_rate_hz / self.max_hz), int(lag_rate_hz / self.min_hz) + 1
        n_fft = next_fast_len(length + longest // _LAGS_PER_SAMPLE + 2, real=True)
        power = np.abs(rfft(frames, n_fft)) ** 2
        sums = _LAGS_PER_SAMPLE * irfft(power, n_fft * _LAGS_PER_SAMPLE)[:, : longest + 2]
        is_peak = (sums[:, 1:-1] > sums[:, :-2]) & (sums[:, 1:-1] >= sums[:, 2:])
        peaks = np.where(is_peak, sums[:, 1:-1], 0)[:, shortest - 1 :]
        best = shortest + peaks.argmax(axis=1, keepdims=True)

        # Fewer terms add up at longer lags, which pulls peaks sharp. Place each one again on the
        # sums divided by the energy of the two stretches that they compare.
        near = np.clip(best + np.arange(-12, 13), 1, longest + 1)
        energy = np.cumsum(np.pad(frames, ((0, 0), (1, 0))).astype(np.float64) ** 2, axis=1)
        head = _interpolated(energy, length - near / _LAGS_PER_SAMPLE)
        tail = energy[:, -1:] - _interpolated(energy, near / _LAGS_PER_SAMPLE)
        correlations = np.take_along_axis(sums, near, axis=1) / np.sqrt(head * tail + 1e-30)
        position, correlation = refine_peaks(correlations, correlations.argmax(1, keepdims=True))
        hz = np.clip(lag_rate_hz / (best + position - 12)[:, 0], self.min_hz, self.max_hz)
        return hz, correlation[:, 0] * (peaks.max(axis=1) > 0), frames.std(axis=1)


def _interpolated(rows: np.ndarray, position: np.ndarray) -> np.ndarray:
    below = position.astype(np.intp)
    low, high = (np.take_along_axis(rows, below + step, axis=1) for step in (0, 1))
    return low + (position - below) * (high - low)
