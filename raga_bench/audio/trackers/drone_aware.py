"""The default tracker: a melody over a drone and drums."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raga_bench.audio.frames import frame_blocks, hann, highest_peaks, magnitudes
from raga_bench.audio.trackers.base import Tracker, joined


@dataclass(frozen=True, kw_only=True)
class DroneAware(Tracker):
    """Follow the best harmonic series in what stands above the steady background."""

    sample_rate_hz: ClassVar[int] = 8000

    def _frequencies(self, blocks: Iterable[np.ndarray]) -> np.ndarray:
        from raga_bench.audio.trackers.path import cheapest_path

        candidates_hz = self._candidates_hz(20)
        bins_hz = np.fft.rfftfreq(768, 1 / self.sample_rate_hz)
        ratio = bins_hz / candidates_hz[:, None]
        kernel = np.cos(2 * np.pi * ratio) * (ratio > 0.25) / np.sqrt(bins_hz + 100)
        kernel /= np.linalg.norm(np.maximum(kernel, 0), axis=1, keepdims=True)

        def analyse(frames: np.ndarray) -> tuple[np.ndarray, ...]:
            spectra = magnitudes(frames, hann(400), 768)
            above = np.sqrt(np.maximum(spectra - 2 * np.quantile(spectra[::4], 0.25, axis=0), 0))
            salience = above @ kernel.T.astype(np.float32)
            return highest_peaks(salience / np.sqrt(spectra.sum(1, keepdims=True) + 1e-9), 5)

        frames = frame_blocks(blocks, length=400, hop=self._hop, frames_per_block=3000)
        position, strength = joined(map(analyse, frames), 2)
        if not len(position):
            return position
        path = cheapest_path(20 * position, 0.25 - strength, np.arange(800) / 1000, 0.5)
        hz = candidates_hz[0] * 2 ** (position[np.arange(len(path)), path] / 60)
        return np.where(path >= 0, hz, np.nan)
