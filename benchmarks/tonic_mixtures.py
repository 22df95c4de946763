"""Synthetic performances with a known tonic: a real melody, resynthesised over a real drone."""

from pathlib import Path

import numpy as np
import soxr

from raga_bench.audio.decode import load_audio
from raga_bench.melody.track import PitchTrack

RATE_HZ = 16_000


def transposed(samples: np.ndarray, cents: float) -> np.ndarray:
    """Play faster or slower, as a tape would, which moves voice and drone together."""
    return soxr.resample(samples, RATE_HZ * 2 ** (cents / 1200), RATE_HZ)


def voice(track: PitchTrack) -> np.ndarray:
    """Sing a pitch track on a vowel-like harmonic tone."""
    times_s = np.arange(round(track.duration_s * RATE_HZ)) / RATE_HZ
    hz = np.interp(times_s, track.times_s[track.voiced], track.hz[track.voiced])
    phase = (2 * np.pi * (np.cumsum(hz) / RATE_HZ % 1)).astype(np.float32)
    tone = sum(np.sin(harmonic * phase) / harmonic**1.2 for harmonic in range(1, 11))
    return _unit_power(tone * np.interp(times_s, track.times_s, track.voiced))


def drone(loop: Path, loop_hz: float, tonic_hz: float, n_samples: int) -> np.ndarray:
    samples = load_audio(loop, sample_rate_hz=RATE_HZ)
    retuned = transposed(samples, 1200 * np.log2(tonic_hz / loop_hz))
    return _unit_power(np.resize(retuned, n_samples))


def drums(strokes: list[Path], n_samples: int, rng: np.random.Generator) -> np.ndarray:
    """Play four strokes a second at their own pitch, so that they give no hint of the tonic."""
    sounds = [load_audio(stroke, sample_rate_hz=RATE_HZ) for stroke in strokes]
    played = np.zeros(n_samples)
    for start in range(0, n_samples, RATE_HZ // 4):
        sound = sounds[rng.integers(len(sounds))][: n_samples - start]
        played[start : start + len(sound)] += sound
    return _unit_power(played)


def _unit_power(samples: np.ndarray) -> np.ndarray:
    return samples / np.sqrt(np.mean(np.square(samples)))
