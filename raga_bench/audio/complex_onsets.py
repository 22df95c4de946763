"""Note onsets from the complex-domain detection function (Duxbury et al. 2003)."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from scipy.fft import rfft
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import find_peaks

from raga_bench.audio.decode import stream_audio
from raga_bench.audio.frames import frame_blocks

SAMPLE_RATE_HZ = 44_100
FRAME = 128
HOP = FRAME // 2
_FRAMES_PER_S = SAMPLE_RATE_HZ / HOP
# A frame is shorter than a period of the voice, so the raw function ripples at the pitch.
_SMOOTHING_S = 0.02
_MEDIAN_S = 0.5
_SHORTEST_GAP_S = 0.05
# In digital silence the median is zero, and any rounding error would pass a threshold on it.
_FLOOR = 1e-3


def detection_function(blocks: Iterable[np.ndarray]) -> np.ndarray:
    """Return how far each spectrum lies from a steady continuation of the two before it.

    Value `i` belongs to the rectangular frame centred on sample `i * HOP`.
    """
    earlier = np.zeros((2, FRAME // 2 + 1), np.complex64)
    values = [np.empty(0, np.float32)]
    for frames in frame_blocks(blocks, length=FRAME, hop=HOP, frames_per_block=2048):
        spectra = np.concatenate([earlier, rfft(frames)])
        sizes = np.abs(spectra)
        phases = np.divide(spectra, sizes, out=np.ones_like(spectra), where=sizes > 1e-20)
        expected = spectra[1:-1] * phases[1:-1] * phases[:-2].conj()
        values.append(np.abs(spectra[2:] - expected).sum(axis=1))
        earlier = spectra[-2:]
    return np.concatenate(values)


def pick_onsets_s(detection: np.ndarray, *, threshold: float) -> np.ndarray:
    """Return the times of the peaks that exceed `threshold` times the sliding median."""
    if not detection.any():
        return np.empty(0)
    smooth = uniform_filter1d(detection.astype(np.float64), _odd_frames(_SMOOTHING_S))
    median = median_filter(smooth, _odd_frames(_MEDIAN_S), mode="reflect")
    median = np.maximum(median, _FLOOR * smooth.max())
    # By height alone, every ripple in the loud start of a plucked note would be an onset.
    peaks, _ = find_peaks(
        smooth,
        height=threshold * median,
        prominence=(threshold - 1) * median,
        wlen=_odd_frames(_MEDIAN_S),
        distance=_odd_frames(_SHORTEST_GAP_S),
    )
    return peaks / _FRAMES_PER_S


def complex_onsets_s(
    path: Path, *, threshold: float, start_s: float = 0.0, end_s: float | None = None
) -> np.ndarray:
    """Return the onsets of a stretch of an audio file, in seconds after `start_s`."""
    blocks = stream_audio(path, sample_rate_hz=SAMPLE_RATE_HZ, start_s=start_s, end_s=end_s)
    return pick_onsets_s(detection_function(blocks), threshold=threshold)


def _odd_frames(duration_s: float) -> int:
    return round(duration_s * _FRAMES_PER_S) | 1
