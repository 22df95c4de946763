"""Onsets from spectral flux, on the frames of Pendekar et al. (2013)."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from raga_bench.audio.decode import stream_audio
from raga_bench.audio.frames import frame_blocks, hann, magnitudes

SAMPLE_RATE_HZ = 16_000
_FRAME, _HOP, _N_FFT = 480, 160, 512
_CONTEXT_FRAMES = 31
_CLOSEST_FRAMES = 5


def spectral_flux(blocks: Iterable[np.ndarray]) -> np.ndarray:
    """Return, every 10 ms, the squared distance between successive spectra of unit length.

    It is 0 while a sound only swells or fades, and 2 where no partial is shared.
    """
    window = hann(_FRAME)
    previous = np.zeros((1, _N_FFT // 2 + 1), np.float32)
    parts = [np.zeros(0, np.float32)]
    for frames in frame_blocks(blocks, length=_FRAME, hop=_HOP):
        spectra = magnitudes(frames, window, _N_FFT)
        spectra /= np.maximum(np.linalg.norm(spectra, axis=1, keepdims=True), 1e-9)
        parts.append(np.square(np.diff(spectra, axis=0, prepend=previous)).sum(axis=1))
        previous = spectra[-1:]
    return np.concatenate(parts)


def flux_onsets_s(
    path: Path, *, threshold: float = 0.02, start_s: float = 0.0, end_s: float | None = None
) -> np.ndarray:
    """Return the peaks of flux that stand `threshold` above its running median, from `start_s`."""
    from scipy.ndimage import median_filter
    from scipy.signal import find_peaks

    blocks = stream_audio(path, sample_rate_hz=SAMPLE_RATE_HZ, start_s=start_s, end_s=end_s)
    flux = spectral_flux(blocks)
    floor = median_filter(flux, _CONTEXT_FRAMES)
    peaks, _ = find_peaks(flux, height=floor + threshold, distance=_CLOSEST_FRAMES)
    return peaks * (_HOP / SAMPLE_RATE_HZ)
